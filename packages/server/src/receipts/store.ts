import type { PlainKey, Receipt } from '@landfall/shared';
import { RECEIPTS_SOURCE } from '../changes/log';
import type { Caller } from '../service';
import type { Db } from '../sql/connection';

/** A receipt as `landfall.receipts` holds it, with what only the server needs. */
export interface StoredReceipt extends Receipt {
  /** For each of `rows`, the fields that the write set or changed; `null` for all of them. */
  readonly changed?: readonly (readonly string[] | null)[];
  /** The row that `conflict.theirs` is a version of. */
  readonly conflictRow?: readonly [collection: string, key: PlainKey];
  /** Real keys of rows that the user may not read. Later writes can use them, but they are never sent. */
  readonly hiddenKeys?: Receipt['keys'];
}

/** A receipt as the device gets it. */
export function toReceipt({ changed, conflictRow, hiddenKeys, ...receipt }: StoredReceipt): Receipt {
  return receipt;
}

/** How the change log names a device that got receipts. */
export function deviceKey({ userId, device }: Pick<Caller, 'userId' | 'device'>): string {
  return `${device} ${userId}`;
}

/** The user's receipts for these writes. Another user's write ids find nothing. */
export async function findReceipts(db: Db, { userId }: Caller, ids: readonly string[]): Promise<StoredReceipt[]> {
  return parse(
    await db.query('SELECT outcome FROM landfall.receipts WHERE user_id = $1 AND write_id = ANY($2::uuid[])', [
      userId,
      ids,
    ]),
  );
}

/** Stores receipts and tells the device's held pull. It fails with a unique violation if one exists: the first wins. */
export async function insertReceipts(db: Db, caller: Caller, receipts: readonly StoredReceipt[]): Promise<void> {
  await db.query(
    `WITH noticed AS (INSERT INTO landfall.changes (size, source, new_rows) VALUES (0, '${RECEIPTS_SOURCE}', $4))
     INSERT INTO landfall.receipts (user_id, device, write_id, outcome)
     SELECT $1, $2, id, outcome FROM unnest($5::uuid[], string_to_array($3, chr(10))) AS given(id, outcome)`,
    // JSON text holds no line break, and one string is much cheaper to pass than an array of escaped ones.
    [
      caller.userId,
      caller.device,
      receipts.map((receipt) => JSON.stringify(receipt)).join('\n'),
      deviceKey(caller),
      receipts.map(({ id }) => id),
    ],
  );
}

/** The device's receipts that the snapshot `since` did not show, or all unconfirmed ones without it, and `named`. */
export async function undeliveredReceipts(
  db: Db,
  { userId, device }: Caller,
  since: string | undefined,
  named: readonly string[],
): Promise<StoredReceipt[]> {
  const unseen = 'device = $2 AND confirmed_at IS NULL AND pg_visible_in_snapshot(xid, $3::pg_snapshot) IS NOT TRUE';
  return parse(
    await db.query(
      `SELECT outcome FROM landfall.receipts WHERE user_id = $1 AND ${unseen}
       UNION ALL SELECT outcome FROM landfall.receipts WHERE user_id = $1 AND write_id = ANY($4::uuid[]) AND NOT (${unseen})`,
      [userId, device, since ?? null, named],
    ),
  );
}

/** Starts the retention period of the receipts that the device had stored when it reached `snapshot`. */
export async function confirmReceipts(db: Db, { userId, device }: Caller, snapshot: string): Promise<void> {
  await db.query(
    `UPDATE landfall.receipts SET confirmed_at = now() WHERE ctid = ANY(ARRAY(
       SELECT ctid FROM landfall.receipts WHERE user_id = $1 AND device = $2 AND confirmed_at IS NULL
         AND pg_visible_in_snapshot(xid, $3::pg_snapshot) FOR UPDATE SKIP LOCKED
     ))`,
    [userId, device, snapshot],
  );
}

/** The database's clock, and the time up to which this device's receipts may have been pruned. */
export async function readHorizon(
  db: Db,
  { userId, device }: Caller,
): Promise<{ timeMs: number; prunedThroughMs: number }> {
  const [row] = await db.query<[string, string | null]>(
    `SELECT floor(extract(epoch FROM clock_timestamp()) * 1000),
       (SELECT floor(extract(epoch FROM created_through) * 1000) FROM landfall.pruned_receipts WHERE user_id = $1 AND device = $2)`,
    [userId, device],
  );
  return { timeMs: Number(row![0]), prunedThroughMs: Number(row![1] ?? -1) };
}

function parse(rows: readonly (readonly string[])[]): StoredReceipt[] {
  return rows.map(([outcome]) => JSON.parse(outcome!) as StoredReceipt);
}
