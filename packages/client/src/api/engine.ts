import { closedError } from '@landfall/shared';
import { Cache } from '../cache/cache';
import { Outbox } from '../outbox/outbox';
import { WritePromises } from '../outbox/promises';
import { Saver } from '../outbox/saver';
import { LocalRows } from '../overlay/local-rows';
import { Presence } from '../replica/presence';
import { Replica } from '../replica/replica';
import { CacheUsage } from '../replica/usage';
import type { Settings } from '../settings';
import type { Store } from '../storage/store';
import { Network } from '../sync/network';
import { ServerClock } from '../sync/server-clock';
import type { Transport } from '../sync/transport';
import { Tabs } from '../tabs/tabs';
import { ignore } from '../util';
import { Views } from '../views/views';
import { enforceLimit, makeRoom } from '../writes/storage-limit';
import { Settler } from '../writes/settler';
import { Writer } from '../writes/writer';

/** The parts of one client, which its public objects work through. Each part sees only those that it declares. */
export interface Engine {
  readonly settings: Settings;
  readonly store: Store;
  readonly cache: Cache;
  readonly rows: LocalRows;
  readonly outbox: Outbox;
  readonly promises: WritePromises;
  readonly saver: Saver;
  readonly replica: Replica;
  readonly presence: Presence;
  readonly usage: CacheUsage;
  readonly writer: Writer;
  readonly views: Views;
  readonly transport: Transport;
  readonly tabs: Tabs;
  /** Set once `close` has been called. */
  closing?: Promise<void>;
}

/** Throws `closed` once `close` has been called. */
export function assertOpen({ closing }: Engine): void {
  if (closing) throw closedError();
}

/** Puts the parts together over a store, reads it, and starts to sync. `name` is the database's. */
export async function startEngine(
  settings: Settings,
  store: Store,
  name: string,
  transport: Transport,
): Promise<Engine> {
  const { schema, limits, platform } = settings;
  const usage = new CacheUsage();
  const cache = new Cache(store, schema, limits);
  const rows = new LocalRows(schema, cache, (collection, id) => usage.findLoadedEntry(collection, id));
  const outbox = new Outbox({ settings, cache, rows });
  const promises = new WritePromises({ settings, cache, rows });
  const saver: Saver = new Saver({
    store,
    makeRoom: () => makeRoom(cleanable),
    withdraw: (ids, error) => replica.withdraw(ids, error),
  });
  const stored = { settings, store, cache, rows, outbox, promises, saver };
  const replica = new Replica(stored);
  const presence = new Presence({ settings, store, usage });
  const cleanable = { ...stored, replica, usage, presence };
  const local = {
    ...cleanable,
    evict: (maxBytes: number) => enforceLimit(cleanable, maxBytes),
    makeRoom: (first?: () => Promise<void>) => makeRoom(cleanable, first),
  };
  await replica.run(ignore).catch((error: unknown) => {
    store.close();
    throw error;
  });

  const clock = new ServerClock(platform, cache);
  const parts = { ...local, clock, transport, catchUpBudget: { paidAtMs: 0 }, settler: new Settler(local) };
  const tabs = new Tabs(local, name, (report) => new Network({ ...parts, report }));
  return { ...parts, tabs, writer: new Writer(parts), views: new Views({ ...local, sync: tabs }) };
}
