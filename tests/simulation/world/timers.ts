import { vi } from 'vitest';
import { LogIndexer } from '../../../packages/server/src/changes/indexer';
import { Structure } from '../../../packages/server/src/changes/structure';
import { Tail } from '../../../packages/server/src/changes/tail';
import { Pace } from '../../../packages/server/src/runtime/pace';
import { Mutex } from './commits';

export type Watch = Awaited<ReturnType<Tail['watch']>>;

/**
 * Puts the server's timers into the scheduler's hands. This is all that the simulator knows of the server's insides.
 * Make only one, since it replaces methods for the whole process.
 */
export class Timers {
  /** Makes the server look at the tables' structure again, as it does by itself once a second. */
  isStructureDue = true;
  private readonly polls = new Mutex();
  private readonly keptTails = new WeakSet<Tail>();
  private isStopping = false;
  private endSleep?: () => void;
  private onSleep?: () => void;

  /** `park` stands in for the wait of each held pull. */
  constructor(park: (watch: Watch) => ReturnType<Watch['wait']>) {
    this.takeOverTail(park);
    this.takeOverStructure();
    vi.spyOn(Pace.prototype, 'wait').mockResolvedValue();
    vi.spyOn(LogIndexer.prototype as any, 'tick').mockReturnValue(undefined);
  }

  /** Lets the tail poll once, and wake the holds that it wants to. */
  readLog() {
    return this.polls.run(async () => {
      if (!this.endSleep) return;
      await new Promise<void>((resolve) => {
        this.onSleep = resolve;
        this.endSleep!();
      });
      await new Promise(setImmediate);
    });
  }

  /** Lets the tail end while `close` runs. */
  async stop(close: () => Promise<unknown>) {
    this.isStopping = true;
    await close();
    this.onSleep?.();
    this.isStopping = false;
    this.endSleep = undefined;
    // The spies' records of their calls would keep every server alive.
    vi.clearAllMocks();
  }

  private takeOverTail(park: (watch: Watch) => ReturnType<Watch['wait']>) {
    const { watch } = Tail.prototype;
    // A tail with no watcher stops after a while of real time, and one that has failed starts with the next watcher.
    const keepRunning = async (tail: Tail) => {
      this.keptTails.add(tail);
      for (let isWoken = true; isWoken && !this.isStopping;) {
        const idle = await watch.call(tail, () => false).catch(() => new Promise<void>(setImmediate));
        if (idle) ({ isWoken } = await idle.wait());
      }
    };
    const watchUnderControl = async (tail: Tail, args: Parameters<Tail['watch']>) => {
      if (!this.keptTails.has(tail)) void keepRunning(tail);
      const real = await watch.call(tail, ...args);
      return { ...real, wait: () => park(real) };
    };
    vi.spyOn(Tail.prototype, 'watch').mockImplementation(function (this: Tail, ...args) {
      return watchUnderControl(this, args);
    });
    vi.spyOn(Tail.prototype, 'pollNow').mockImplementation(() => void (this.isStopping && this.endSleep?.()));
    vi.spyOn(Tail.prototype as any, 'sleep').mockImplementation(
      () =>
        new Promise<void>((resolve) => {
          this.endSleep = resolve;
          this.onSleep?.();
          if (this.isStopping) setImmediate(resolve);
        }),
    );
  }

  private takeOverStructure() {
    const { signature } = Structure.prototype;
    const isDue = () => [this.isStructureDue, (this.isStructureDue = false)][0];
    vi.spyOn(Structure.prototype, 'signature').mockImplementation(function (this: any, ...args) {
      if (isDue()) this.latest = undefined;
      return this.latest?.signature ?? signature.apply(this, args);
    });
  }
}
