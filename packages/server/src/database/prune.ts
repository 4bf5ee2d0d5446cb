import type { Sequelize } from 'sequelize';
import { withConnection } from '../sql/connection';

/** How long Landfall keeps its own records. */
export interface Retention {
  /** Days of change log. A device that was away for longer reconciles. */
  readonly changeDays: number;
  /** Days that a receipt is kept after its device has confirmed it. */
  readonly receiptDays: number;
}

/** What applies unless an app sets its own. */
export const DEFAULT_RETENTION: Retention = { changeDays: 7, receiptDays: 90 };

const BATCH_ROWS = 5000;

/** Deletes old log entries and receipts in short transactions. Several processes may do so at once. */
export async function prune(
  sequelize: Sequelize,
  retention: Retention,
  isStopped: () => boolean = () => false,
): Promise<void> {
  const jobs = [
    [PRUNE_CHANGES, retention.changeDays],
    [PRUNE_RECEIPTS, retention.receiptDays],
  ] as const;
  for (const [statement, days] of jobs) {
    for (let deleted = BATCH_ROWS; deleted === BATCH_ROWS && !isStopped();) {
      deleted = Number((await withConnection(sequelize, (db) => db.query(statement, [days])))[0]![0]);
    }
  }
}

// Each statement moves its horizon together with the deletion, so that no reader sees one without the other.
const PRUNE_CHANGES = `
  WITH oldest AS (SELECT ctid, logged_at FROM landfall.changes ORDER BY xid LIMIT ${BATCH_ROWS}),
  pruned AS (
    DELETE FROM landfall.changes
    WHERE ctid = ANY(ARRAY(SELECT ctid FROM oldest WHERE logged_at < now() - $1::float8 * interval '1 day')) RETURNING xid
  ),
  horizon AS (
    UPDATE landfall.state SET pruned_xid = greatest(pruned_xid, (SELECT xid FROM pruned ORDER BY xid DESC LIMIT 1))
    WHERE EXISTS (SELECT FROM pruned)
  )
  SELECT count(*) FROM pruned`;

const PRUNE_RECEIPTS = `
  WITH pruned AS (
    DELETE FROM landfall.receipts WHERE ctid = ANY(ARRAY(
      SELECT ctid FROM landfall.receipts WHERE confirmed_at < now() - $1::float8 * interval '1 day'
      LIMIT ${BATCH_ROWS} FOR UPDATE SKIP LOCKED
    )) RETURNING user_id, device, created_at
  ),
  horizon AS (
    INSERT INTO landfall.pruned_receipts AS p SELECT user_id, device, max(created_at) FROM pruned GROUP BY 1, 2 ORDER BY 1, 2
    ON CONFLICT (user_id, device) DO UPDATE SET created_through = greatest(p.created_through, excluded.created_through)
  )
  SELECT count(*) FROM pruned`;
