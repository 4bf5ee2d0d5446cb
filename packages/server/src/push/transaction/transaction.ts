// `push/transaction` owns a write's transaction: its start and end, its settings and role, and its waits for locks.
// It may use `connections`, `runtime`, `tables` and `sql`, and knows nothing of what is written.
import type { ClientBase } from 'pg';
import type { Sequelize, Transaction } from 'sequelize';
import { discard, withLease } from '../../connections/connection';
import {
  ConnectionLost,
  DatabaseDown,
  isDatabaseDown,
  isLockFailure,
  postgresErrorOf,
  SQL_STATE,
  sqlStateOf,
  type TextRow,
} from '../../connections/db';
import { Lease } from '../../connections/lease';
import { AppCodeTimeout, Closing, type AppCode } from '../../runtime/app-code';
import type { Reporter } from '../../runtime/reporter';

/** What a write's transaction runs on. */
export interface WriteTransaction {
  readonly sequelize: Sequelize;
  readonly appCode: AppCode;
  readonly reporter: Reporter;
  readonly isSerializable: boolean;
  /** The transaction's first statements. */
  readonly opening: string;
  readonly statementMs: number;
  /** Frees its slot in the pool. It is called as soon as the connection is back, and perhaps again. */
  readonly free: () => void;
}

/** Gets the rows of the last opening statement. `transaction` is there if Sequelize has begun it. */
export type Work<T> = (lease: Lease, opened: TextRow[], transaction?: Transaction) => Promise<T>;

/** What Sequelize keeps on a transaction. */
interface Internals {
  readonly connection: ClientBase;
  readonly finished?: string;
  readonly _afterCommitHooks: unknown[];
  _clearCls(): void;
}

/**
 * Runs `work` in one of Sequelize's transactions and commits it. It throws {@link DatabaseDown} only if the database
 * itself said so, never on the word of a hook, which may have been talking to another.
 */
export async function inWriteTransaction<T>(
  { sequelize, appCode, reporter, isSerializable, opening, statementMs, free }: WriteTransaction,
  work: Work<T>,
): Promise<T> {
  const isolationLevel = (isSerializable ? 'SERIALIZABLE' : 'READ COMMITTED') as Transaction.ISOLATION_LEVELS;
  let hasBegun = false;
  let onCommit!: (result: T) => void;
  const committed = new Promise<T>((resolve) => (onCommit = resolve));
  const ended = sequelize.transaction({ isolationLevel }, async (transaction) => {
    hasBegun = true;
    transaction.afterCommit(free);
    const internals = transaction as unknown as Internals;
    const lease = new Lease(internals.connection, () => !internals.finished);
    lease.statementMs = statementMs;
    try {
      const result = await work(lease, await lease.query(opening), transaction);
      // A deferred constraint or a serialization failure must strike here. When Sequelize's own commit fails, it
      // destroys the connection and still runs the app's `afterCommit` hooks.
      await lease.query('COMMIT AND CHAIN');
      onCommit(result);
    } catch (error) {
      if (error instanceof AppCodeTimeout || error instanceof Closing) cutOff(lease, internals);
      throw await explain(lease, error);
    } finally {
      await lease.end();
      if (lease.isBroken) discard(sequelize, internals.connection);
    }
  });
  const result = await Promise.race([committed, ended.finally(free) as Promise<never>]).catch((error: unknown) => {
    throw hasBegun ? error : new DatabaseDown(error);
  });
  await appCode
    .run('An afterCommit hook', () => ended)
    .catch((error: unknown) => reporter.failure('A write was committed, but what follows the commit failed', error));
  return result;
}

/** {@link inWriteTransaction} for work that runs none of the app's code. Without Sequelize it takes three statements less. */
export async function inPlainTransaction<T>(
  { sequelize, opening, statementMs, free }: WriteTransaction,
  work: Work<T>,
): Promise<T> {
  return withLease(sequelize, async (lease) => {
    let hasBegun = false;
    lease.statementMs = statementMs;
    try {
      const opened = await lease.query(`BEGIN ISOLATION LEVEL READ COMMITTED; ${opening}`);
      hasBegun = true;
      const result = await work(lease, opened);
      await lease.query('COMMIT');
      return result;
    } catch (error) {
      // A connection that had died in the pool says nothing about the write.
      const cause = !hasBegun && lease.isBroken ? new DatabaseDown(error) : await explain(lease, error);
      if (!lease.isBroken) await lease.query('ROLLBACK').catch(() => (lease.isBroken = true));
      throw cause;
    }
  }).finally(free);
}

/** Runs `work` under a savepoint. If it throws, its changes are undone, and the `afterCommit` hooks that it added. */
export async function withSavepoint<T>(lease: Lease, transaction: Transaction, work: () => Promise<T>): Promise<T> {
  const hooks = (transaction as unknown as Internals)._afterCommitHooks;
  const hooksBefore = hooks.length;
  await lease.query('SAVEPOINT landfall');
  try {
    const result = await work();
    await lease.query('RELEASE landfall');
    return result;
  } catch (error) {
    hooks.length = hooksBefore;
    await lease.query('ROLLBACK TO landfall; RELEASE landfall');
    throw error;
  }
}

/**
 * Code that was given up on may run on, and a transaction that it has nested in ours does not know when ours ends. So
 * the connection is not used again. Under CLS the transaction stays current for that code, whose queries would
 * otherwise each commit by themselves.
 */
function cutOff(lease: Lease, internals: Internals): void {
  lease.cancel(true);
  lease.isBroken = true;
  internals._clearCls = () => undefined;
}

/** Asks the connection what became of it, since a hook may wrap or swallow its loss. */
async function explain(lease: Lease, error: unknown): Promise<unknown> {
  if (error instanceof AppCodeTimeout || error instanceof Closing) return error;
  // The app's `query_timeout` has left a statement running.
  if ((error as Error | undefined)?.message === 'Query read timeout') lease.cancel(true);
  const state = await lease.query('SELECT').then(
    () => 'open',
    (failure: unknown) => (failure instanceof DatabaseDown || lease.isBroken ? 'lost' : sqlStateOf(failure)),
  );
  if (state === 'lost') {
    const cause = lease.closedBy ?? error;
    return new ConnectionLost([cause, error].some(isTransactionTimeout), cause);
  }
  // A hook may have wrapped it, or have tried again in the failed transaction.
  if (isLockFailure(lease.lastInterruption) || sqlStateOf(lease.lastInterruption) === SQL_STATE.serializationFailure)
    return lease.lastInterruption;
  const isRaisedByApp = postgresErrorOf(error)?.routine === 'exec_stmt_raise';
  if (state !== SQL_STATE.inFailedTransaction || !sqlStateOf(error) || isRaisedByApp || !isDatabaseDown(error))
    return error;
  lease.isBroken = true;
  return new DatabaseDown(error);
}

/** `idle_in_transaction_session_timeout` or `transaction_timeout`. */
function isTransactionTimeout(error: unknown): boolean {
  return /^25P0[34]/.test(sqlStateOf(error) ?? '');
}
