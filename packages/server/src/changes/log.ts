import { tupleId, type CollectionModel } from '@landfall/shared';
import type { Db } from '../sql/connection';
import type { Table, Tables } from '../sql/tables';
import { imageReader, type Image } from './images';

/** What happened to one row between two snapshots. */
export interface RowChange {
  /** Every version that was written or overwritten. */
  readonly images: Image[];
  /** The versions that the first transaction to overwrite it overwrote. If it existed at the cursor, that is one. */
  readonly earliest: Image[];
  /** Versions overwritten less versions written: with 1 for a row that exists now, whether it existed at the cursor. */
  balance: number;
}

/** What happened between two snapshots. */
export interface Changes {
  readonly rows: ReadonlyMap<CollectionModel, ReadonlyMap<string, RowChange>>;
  /** Collections that changed in ways which the log does not spell out. */
  readonly unlisted: ReadonlySet<CollectionModel>;
  /** Devices that got receipts; `undefined` if the log is too long to tell. */
  readonly devices?: ReadonlySet<string>;
}

/** The `source` of the log entries which say that a device got receipts. No table's name looks like it. */
export const RECEIPTS_SOURCE = 'receipts';

const MAX_ENTRIES = 10_000;
const MAX_ROWS_PER_TABLE = 10_000;

type Entry = [source: string, xid: string, columns: string | null, oldRows: string | null, newRows: string | null];

/**
 * A query for the entries that the snapshot `$1` did not see, of the sources in `$2`, as {@link toChanges} takes them.
 * A long transaction holds `xmin` back, so the open ones are looked up by id instead of scanned from there.
 */
export const ENTRIES_SINCE = `
  SELECT source, xid, columns, CASE WHEN fits THEN old_rows END AS old_rows, CASE WHEN fits THEN new_rows END AS new_rows, id
  FROM (
    SELECT *, sum(size) OVER (PARTITION BY source) <= ${MAX_ROWS_PER_TABLE} AS fits FROM (
      SELECT * FROM landfall.changes WHERE xid >= pg_snapshot_xmax($1::pg_snapshot) AND source = ANY($2::text[])
      UNION ALL
      SELECT * FROM landfall.changes WHERE xid = ANY(ARRAY(SELECT pg_snapshot_xip($1::pg_snapshot))) AND source = ANY($2::text[])
      LIMIT ${MAX_ENTRIES + 1}
    ) unseen
  ) sized`;

/** The `$2` of {@link ENTRIES_SINCE}. */
export function sourcesOf(tables: readonly Table[]): string[] {
  return [RECEIPTS_SOURCE, ...tables.map(({ name }) => name)];
}

/** Reads what happened to `collections` since `snapshot`. */
export async function readChanges(
  db: Db,
  tables: Tables,
  collections: Iterable<CollectionModel>,
  snapshot: string,
): Promise<Changes> {
  const wanted = [...collections].map((collection) => tables.of(collection));
  return toChanges(wanted, await db.query<Entry>(`${ENTRIES_SINCE} ORDER BY id`, [snapshot, sourcesOf(wanted)]));
}

/** Sorts log entries, oldest first, by collection and row. */
export function toChanges(tables: readonly Table[], entries: readonly (readonly (string | null)[])[]): Changes {
  const rows = new Map<CollectionModel, Map<string, RowChange>>();
  if (entries.length > MAX_ENTRIES) return { rows, unlisted: new Set(tables.map(({ collection }) => collection)) };
  const unlisted = new Set<CollectionModel>();
  const devices = new Set<string>();
  const bySource = new Map<string, Entry[]>();
  for (const entry of entries as Entry[]) {
    if (entry[0] === RECEIPTS_SOURCE) devices.add(entry[4]!);
    else if (!bySource.get(entry[0])?.push(entry)) bySource.set(entry[0], [entry]);
  }
  for (const table of tables) {
    const own = bySource.get(table.name);
    const changes = own && changesOf(table, own);
    if (changes) rows.set(table.collection, changes);
    else if (own) unlisted.add(table.collection);
  }
  return { rows, unlisted, devices };
}

function changesOf(table: Table, entries: readonly Entry[]): Map<string, RowChange> | undefined {
  const changes = new Map<string, RowChange & { firstXid?: string }>();
  let reader: { columns: string; read: ReturnType<typeof imageReader> } | undefined;
  for (const [, xid, columns, oldRows, newRows] of entries) {
    if (!columns || !(oldRows ?? newRows)) return undefined;
    if (reader?.columns !== columns) reader = { columns, read: imageReader(table, JSON.parse(columns) as string[]) };
    for (const [json, isOld] of [
      [oldRows, true],
      [newRows, false],
    ] as const) {
      for (const cells of JSON.parse(json ?? '[]') as string[][]) {
        const image = reader.read(cells);
        const id = tupleId(table.collection.key, image);
        if (id === undefined) return undefined;
        if (!changes.has(id)) changes.set(id, { images: [], earliest: [], balance: 0 });
        const change = changes.get(id)!;
        change.images.push(image);
        change.balance += isOld ? 1 : -1;
        // A nested trigger can log a later statement first, so the order within one transaction says nothing.
        if (isOld && (change.firstXid ??= xid) === xid) change.earliest.push(image);
      }
    }
  }
  return changes;
}
