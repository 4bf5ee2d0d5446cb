import type { Sequelize } from 'sequelize';
import { withTransaction } from '../connections/connection';
import { ADD_KEY_AGES, HAS_KEY_AGES } from './migrations';

/** How long Landfall keeps its own records. `Infinity` keeps them for good. */
export interface Retention {
  /** Days of change log. A device that was away for longer reconciles. */
  readonly changeDays: number;
  /** Days that a receipt is kept after its device has confirmed it. */
  readonly receiptDays: number;
  /**
   * Days that a receipt is kept if its device never confirms it, and at least `receiptDays`. The waiting writes of a
   * device that comes back later become problems, since they may have been applied already.
   */
  readonly deviceDays: number;
}

/** What applies unless an app sets its own. */
export const DEFAULT_RETENTION: Retention = { changeDays: 7, receiptDays: 90, deviceDays: 400 };

const BATCH_ROWS = 5000;

/** A longer time is as good as for ever, and would leave the range of PostgreSQL's timestamps. */
const MAX_DAYS = 1_000_000;

const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '2s'`;

/**
 * Deletes old log entries, receipts and real keys in short transactions. Several processes may do so at once.
 * A job that fails or meets a lock does not stop the others; the first failure is thrown at the end.
 */
export async function prune(
  sequelize: Sequelize,
  { changeDays, receiptDays, deviceDays }: Retention,
  isStopped: () => boolean = () => false,
): Promise<void> {
  const unconfirmedDays = Math.max(deviceDays, receiptDays);
  const jobs = [
    [PRUNE_CHANGES, changeDays],
    [PRUNE_CHANGE_INDEX, changeDays],
    [pruneReceipts(`confirmed_at < ${CUTOFF}`), receiptDays],
    [pruneReceipts(`confirmed_at IS NULL AND created_at < ${CUTOFF}`), unconfirmedDays],
    // A key outlives its receipt, even one that was confirmed on its last day.
    [PRUNE_REAL_KEYS, unconfirmedDays + receiptDays],
  ] as const;
  const failures: unknown[] = [];
  for (const [statement, days] of jobs) {
    try {
      if (statement === PRUNE_REAL_KEYS && !isStopped() && !(await ensureKeyAges(sequelize))) continue;
      const values = statement === PRUNE_CHANGE_INDEX ? [] : [days];
      for (let deleted = BATCH_ROWS; deleted === BATCH_ROWS && days <= MAX_DAYS && !isStopped();) {
        deleted = Number((await withTransaction(sequelize, BEGIN, (db) => db.query(statement, values)))[0]![0]);
      }
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length) throw failures[0];
}

/** Completes a migration that found `real_keys` in use. Until that succeeds, the keys are kept. */
function ensureKeyAges(sequelize: Sequelize): Promise<boolean> {
  return withTransaction(sequelize, `${BEGIN}; ${ADD_KEY_AGES}; SELECT WHERE ${HAS_KEY_AGES}`, (_, found) =>
    Promise.resolve(found.length > 0),
  );
}

const CUTOFF = `now() - $1::float8 * interval '1 day'`;

// Each statement moves its horizon together with the deletion, so that no reader sees one without the other.
const PRUNE_CHANGES = `
  WITH oldest AS (SELECT ctid, logged_at FROM landfall.changes ORDER BY xid LIMIT ${BATCH_ROWS}),
  pruned AS (
    DELETE FROM landfall.changes
    WHERE ctid = ANY(ARRAY(SELECT ctid FROM oldest WHERE logged_at < ${CUTOFF})) RETURNING xid
  ),
  horizon AS (
    UPDATE landfall.state SET pruned_xid = greatest(pruned_xid, (SELECT xid FROM pruned ORDER BY xid DESC LIMIT 1))
    WHERE EXISTS (SELECT FROM pruned)
  )
  SELECT count(*) FROM pruned`;

// It follows the oldest entry that is left, since a transaction below the log's horizon may have committed late.
const PRUNE_CHANGE_INDEX = `
  WITH pruned AS (
    DELETE FROM landfall.change_index WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM landfall.change_index WHERE xid < coalesce(
        (SELECT xid FROM landfall.changes ORDER BY xid LIMIT 1), pg_snapshot_xmax(pg_current_snapshot())
      ) ORDER BY xid LIMIT ${BATCH_ROWS} FOR UPDATE SKIP LOCKED
    )) RETURNING 1
  )
  SELECT count(*) FROM pruned`;

const pruneReceipts = (isOld: string): string => `
  WITH pruned AS (
    DELETE FROM landfall.receipts WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM landfall.receipts WHERE ${isOld} LIMIT ${BATCH_ROWS} FOR UPDATE SKIP LOCKED
    )) RETURNING user_id, device, created_at
  ),
  horizon AS (
    INSERT INTO landfall.pruned_receipts AS p SELECT user_id, device, max(created_at) FROM pruned GROUP BY 1, 2 ORDER BY 1, 2
    ON CONFLICT (user_id, device) DO UPDATE SET created_through = greatest(p.created_through, excluded.created_through)
  )
  SELECT count(*) FROM pruned`;

const PRUNE_REAL_KEYS = `
  WITH pruned AS (
    DELETE FROM landfall.real_keys WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM landfall.real_keys WHERE created_at < ${CUTOFF} LIMIT ${BATCH_ROWS} FOR UPDATE SKIP LOCKED
    )) RETURNING 1
  )
  SELECT count(*) FROM pruned`;
