import { setTimeout as sleep } from 'node:timers/promises';
import { LandfallError, toErrorData, type PushedWrite } from '@landfall/shared';
import { findReceipts, insertReceipts, type StoredReceipt } from '../receipts/store';
import { isDatabaseDown, sqlStateOf, withConnection, type Db } from '../sql/connection';
import { AlreadyAnswered, commitWrites, type Trial } from './commit';
import { VersionsError } from './conflicts';
import { refusalFor } from './refusals';
import { remember, type PushState } from './state';

/** Why a write has no receipt yet: the server `failed` at it, or it is `deferred` because its rows are busy. */
export type Postponement = 'failed' | 'deferred';

/** The failure at which a write becomes a `server-error` problem. */
const MAX_FAILURES = 4;
const MAX_CONTENDED_TRIES = 12;

/** Commits writes together if all of them succeed, and gives their receipts. If not, nothing has happened. */
export async function settleTogether(
  state: PushState,
  writes: readonly PushedWrite[],
): Promise<StoredReceipt[] | undefined> {
  try {
    return await commitWrites(state, writes, { inSets: true, attempts: [] });
  } catch (error) {
    if (isDatabaseDown(error)) throw error;
    if (error instanceof AlreadyAnswered) await adoptReceipts(state, writes);
    return undefined;
  }
}

/**
 * Commits or refuses one write, and gives its new receipt. It gives nothing if another request's receipt came
 * first, which is then in `state.receipts`. Throws only if the database is down.
 */
export async function settleAlone(
  state: PushState,
  write: PushedWrite,
): Promise<StoredReceipt | Postponement | undefined> {
  const { service, caller } = state;
  let inSets = write.operations.length > 1;
  let mayRaceInsert = write.operations.some(({ type }) => type === 'set' || type === 'merge');
  for (let contended = 0; ;) {
    const trial: Trial = { inSets, attempts: [] };
    try {
      return (await commitWrites(state, [write], trial))[0];
    } catch (error) {
      if (isDatabaseDown(error)) throw error;
      if (await adoptReceipts(state, [write])) return undefined;
      const sqlState = sqlStateOf(error);
      if (sqlState === '55P03') return 'deferred';
      if (sqlState === '40001' || sqlState === '40P01') {
        if (++contended === MAX_CONTENDED_TRIES) return 'deferred';
        service.counters.write_retries_total++;
        await sleep(Math.random() * Math.min(2 ** contended, 100));
      } else if (inSets && (trial.hasSetFailed || !(error instanceof LandfallError))) {
        // One statement for many rows does not say which of them failed.
        inSets = false;
      } else if (sqlState === '23505' && mayRaceInsert) {
        // Someone may have inserted the row after this `set` found it absent.
        mayRaceInsert = false;
      } else {
        const probe: Db['query'] = (text, values) => withConnection(service.sequelize, (db) => db.query(text, values));
        const refusal = await refusalFor(error, trial.attempts, probe);
        if (refusal) return refuse(state, write, refusal, trial.conflictAt);
        caller.reporter.failure('A write failed', error);
        if ((write.failures ?? 0) + 1 < MAX_FAILURES) return 'failed';
        return refuse(
          state,
          write,
          new LandfallError(
            'server-error',
            `The server failed at this write ${MAX_FAILURES} times. See its log, then retry.`,
          ),
        );
      }
    }
  }
}

/** Commits the receipt of a refusal and gives it, or nothing if another request's receipt came first. */
export async function refuse(
  state: PushState,
  write: PushedWrite,
  error: LandfallError,
  conflictAt?: number,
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
    await withConnection(state.service.sequelize, (db) => insertReceipts(db, state.caller, [receipt]));
    return receipt;
  } catch (failure) {
    if (await adoptReceipts(state, [write])) return undefined;
    throw failure;
  }
}

async function adoptReceipts(state: PushState, writes: readonly PushedWrite[]): Promise<boolean> {
  const found = await withConnection(state.service.sequelize, (db) =>
    findReceipts(
      db,
      state.caller,
      writes.map(({ id }) => id),
    ),
  );
  remember(state, found);
  return found.length > 0;
}
