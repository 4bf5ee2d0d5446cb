import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance } from 'fastify';
import { syncServer } from 'landfall/server';
import { vi } from 'vitest';
import { Structure } from '../../../packages/server/src/changes/structure';
import { Tail } from '../../../packages/server/src/changes/tail';
import { mutators, rules, schema, type Person } from './app';
import type { Database } from './database';

export interface Reply {
  status: number;
  text: string;
}

const STRANGER: Person = { id: 'stranger', auditor: false };

/** A pull that the server is holding. */
export interface Hold {
  isWoken: boolean;
  /** Lets it go on: to look again if it is woken, and otherwise to end its wait. */
  proceed(): Promise<Reply | Hold>;
}

/**
 * The real plugin, one request at a time. Its timers are in the scheduler's hands: the tail reads the log only at
 * `readLog`, and a held pull goes on only at `proceed`. Which pulls a change wakes is still the server's decision.
 */
export class Server {
  /** What reached `onError`. */
  readonly errors: unknown[] = [];
  people: readonly Person[] = [];
  /** Makes the server look at the tables' structure again, as it does by itself once a second. */
  isStructureDue = true;
  private app!: FastifyInstance;
  private yieldTurn!: (result: Reply | Hold) => void;
  private readonly holds = new Set<Hold>();
  private endSleep?: () => void;
  private onSleep?: () => void;

  constructor(private readonly database: Database) {
    this.takeOverTail();
    this.takeOverStructure();
  }

  async start() {
    this.app = Fastify();
    await this.app.register(syncServer<typeof schema, Person>, {
      sequelize: this.database.sequelize,
      schema,
      authenticate: ({ headers }) =>
        [...this.people, STRANGER].find(({ id }) => headers.authorization === `Bearer ${id}`),
      rules,
      mutators,
      limits: { requestsPerMinute: Infinity },
      onError: (error) => this.errors.push(error),
    });
    // The first pull starts the tail. If a device's did, a seed would depend on whether an earlier one had.
    const pull = { protocol: 1, version: 1, user: STRANGER.id, device: randomUUID(), waitMs: 25_000, ranges: [] };
    await this.handle('/pull', `Bearer ${STRANGER.id}`, JSON.stringify(pull));
  }

  async stop() {
    await this.dropHolds();
    await this.app.close();
    this.endSleep = undefined;
  }

  handle(route: string, authorization: string, payload: string) {
    const turn = this.nextTurn();
    void this.app
      .inject({ method: 'POST', url: route, headers: { authorization, 'content-type': 'application/json' }, payload })
      .then(({ statusCode, body }) => this.yieldTurn({ status: statusCode, text: body }));
    return turn;
  }

  /** Lets the tail poll once, and wake the holds that it wants to. */
  async readLog() {
    if (!this.endSleep) return;
    await new Promise<void>((resolve) => {
      this.onSleep = resolve;
      this.endSleep!();
    });
    await new Promise(setImmediate);
  }

  async dropHolds() {
    for (const hold of this.holds) await hold.proceed();
  }

  private nextTurn() {
    return new Promise<Reply | Hold>((resolve) => (this.yieldTurn = resolve));
  }

  private takeOverTail() {
    const { watch } = Tail.prototype;
    const watchUnderControl = async (tail: Tail, args: Parameters<Tail['watch']>) => {
      // A tail with no watcher stops after a while of real time.
      if (!(tail as any).watchers.size) await watch.call(tail, () => false);
      const real = await watch.call(tail, ...args);
      return { end: real.end, wait: () => this.park(real) };
    };
    const poke = (tail: any) => tail.isClosed && this.endSleep?.();
    vi.spyOn(Tail.prototype, 'watch').mockImplementation(function (this: Tail, ...args) {
      return watchUnderControl(this, args);
    });
    vi.spyOn(Tail.prototype, 'poke').mockImplementation(function (this: Tail) {
      poke(this);
    });
    vi.spyOn(Tail.prototype as any, 'sleep').mockImplementation(
      () =>
        new Promise<void>((resolve) => {
          this.endSleep = resolve;
          this.onSleep?.();
        }),
    );
  }

  private takeOverStructure() {
    const { signature } = Structure.prototype;
    const isDue = () => [this.isStructureDue, (this.isStructureDue = false)][0];
    vi.spyOn(Structure.prototype, 'signature').mockImplementation(function (this: any) {
      if (isDue()) this.latest = undefined;
      return this.latest?.signature ?? signature.call(this);
    });
  }

  private park(watch: Awaited<ReturnType<Tail['watch']>>) {
    const ended = watch.wait();
    return new Promise<Awaited<typeof ended>>((resume) => {
      const hold: Hold = {
        isWoken: false,
        proceed: () => {
          this.holds.delete(hold);
          watch.end();
          resume(ended);
          return this.nextTurn();
        },
      };
      void ended.then(({ isWoken }) => (hold.isWoken = isWoken));
      this.holds.add(hold);
      this.yieldTurn(hold);
    });
  }
}
