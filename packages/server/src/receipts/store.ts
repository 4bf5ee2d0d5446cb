// `receipts` owns the stored outcome of each write, the real keys of temporary ones, and what a user may see of them.
// It may use `changes` and the folders below it, on a connection that it is handed.
import type { PlainKey, Receipt } from '@landfall/shared';
import { RECEIPTS_SOURCE } from '../changes/log';
import type { Db } from '../connections/db';

/** Whose receipts they are. */
export interface ReceiptOwner {
  /** The user's id as receipts store it. */
  readonly userId: string;
  readonly device: string;
}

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
export function deviceKey({ userId, device }: ReceiptOwner): string {
  return `${device} ${userId}`;
}

/** The user's receipts for these writes. Another user's write ids find nothing. */
export async function findReceipts(db: Db, { userId }: ReceiptOwner, ids: readonly string[]): Promise<StoredReceipt[]> {
  return parse(
    await db.query('SELECT outcome FROM landfall.receipts WHERE user_id = $1 AND write_id = ANY($2::uuid[])', [
      userId,
      ids,
    ]),
  );
}

/** Stores receipts and tells the device's held pull. It fails with a unique violation if one exists: the first wins. */
export async function insertReceipts(
  db: Db,
  caller: ReceiptOwner,
  receipts: readonly StoredReceipt[],
  encoding: string,
): Promise<void> {
  const text = receipts.map((receipt) => JSON.stringify(receipt)).join('\n');
  await db.query(
    `WITH noticed AS (INSERT INTO landfall.changes (size, source, new_rows) VALUES (0, '${RECEIPTS_SOURCE}', $4))
     INSERT INTO landfall.receipts (user_id, device, write_id, outcome)
     SELECT $1, $2, id, outcome FROM unnest($5::uuid[], string_to_array($3, chr(10))) AS given(id, outcome)`,
    // JSON text holds no line break, and one string is much cheaper to pass than an array of escaped ones.
    [
      caller.userId,
      caller.device,
      encoding === 'UTF8' ? text : inAscii(text),
      deviceKey(caller),
      receipts.map(({ id }) => id),
    ],
  );
}

/** {@link insertReceipts} for one receipt each of many devices. */
export async function insertReceiptsOfMany(
  db: Db,
  owned: readonly (readonly [ReceiptOwner, StoredReceipt])[],
  encoding: string,
): Promise<void> {
  const text = owned.map(([, receipt]) => JSON.stringify(receipt)).join('\n');
  await db.query(
    `WITH noticed AS (INSERT INTO landfall.changes (size, source, new_rows) SELECT 0, '${RECEIPTS_SOURCE}', unnest($5::text[]))
     INSERT INTO landfall.receipts (user_id, device, write_id, outcome)
     SELECT * FROM unnest($1::text[], $2::uuid[], $3::uuid[], string_to_array($4, chr(10)))`,
    [
      owned.map(([{ userId }]) => userId),
      owned.map(([{ device }]) => device),
      owned.map(([, { id }]) => id),
      encoding === 'UTF8' ? text : inAscii(text),
      owned.map(([owner]) => deviceKey(owner)),
    ],
  );
}

/** As many receipts as fit a limit on their text, but one at least, and the ids of the others. */
export interface SomeReceipts {
  readonly receipts: readonly StoredReceipt[];
  readonly leftOut: readonly string[];
}

/** The device's receipts that the snapshot `since` did not show, or all unconfirmed ones without it, and `named`. */
export function undeliveredReceipts(
  db: Db,
  { userId, device }: ReceiptOwner,
  since: string | undefined,
  named: readonly string[],
  mostBytes: number,
): Promise<SomeReceipts> {
  const unseen = 'device = $4 AND confirmed_at IS NULL AND pg_visible_in_snapshot(xid, $5::pg_snapshot) IS NOT TRUE';
  const both = `${OWN} AND ${unseen} UNION ALL ${OWN} AND write_id = ANY($3::uuid[]) AND NOT (${unseen})`;
  return readSome(db, both, [mostBytes, userId, named, device, since ?? null]);
}

/** The user's receipts for these writes. */
export function namedReceipts(
  db: Db,
  { userId }: ReceiptOwner,
  ids: readonly string[],
  mostBytes: number,
): Promise<SomeReceipts> {
  return readSome(db, `${OWN} AND write_id = ANY($3::uuid[])`, [mostBytes, userId, ids]);
}

const OWN = 'SELECT write_id, outcome FROM landfall.receipts WHERE user_id = $2';

