import { LandfallError } from '@landfall/shared';
import { startAfresh } from '../replica/stored';
import { STORE_NAMES } from '../storage/store';
import { ignore } from '../util';
import type { Engine } from './engine';

/** Waits until every write so far has left the outbox. */
export async function flush({ replica, views }: Engine): Promise<void> {
  let remaining: string[] | undefined;
  await views.until(() => {
    const { waiting } = replica.outbox;
    remaining = (remaining ?? [...waiting.keys()]).filter((id) => waiting.has(id));
    return !remaining.length || undefined;
  });
  await views.caughtUp();
}

/** Erases the user's data, unless writes wait and it is not forced. */
export async function clear({ replica, tabs, views, assertOpen }: Engine, force: boolean): Promise<void> {
  assertOpen();
  await replica.runInMemory(ignore);
  await replica.outbox.saver.drained();
  await replica.store.transact(STORE_NAMES, 'readwrite', async (tx) => {
    if (!force && (await tx.getAll('outbox', undefined, 1)).length) {
      throw new LandfallError(
        'invalid',
        'Writes are still waiting. Call flush() first, or clear({ force: true }) to lose them.',
      );
    }
    startAfresh(
      tx,
      replica.settings,
      STORE_NAMES.filter((name) => name !== 'mail'),
    );
  });
  tabs.announceReplacement();
  await replica.refresh();
  await views.caughtUp();
}

/** Stops the network, finishes storing the writes that have been made, and lets go of the database. */
export async function close({ replica, tabs, views }: Engine): Promise<void> {
  const { outbox } = replica;
  await tabs.close();
  await replica.runInMemory(ignore);
  await outbox.saver.drained();
  views.close();
  await replica.runInMemory(() => {
    for (const id of outbox.outcomes.awaitedIds)
      outbox.outcomes.fail(
        id,
        new LandfallError('closed', 'The client was closed. The write stays queued; find it with write(id).'),
      );
  });
  tabs.disconnect();
  replica.store.close();
}
