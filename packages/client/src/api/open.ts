import { closedError, collectionNamed, type LandfallError, type Mutators, type Schema } from '@landfall/shared';
import axios from 'axios';
import { inThisZone } from '../zones';
import { WriteMaker } from '../outbox/writer';
import { defaultPlatform, type Platform } from '../platform';
import { Replica } from '../replica/replica';
import type { Settings } from '../replica/settings';
import { openIndexedDb } from '../storage/indexed-db';
import { memoryStore } from '../storage/memory';
import type { Store } from '../storage/store';
import { Transport } from '../sync/transport';
import { Tabs } from '../tabs/tabs';
import { ignore } from '../util';
import { Views } from '../views/views';
import { collectionApi, planOf } from './collection';
import { engines, type Engine } from './engine';
import { keep, release } from './keep';
import { clear, close, flush } from './lifecycle';
import { toSettings, type ClientOptions } from './options';
import { stateStreams } from './state';
import type { Client } from './types';
import { batch, findWrite, mutateApi } from './writes';

/**
 * Opens this user's data on the device, and starts to sync it. It never waits for the network.
 *
 * @example
 * const db = await openClient({ schema, url: '/sync', user: { id: 'u1', token: () => session.token } });
 * const write = await db.collection('notes').add({ text: 'Hello' });
 */
export function openClient<S extends Schema, M extends Mutators<S> = Record<never, never>>(
  options: ClientOptions<S, M>,
): Promise<Client<S, M>> {
  return openClientOn(defaultPlatform(), options);
}

/** {@link openClient} on a given platform. */
export async function openClientOn<S extends Schema, M extends object>(
  platform: Platform,
  options: ClientOptions<S, M>,
): Promise<Client<S, M>> {
  const settings = toSettings(options, platform);
  const { url, user, name = 'default', storage = {} } = options;
  const databaseName = `landfall:${encodeURIComponent(name)}:${user.id}`;
  const opening = openReplica(settings, openIndexedDb(platform, databaseName, storage.durability ?? 'relaxed'));
  if (storage.persist) globalThis.navigator?.storage?.persist?.().catch(ignore);
  const transport = new Transport(
    platform,
    options.http ?? axios.create(),
    url.replace(/\/+$/, ''),
    user.token?.bind(user),
  );
  const replica = await opening.catch((error: LandfallError) => {
    if (error.code !== 'storage-unavailable' || !storage.memoryFallback) throw error;
    return openReplica(settings, memoryStore());
  });

  let clockOffsetMs: number | undefined;
  const setClock = (serverTimeMs: number): void => void (clockOffsetMs = serverTimeMs - platform.elapsed());
  const serverNow = (): number =>
    clockOffsetMs === undefined
      ? Math.max(platform.now(), replica.state.serverTime)
      : platform.elapsed() + clockOffsetMs;
  const tabs = new Tabs(replica, databaseName, { transport, setClock });
  const views = new Views(replica, tabs);
  let closing: Promise<void> | undefined;
  let isClearing = false;
  const assertOpen = (): void => {
    if (closing) throw closedError();
  };
  const engine: Engine = { replica, tabs, views, maker: new WriteMaker(replica, serverNow), assertOpen };

  replica.replaced.subscribe(inThisZone(() => isClearing || options.onReset?.()));
  replica.store.onLost = () => {
    replica.refresh().catch((error: LandfallError) => error.code === 'upgrade-required' && tabs.withdraw(error.code));
  };

  const client = {
    ...stateStreams(engine),
    collection: (collectionName: string) => collectionApi(engine, collectionNamed(settings.schema, collectionName)),
    batch: (build: (batch: object) => unknown) => batch(engine, build),
    mutate: mutateApi(engine),
    write: (id: string) => findWrite(engine, id),
    keep: async (query: object, keepOptions?: { onProgress?(): void }) =>
      keep(engine, planOf(query), inThisZone(keepOptions?.onProgress)),
    release: async (query: object) => release(engine, planOf(query)),
    flush: () => flush(engine),
    pause: () => tabs.withdraw('offline'),
    resume: () => void (closing ?? tabs.resume()),
    async clear({ force = false } = {}) {
      isClearing = true;
      await clear(engine, force).finally(() => (isClearing = false));
    },
    close: () => (closing ??= close(engine)),
  };
  engines.set(client, engine);
  return client as unknown as Client<S, M>;
}

async function openReplica(settings: Settings, store: Store): Promise<Replica> {
  const replica = new Replica(settings, store);
  await replica.run(ignore).catch((error: unknown) => {
    store.close();
    throw error;
  });
  return replica;
}
