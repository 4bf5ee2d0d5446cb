import { checkCommit } from '../checks/commits';
import { checkStored } from '../checks/coalescing';
import { Changes } from '../model/changes';
import { History } from '../model/history';
import { mutatorsFor, schemaFor, type Mutators, type Schema } from './app';
import { AppSql } from './app-sql';
import { Clock } from './clock';
import { Mutex } from './commits';
import type { Database } from './database';
import { Dispatcher } from './dispatcher';
import { Flights } from './flights';
import { Network } from './network';
import type { Random } from './random';
import type { Server } from './server';
import type { Setup } from './setup';
import { Disk } from './storage';
import type { Device } from './tab';

/** How often each check applied, and each action and fault happened. */
export type Counts = Record<string, number>;

/** Everything in one seed's run: the parties, the model, and the record of what happened. */
export class World {
  readonly schema: Schema;
  readonly mutators: Mutators;
  readonly isConcurrent: boolean;
  readonly clock = new Clock(() => this.settle());
  readonly network = new Network(this);
  readonly dispatcher = new Dispatcher(this);
  readonly flights = new Flights(this);
  readonly sql = new AppSql(this);
  /** Held from before each commit until the model has read its result. */
  readonly commits = new Mutex();
  readonly history: History;
  readonly changes = new Changes();
  readonly devices: Device[] = [];
  readonly trace: string[] = [];
  readonly counts: Counts = {};
  /** The first thing that went wrong. Checks run inside the client's callbacks, so they record it rather than throw. */
  failure?: Error;
  /** The app has held a lock for which a query may have failed. */
  hasHadLock = false;

  constructor(
    /** Each step gets a new one, so that a race in one step does not shift the draws of the next. */
    public random: Random,
    readonly setup: Setup,
    readonly database: Database,
    readonly server: Server,
    private readonly print?: (line: string) => void,
  ) {
    this.schema = schemaFor(setup);
    this.mutators = mutatorsFor(this.schema);
    this.isConcurrent = setup.server === 'concurrent';
    this.history = new History(setup);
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
      disk: new Disk((record) => checkStored(this, device, record), onFault),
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

  expectReadError(error: unknown, codes: string[]) {
    this.expectError(error, this.hasHadLock ? [...codes, 'server-error'] : codes);
  }

  /** Takes what reaches the plugin's `onError`. */
  noteServerError(error: unknown) {
    if (!this.flights.isDisturbed) return this.fail(new Error(`The server reports ${error}`, { cause: error }));
    this.count('the server reports an error during a lock');
    this.log('the server reports an error', () => [String(error)]);
  }

  /** Runs `commit`, if given, and lets the model read the tables with plain SQL before anything else can commit. */
  observe<T>(commit?: () => Promise<T>) {
    return this.commits.run(async () => {
      const result = await commit?.();
      await this.readState().catch(this.fail);
      return result as T;
    });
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

  private async readState() {
    const before = this.history.now;
    // A table that is locked cannot have changed.
    const { index, ...unchanged } = before ?? {};
    const state = this.history.add({ ...unchanged, ...(await this.database.read(this.setup, this.sql.locked)) });
    if (!state) return;
    this.changes.noteVerdicts(state);
    checkCommit(this, before, state);
    this.dispatcher.expectWakes();
  }
}