async function readSome(db: Db, source: string, values: readonly unknown[]): Promise<SomeReceipts> {
  const earlier = 'sum(octet_length(outcome)) OVER (ROWS UNBOUNDED PRECEDING) - octet_length(outcome)';
  const rows = await db.query<[string, string | null]>(
    `SELECT write_id, CASE WHEN ${earlier} <= $1::float8 THEN outcome END FROM (${source}) receipts`,
    values,
  );
  return {
    receipts: rows.flatMap(([, outcome]) => (outcome === null ? [] : [JSON.parse(outcome) as StoredReceipt])),
    leftOut: rows.flatMap(([id, outcome]) => (outcome === null ? [id] : [])),
  };
}

/** A device's receipts that the snapshot `since` did not show, and those that are `named`. */
export interface Undelivered {
  readonly owner: ReceiptOwner;
  readonly since: string;
  readonly named: readonly string[];
}

const FEW = 50;
const SMALL_BYTES = 16_384;

/** Reads the receipts of many devices in one statement. It gives nothing for a device that has many, or a large one. */
export async function fewReceiptsOfMany(
  db: Db,
  wanted: readonly Undelivered[],
): Promise<(StoredReceipt[] | undefined)[]> {
  const given = wanted.map(({ owner: { userId, device }, since, named }) => [
    userId,
    device,
    since,
    named.slice(0, FEW + 1).join(),
  ]);
  const own = 'SELECT outcome FROM landfall.receipts r WHERE r.user_id = given.user_id';
  const unseen = 'r.device = given.device AND confirmed_at IS NULL AND NOT pg_visible_in_snapshot(xid, since)';
  const rows = await db.query<[string, string | null]>(
    `SELECT place, CASE WHEN octet_length(outcome) <= ${SMALL_BYTES} THEN outcome END
     FROM unnest($1::text[], $2::uuid[], $3::pg_snapshot[], $4::text[]) WITH ORDINALITY given(user_id, device, since, named, place),
     LATERAL (
       ${own} AND ${unseen}
       UNION ALL ${own} AND write_id = ANY(string_to_array(named, ',')::uuid[]) AND NOT (${unseen}) LIMIT ${FEW + 1}
     ) found`,
    [0, 1, 2, 3].map((i) => given.map((each) => each[i])),
  );
  const found = wanted.map(({ named }): StoredReceipt[] | undefined => (named.length > FEW ? undefined : []));
  for (const [place, outcome] of rows) {
    const i = Number(place) - 1;
    if (outcome === null || found[i]?.length === FEW) found[i] = undefined;
    else found[i]?.push(JSON.parse(outcome) as StoredReceipt);
  }
  return found;
}

/** What a push must know of a device's past before it applies a write. */
export interface Horizon {
  /** The database's clock. */
  readonly timeMs: number;
  /** The time up to which the device's receipts may have been pruned. */
  readonly prunedThroughMs: number;
  /** Whether a mutator's preview has shown the user a key that no row has. */
  readonly hasUnmadeKeys: boolean;
}

/** SQL for the cells that {@link toHorizon} takes, given expressions for the user's id and the device. */
export function horizonSql(userId: string, device: string): string {
  return `floor(extract(epoch FROM clock_timestamp()) * 1000),
    (SELECT floor(extract(epoch FROM created_through) * 1000) FROM landfall.pruned_receipts WHERE user_id = ${userId} AND device = ${device}),
    (SELECT 1 FROM landfall.real_keys WHERE user_id = ${userId} AND temporary_key >= 0 ORDER BY temporary_key LIMIT 1)`;
}

/** Reads the cells of {@link horizonSql}. */
export function toHorizon([timeMs, prunedThroughMs, unmade]: readonly (string | null)[]): Horizon {
  return { timeMs: Number(timeMs), prunedThroughMs: Number(prunedThroughMs ?? -1), hasUnmadeKeys: unmade !== null };
}

/** Reads the device's horizon. */
export async function readHorizon(db: Db, { userId, device }: ReceiptOwner): Promise<Horizon> {
  return toHorizon((await db.query(`SELECT ${horizonSql('$1', '$2')}`, [userId, device]))[0]!);
}

/** The same JSON in characters that every encoding has. A message or a mutator's result may hold any. */
function inAscii(json: string): string {
  return json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function parse(rows: readonly (readonly string[])[]): StoredReceipt[] {
  return rows.map(([outcome]) => JSON.parse(outcome!) as StoredReceipt);
}
