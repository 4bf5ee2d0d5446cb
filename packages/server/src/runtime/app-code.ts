// `runtime` owns the process's own services: time limits on the app's code, counters, and the reporting interface.
// It imports no other folder.
import type { Awaitable } from './awaitable';
import { Countdown } from './countdown';

/** One of the app's own functions did not end in time. It may still be running, since nothing can stop it. */
export class AppCodeTimeout extends Error {
  override readonly name = 'AppCodeTimeout';
}

/** The server stopped waiting for one of the app's own functions because it is closing. */
export class Closing extends Error {}

/** Calls the app's own functions, and gives up on those that take too long. */
export class AppCode {
  private readonly waits = new Set<(error: Error) => void>();
  private isClosed = false;

  constructor(private readonly limitMs: number) {}

  /**
   * What `call` gives, or an {@link AppCodeTimeout}. `subject` names the function, and must hold no row data.
   * `mostMs` lowers the limit for this call.
   */
  async run<T>(subject: string, call: (clock: Countdown) => T | PromiseLike<T>, mostMs = Infinity): Promise<T> {
    return this.call(subject, call, mostMs);
  }

  /** As {@link run}, but it returns or throws at once if `call` does. */
  call<T>(subject: string, call: (clock: Countdown) => T | PromiseLike<T>, mostMs = Infinity): Awaitable<T> {
    if (this.isClosed) throw new Closing();
    const limitMs = Math.min(this.limitMs, mostMs);
    const clock = new Countdown(limitMs);
    const result = call(clock);
    const mustWait = typeof (result as PromiseLike<T> | undefined)?.then === 'function';
    return mustWait ? this.waitFor(result as PromiseLike<T>, subject, clock, limitMs) : (result as T);
  }

  /** Ends every wait, now and from now on, with {@link Closing}. */
  close(): void {
    this.isClosed = true;
    for (const giveUp of this.waits) giveUp(new Closing());
  }

  private async waitFor<T>(result: PromiseLike<T>, subject: string, clock: Countdown, limitMs: number): Promise<T> {
    const message = `${subject} took over ${limitMs} ms. Make it end sooner, or raise limits.appCodeMs.`;
    let giveUp!: (error: Error) => void;
    try {
      return await new Promise<T>((resolve, reject) => {
        this.waits.add((giveUp = reject));
        clock.start(() => reject(new AppCodeTimeout(message)));
        result.then(resolve, reject);
      });
    } finally {
      clock.stop();
      this.waits.delete(giveUp);
    }
  }
}
