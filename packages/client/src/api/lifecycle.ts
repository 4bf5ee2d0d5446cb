import { hashText, LandfallError, uuidV7 } from '@landfall/shared';
import { delay } from '../platform';
import { startAfresh } from '../replica/stored';
import { ERASED_DEVICE_KEY, PRESENCE_KEY } from '../storage/records';
import { STORE_NAMES, type StoreTransaction } from '../storage/store';
import { ignore } from '../util';
import { assertOpen, type Engine } from './engine';

/** A tab that is frozen or was killed does not answer, and closes when it next looks at the database. */
const WAIT_FOR_TABS_MS = 1500;
const POLL_MS = 25;

/** Waits until every write so far has left the outbox. */
export async function flush({ outbox, replica, views }: Engine): Promise<void> {
  let remaining: string[] = [];
  // The turn comes after those of the earlier writes, and before those of later ones.
  await replica.runInMemory(() => (remaining = [...outbox.waiting.keys()]));
  await views.until(() => !(remaining = remaining.filter((id) => outbox.waiting.has(id))).length || undefined);
  await views.caughtUp();
}

/** Erases the user's data and carries on, unless writes wait and it is not forced. */
export async function clear(engine: Engine, force: boolean): Promise<void> {
  await erase(engine, force, async (tx) => {
    if (!force && (await tx.count('outbox'))) {
      throw new LandfallError(
        'invalid',
        'Writes are still waiting. Call flush() first, or clear({ force: true }) to lose them.',
      );
    }
    startAfresh(tx, engine.settings, STORE_NAMES);
  });
  await engine.replica.refresh();
  await engine.views.caughtUp();
}

/** Erases the user's data and closes the client in every tab, unless there is unsent work and it is not forced. */
export async function signOut(engine: Engine, force: boolean): Promise<void> {
  const { settings, replica } = engine;
  if (replica.isSignedOut) return engine.closing;
  await erase(engine, force, async (tx) => {
    if (!force && (await tx.count('outbox')) + (await tx.count('problems'))) {
      throw new LandfallError(
        'invalid',
        'Writes or problems are still waiting. Call flush() first, handle the problems, or signOut({ force: true }) to lose them.',
      );
    }
    for (const name of STORE_NAMES) tx.clear(name);
    tx.put('meta', 'signOut', uuidV7(settings.platform));
  });
  engine.closing ??= close(engine, () => waitForOtherTabs(engine, force));
  await replica.runInMemory(() => replica.signOut());
  return engine.closing;
}

/** Stops the network, finishes storing the writes that have been made, and lets go of the database. */
export async function close(engine: Engine, lastStep?: () => Promise<void>): Promise<void> {
  const { store, promises, presence, saver, replica, tabs, views } = engine;
  await tabs.close();
  await replica.runInMemory(ignore);
  await saver.drained();
  views.close(replica.isSignedOut);
  const message = replica.isSignedOut
    ? 'The user has signed out.'
    : 'The client was closed. The write stays queued; find it with write(id).';
  await replica.runInMemory(() => {
    for (const id of promises.awaitedIds) promises.fail(id, new LandfallError('closed', message));
  });
  replica.close();
  await presence.leave();
  try {
    await lastStep?.();
  } finally {
    tabs.disconnect();
    store.close();
  }
}

/** Has `empty` clear all stores, keeps what tabs need to learn of that, and tells them. */
async function erase(engine: Engine, force: boolean, empty: (tx: StoreTransaction) => Promise<void>): Promise<void> {
  const { store, cache, saver, replica, tabs } = engine;
  assertOpen(engine);
  await replica.runInMemory(ignore);
  await saver.drained();
  const attempt = (): Promise<void> =>
    store.transact(STORE_NAMES, 'readwrite', async (tx) => {
      const kept = await Promise.all([0, PRESENCE_KEY].map(async (key) => [key, await tx.get('mail', key)] as const));
      await empty(tx);
      for (const [key, value] of kept) if (value) tx.put('mail', key, value);
      tx.put('mail', ERASED_DEVICE_KEY, hashText(cache.state.device));
    });
  await attempt().catch(async (error: LandfallError) => {
    if (error.code !== 'storage-full' || !store.reclaim) throw error;
    // A transaction that only deletes is allowed however full the device is.
    const names = STORE_NAMES.filter((name) => force || (name !== 'outbox' && name !== 'problems'));
    await store.reclaim(() => store.transact(names, 'readwrite', (tx) => names.forEach((name) => tx.clear(name))));
    await attempt();
  });
  tabs.announceReplacement();
}

/** A write that a tab stored before it heard of the sign-out stays for the next sign-in, unless that was forced. */
async function waitForOtherTabs({ settings, store, presence }: Engine, force: boolean): Promise<void> {
  const { platform } = settings;
  const deadlineMs = platform.elapsed() + WAIT_FOR_TABS_MS;
  while ((await presence.others()).length && platform.elapsed() < deadlineMs) await delay(platform, POLL_MS);
  await store.transact(['meta', 'outbox', 'mail'], 'readwrite', async (tx) => {
    // The user may have signed in again.
    if (await tx.get('meta', 'state')) return;
    tx.delete('mail', PRESENCE_KEY);
    if (force) tx.clear('outbox');
  });
}
