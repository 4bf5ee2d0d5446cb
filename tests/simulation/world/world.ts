import { checkCommit } from '../checks/commits';
import { Changes } from '../model/changes';
import { History } from '../model/history';
import { Clock } from './clock';
import type { Database } from './database';
import { Network } from './network';
import { Random } from './random';
import type { Server } from './server';
import { Disk } from './storage';
import type { Device } from './tab';

/** How often each check applied, and each action and fault happened. */
export type Counts = Record<string, number>;

/** Everything in one seed's run: the parties, the model, and the record of what happened. */
export class World {
  readonly random: Random;
  readonly clock = new Clock(() => this.settle());
  readonly network = new Network(this);
  readonly history = new History();
  readonly changes = new Changes();
  readonly devices: Device[] = [];
  readonly trace: string[] = [];
  readonly counts: Counts = {};
  /** The first thing that went wrong. Checks run inside the client's callbacks, so they record it rather than throw. */
  failure?: Error;
  /** A transaction on `database.slow` is open. */
  hasSlowTransaction = false;

  constructor(
    seed: number,
    readonly database: Database,
    readonly server: Server,
    private readonly print?: (line: string) => void,
  ) {
    this.random = new Random(seed).fork();
  }

  get tabs() {
    return this.devices.flatMap(({ tabs }) => tabs.filter(({ isGone }) => !isGone));
  }

  addDevice(user: string) {
    const { random } = this;
    const name = `${user}${this.devices.length}`;
    const onFault = (fault: string) => {
      this.count(`storage ${fault}`);
      this.log(`${name} storage: ${fault}`);
    };
    const device: Device = {
      name,
      user,
      disk: new Disk((record) => this.changes.noteStored(device, record), onFault),
      tabs: [],
      isOffline: false,
      hasChannels: random.chance(0.9),
      clockErrorMs: random.pick([0, 0, -1e11, 1e11]),
      maxCacheBytes: random.pick([1e8, 1e8, 2000]),
    };
    this.devices.push(device);
    return device;
  }

  /** `details` are printed in a replay, but are no part of the trace: they hold cursors and the server's time. */
  log(text: string, details?: () => unknown[]) {
    if (this.failure) return;
    const line = `${this.clock.nowMs.toFixed(0).padStart(7)} ${text}`;
    this.trace.push(line);
    const show = (detail: unknown) => (typeof detail === 'string' ? detail : JSON.stringify(detail));
    this.print?.([line, ...(details?.() ?? []).map(show)].join('\n          | '));
  }

  count(name: string) {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  /** `name` starts with the number of the promise that the check holds. */
  check(name: string, holds: unknown, describe: () => string) {
    this.count(name);
    if (!holds && !this.failure) this.fail(new Error(`Broken: ${name}. ${describe()}`));
  }

  readonly fail = (error: unknown) => void (this.failure ??= error as Error);

  expectError(error: any, codes: string[]) {
    if (!codes.includes(error?.code)) this.fail(error);
  }

  /** Call it after all that may have committed. The model reads the tables with plain SQL. */
  async observe() {
    const before = this.history.now;
    const state = this.history.add(await this.database.read());
    if (!state) return;
    this.server.people = state.people;
    this.changes.noteVerdicts(state);
    checkCommit(this, before, state);
    this.network.expectWakes();
  }

  /** Lets the devices run for some turns of the event loop, or until they are idle. */
  async settle(turns = Infinity) {
    for (let turn = 0; turn < turns; turn++) {
      await new Promise(setImmediate);
      if (this.failure) throw this.failure;
      if (this.devices.every(({ disk }) => !disk.busy.size)) return;
      if (turn > 50_000) throw new Error('A busy loop: storage is never idle');
    }
  }
}
