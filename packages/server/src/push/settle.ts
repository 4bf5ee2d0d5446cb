import { setTimeout as sleep } from 'node:timers/promises';
import { keysIn, LandfallError, toErrorData, type PushedWrite } from '@landfall/shared';
import { inTransaction } from '../connections/connection';
import { ConnectionLost, DatabaseDown, SQL_STATE, sqlStateOf, type Db } from '../connections/db';
import { OutOfMemory } from '../memory/budget';
import { findReceipts, insertReceipts, type StoredReceipt } from '../receipts/store';
import { insertUnmadeKeys } from '../receipts/unmade-keys';
import { AppCodeTimeout, Closing } from '../runtime/app-code';
import type { Countdown } from '../runtime/countdown';
import { TableAltered } from '../tables/altered';
import { AlreadyAnswered, commitWrites, HistoryNeeded, type CommitAttempt } from './commit';
import { VersionsError } from './operations/conflicts';
import { mayPassIfDeferred } from './operations/deferrable';
import { refusalFor } from './operations/refusals';
import { callOf, firstPreviewKeysOf, KeysMisplaced, loadUnmadeKeys, mutatorKeysFor } from './preview-keys';
import type { Postponement } from './running';
import { remember, withBriefLease, type PushState } from './state';
import { LockWaitsUsedUp } from './transaction/app-statements';

/** A write's new receipt, or why it has none; nothing if another request's receipt came first. */
export type Outcome = StoredReceipt | Postponement | undefined;

/** The failure at which a write becomes a `server-error` problem. It comes sooner where each one costs a time-out. */
const MAX_FAILURES = 4;
const MAX_TIMEOUTS = 2;

const MAX_CONTENDED_TRIES = 12;

/** A write that loses its connection so many times in a row, while the database answers, is itself the cause. */
const MAX_LOST_CONNECTIONS = 3;

/**
 * Commits writes together if all of them succeed, and gives their receipts. If not, nothing has happened, and `slow`
 * says that smaller sets would each take as long to fail.
 */
export async function settleTogether(
  state: PushState,
  writes: readonly PushedWrite[],
): Promise<StoredReceipt[] | 'slow' | undefined> {
  try {
    return await commitWrites(state, writes, { inSets: true, sentActions: [] });
  } catch (error) {
    if (error instanceof DatabaseDown) throw error;
    if (error instanceof AlreadyAnswered || error instanceof ConnectionLost) await adoptReceipts(state, writes);
    if (sqlStateOf(error) === SQL_STATE.lockNotAvailable) state.locks.noteTimeout(false);
    return error instanceof AppCodeTimeout ||
      error instanceof LockWaitsUsedUp ||
      sqlStateOf(error) === SQL_STATE.queryCanceled
      ? 'slow'
      : undefined;
  }
}

/** Commits or refuses one write. Another request's receipt goes into `state.receipts`. Throws if the database is down. */
export async function settleAlone(state: PushState, write: PushedWrite, clock: Countdown): Promise<Outcome> {
  const probe: Db['query'] = (text, values) => withBriefLease(state, (db) => db.query(text, values));
  let inSets = write.operations.length > 1;
  let mayRaceInsert = write.operations.some(
    (each) => each.type === 'set' || each.type === 'merge' || 'ifAbsent' in each,
  );
  let defersConstraints = false;
  const keys = mutatorKeysFor(state.deps.schema, write);
  for (let [contended, lost] = [0, 0]; ;) {
    const attempt: CommitAttempt = { inSets, defersConstraints, clock, keys, sentActions: [] };
    try {
      return (await commitWrites(state, [write], attempt))[0];
    } catch (error) {
      if (error instanceof DatabaseDown || error instanceof HistoryNeeded) throw error;
      if (error instanceof KeysMisplaced) continue;
      if (error instanceof Closing || error instanceof LockWaitsUsedUp) return 'deferred';
      if (await adoptReceipts(state, [write])) return undefined;
      const sqlState = sqlStateOf(error);
      if (error instanceof OutOfMemory) return outOfMemory(state, write, error);
      if (sqlState === SQL_STATE.lockNotAvailable) {
        state.locks.noteTimeout(Boolean(attempt.statements?.isInside));
        if (state.locks.isUsedUp) return 'deferred';
      } else if (
        sqlState === SQL_STATE.serializationFailure ||
        sqlState === SQL_STATE.deadlock ||
        error instanceof TableAltered
      ) {
        if (++contended === MAX_CONTENDED_TRIES) return 'deferred';
        state.deps.counters.write_retries_total++;
        await sleep(Math.random() * Math.min(2 ** contended, 100));
      } else if (error instanceof ConnectionLost) {
        if (error.isTimeout || ++lost === MAX_LOST_CONNECTIONS) return fail(state, write, error);
      } else if (error instanceof AppCodeTimeout) {
        return fail(state, write, error);
      } else if (inSets && (attempt.hasSetFailed || !(error instanceof LandfallError))) {
        // One statement for many rows does not say which of them failed.
        inSets = false;
      } else if (sqlState === '23505' && mayRaceInsert) {
        // Someone may have inserted the row after this `set` found it absent.
        mayRaceInsert = false;
      } else if (!defersConstraints && (await mayPassIfDeferred(write, error, attempt.sentActions, probe))) {
        defersConstraints = true;
      } else {
        const refusal = await refusalFor(error, attempt.sentActions, probe);
        return refusal ? refuse(state, write, refusal, { conflictAt: attempt.conflictAt }) : fail(state, write, error);
      }
    }
  }
}

