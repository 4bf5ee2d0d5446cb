import { parseTimestamp, withRealKeys, type PlainRow, type PushedWrite, type RowOperation } from '@landfall/shared';
import type { Transaction } from 'sequelize';
import { insertRealKeys } from '../receipts/real-keys';
import { deviceKey, findReceipts, insertReceipts, type StoredReceipt } from '../receipts/store';
import { connectionOf, DatabaseDown, localSettings, sqlStateOf, type Db } from '../sql/connection';
import { literal } from '../sql/quote';
import { applySteps, type Attempt, type Session } from './apply';
import { VersionsError } from './conflicts';
import { ReceiptDraft, storedBy, versionsOf } from './draft';
import { mutate } from './mutate';
import { setLength } from './sets';
import type { PushState } from './state';

/** One try at a transaction. It is filled in as it goes, so that a failure can be explained. */
export interface Trial {
  readonly inSets: boolean;
  readonly attempts: Attempt[];
  /** The position, within its write, of the operation that conflicted. */
  conflictAt?: number;
  /** A set was refused. Applied in turn, an earlier row of it might have been refused first. */
  hasSetFailed?: boolean;
}

/** A request that repeats this one has got to some of its writes first. */
export class AlreadyAnswered extends Error {}

/** A write that waits this long for a row's lock gives way, so that the writes behind it can go ahead. */
const LOCK_TIMEOUT_MS = 3000;

/** Applies writes and stores their receipts, in one transaction. Throws if any of them cannot be committed. */
export async function commitWrites(
  state: PushState,
  writes: readonly PushedWrite[],
  trial: Trial,
): Promise<StoredReceipt[]> {
  const { service, caller, realKeys } = state;
  const [first] = writes[0]!.operations;
  const call = first?.type === 'mutate' ? first : undefined;
  const isolationLevel = (call ? 'SERIALIZABLE' : 'READ COMMITTED') as Transaction.ISOLATION_LEVELS;
  const keysBefore = realKeys.size;
  let committed: StoredReceipt[] | undefined;
  try {
    return await service.sequelize.transaction({ isolationLevel }, async (transaction) => {
      const db = connectionOf(transaction);
      try {
        const now = await begin(db, state, !call);
        const ids = writes.map(({ id }) => id);
        if (!call && (await findReceipts(db, caller, ids)).length) throw new AlreadyAnswered();
        const context = { limits: service.limits, realKeys };
        const session: Session = { db, transaction, user: caller.user, now, context, attempts: trial.attempts };
        const drafts = ids.map((id) => new ReceiptDraft(id));
        const result = call
          ? await mutate(service, caller, session, call, drafts[0]!)
          : await applyOperations(state, session, writes, drafts, trial);
        const receipts = drafts.map((draft) => draft.finish(result));
        await insertReceipts(db, caller, receipts);
        await insertRealKeys(db, caller, [...realKeys].slice(keysBefore));
        // A deferred constraint or a serialization failure must strike here. When Sequelize's own commit fails, it
        // destroys the connection and still runs the app's `afterCommit` hooks.
        await db.query('COMMIT AND CHAIN');
        return (committed = receipts);
      } catch (error) {
        // A hook may wrap or swallow the loss of the connection, which must never count against the write.
        await db
          .query('SELECT')
          .catch((probe: unknown) => sqlStateOf(probe) === '25P02' || Promise.reject(new DatabaseDown(error)));
        throw error;
      }
    });
  } catch (error) {
    if (committed) {
      caller.reporter.failure('A write was committed, but what follows the commit failed', error);
      return committed;
    }
    for (const temporary of [...realKeys.keys()].slice(keysBefore)) realKeys.delete(temporary);
    throw error;
  }
}

/**
 * Sets the transaction up and gives its time. The lock makes a repeated request wait for the first, so that hooks
 * run once. A serializable snapshot would predate that wait, so there the receipt's primary key alone decides.
 */
async function begin(db: Db, { service, caller }: PushState, takesLock: boolean): Promise<string> {
  const lock = takesLock ? `, pg_advisory_xact_lock(hashtextextended(${literal(deviceKey(caller))}, 0))` : '';
  const [row] = await db.query(
    `${localSettings(service.limits.queryMs)}; SET LOCAL lock_timeout = ${Math.ceil(Math.min(LOCK_TIMEOUT_MS, service.limits.queryMs / 2))};
     SELECT to_json(now()) #>> '{}'${lock}`,
  );
  return parseTimestamp(row![0]!)!;
}

async function applyOperations(
  state: PushState,
  session: Session,
  writes: readonly PushedWrite[],
  drafts: readonly ReceiptDraft[],
  trial: Trial,
): Promise<undefined> {
  const { service, caller, receipts, realKeys } = state;
  const owners = writes.flatMap(({ operations }, index) =>
    operations.map((_, position) => ({ draft: drafts[index]!, position })),
  );
  const operations = writes.flatMap((write) => write.operations as RowOperation[]);
  for (let start = 0; start < operations.length;) {
    const collection = service.schema.collections.get(operations[start]!.collection)!;
    const length = writes.length > 1 ? operations.length : trial.inSets ? await setLength(state, operations, start) : 1;
    const steps = operations.slice(start, start + length).map((given, i) => {
      const operation = withRealKeys(collection, given, realKeys);
      const earlier = (operation.baseWrites ?? [])
        .map((id) => receipts.get(id))
        .map((receipt) => receipt && storedBy(receipt, collection, operation));
      return {
        operation,
        stored: Object.assign({}, ...earlier, owners[start + i]!.draft.stored(collection, operation)) as PlainRow,
      };
    });
    const applied = await applySteps(session, caller.permissions, collection, steps).catch((error: unknown) => {
      trial.hasSetFailed = steps.length > 1;
      if (error instanceof VersionsError)
        trial.conflictAt = owners[start + steps.findIndex(({ operation }) => operation === error.operation)]!.position;
      throw error;
    });
    for (const [i, each] of applied.entries()) {
      for (const [temporary, real] of each.realKeys) realKeys.set(temporary, real);
      owners[start++]!.draft.add(each, versionsOf(each), steps[i]);
    }
  }
  return undefined;
}