function outOfMemory(state: PushState, write: PushedWrite, error: OutOfMemory): Promise<Outcome> | Outcome {
  if (error.isPermanent && state.memory.bytes === state.startBytes)
    return refuse(state, write, new LandfallError('too-large', error.message));
  state.isFull = true;
  return 'deferred';
}

async function fail(state: PushState, write: PushedWrite, error: unknown): Promise<Outcome> {
  state.caller.reporter.failure('A write failed', error);
  const failures = (write.failures ?? 0) + 1;
  if (failures < (error instanceof AppCodeTimeout ? MAX_TIMEOUTS : MAX_FAILURES)) return 'failed';
  const cause = error instanceof AppCodeTimeout || error instanceof ConnectionLost ? ` ${error.message}` : '';
  const message = `The server failed at this write ${failures} times.${cause} See its log, then retry.`;
  return refuse(state, write, new LandfallError('server-error', message));
}

/** Commits the receipt of a refusal and gives it, or nothing if another request's receipt came first. */
export async function refuse(
  state: PushState,
  write: PushedWrite,
  error: LandfallError,
  { conflictAt, unmadeKeys = firstPreviewKeysOf(write) }: { conflictAt?: number; unmadeKeys?: string[] } = {},
): Promise<StoredReceipt | undefined> {
  const receipt: StoredReceipt = {
    id: write.id,
    error: toErrorData(error),
    ...(error instanceof VersionsError &&
      error.operation.base && {
        conflict: { operation: conflictAt ?? 0, theirs: error.theirs, fields: error.clashes },
        conflictRow: [error.operation.collection, error.operation.key],
      }),
  };
  try {
    await withBriefLease(state, (db) => {
      const insert = (): Promise<void> => insertReceipts(db, state.caller, [receipt], state.deps.tables.encoding);
      if (!unmadeKeys.length) return insert();
      return inTransaction(db, 'BEGIN', () => insert().then(() => insertUnmadeKeys(db, state.caller, unmadeKeys)));
    });
    for (const key of unmadeKeys) state.unmadeKeys.add(key);
    return receipt;
  } catch (failure) {
    if (await adoptReceipts(state, [write])) return undefined;
    throw failure;
  }
}

/** Looks for receipts that another request has stored for these writes, and says whether there are any. */
export async function adoptReceipts(state: PushState, writes: readonly PushedWrite[]): Promise<boolean> {
  const ids = writes.map(({ id }) => id);
  const found = await withBriefLease(state, async (db) => {
    const receipts = await findReceipts(db, state.caller, ids);
    // That request has also decided which keys of a mutator's preview have rows.
    const calls = receipts.length ? writes.filter(callOf) : [];
    await loadUnmadeKeys(db, state, keysIn(JSON.stringify(calls)), true);
    return receipts;
  });
  remember(state, found);
  return found.length > 0;
}
