import type { CollectionModel } from '@landfall/shared';
import type { Image } from '../sql/images';
import type { Table } from '../tables/tables';
import { Entry, type EntryRow, type Version } from './entry';
import { isInSlice, type Slices } from './slice';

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
  /** Collections that changed in ways which the log does not spell out, so that their ranges must be reconciled. */
  readonly invalidated: ReadonlySet<CollectionModel>;
  /** With these, `rows` tells of each slice as if it were the whole table: a row that leaves it ceases to exist. */
  readonly slices?: Slices;
  /** Devices that got receipts; `undefined` if that is not known. */
  readonly devices?: ReadonlySet<string>;
}

/** The `source` of the log entries which say that a device got receipts. No table's name looks like it. */
export const RECEIPTS_SOURCE = 'receipts';

/** No more entries than this are read at once. */
export const MAX_ENTRIES = 20_000;

/** No more changed rows of one table than this are read at once. */
const MAX_ROWS_PER_TABLE = 10_000;

/**
 * A query for the entries that `snapshot` did not see, and that meet `condition`.
 * A long transaction holds `xmin` back, so the open ones are looked up by id instead of scanned from there.
 * The upper bound excludes nothing, but keeps the planner to the index while the log has no statistics.
 */
export function unseenSql(snapshot: string, condition: string, end = 'pg_current_snapshot()'): string {
  return `
    SELECT * FROM landfall.changes
    WHERE xid >= pg_snapshot_xmax(${snapshot}) AND xid < pg_snapshot_xmax(${end}) AND ${condition}
    UNION ALL
    SELECT * FROM landfall.changes WHERE xid = ANY(ARRAY(SELECT pg_snapshot_xip(${snapshot}))) AND ${condition}`;
}

/** A query for the entries of the query `entries`, as the one text that {@link toEntries} takes. */
export function entriesSql(entries: string): string {
  const fits = `sum(size) OVER (PARTITION BY source) <= ${MAX_ROWS_PER_TABLE}`;
  return `
    SELECT CASE WHEN count(*) > ${MAX_ENTRIES} THEN 'null' ELSE json_agg(json_build_array(
      id::text, source, xid, CASE WHEN fits THEN columns ELSE '' END, CASE WHEN fits THEN old_rows END, CASE WHEN fits THEN new_rows END
    ))::text END
    FROM (SELECT *, ${fits} AS fits FROM (${entries} LIMIT ${MAX_ENTRIES + 1}) entries) sized`;
}

/** Selects the entries that the snapshot `$1` did not see, of the sources in `$2`. */
export const UNSEEN = entriesSql(unseenSql('$1::pg_snapshot', 'source = ANY($2::text[])'));

/** The `$2` of {@link UNSEEN}. */
export function sourcesOf(tables: readonly Table[]): string[] {
  return [RECEIPTS_SOURCE, ...tables.map(({ name }) => name)];
}

/** The entries that {@link entriesSql} has selected; nothing if they are too many. */
export function toEntries(text: string | null | undefined): Entry[] | undefined {
  return (JSON.parse(text ?? '[]') as EntryRow[] | null)?.map((row) => new Entry(row));
}

/** Sorts entries by collection and row. Without them, every collection is invalidated. */
export function toChanges(tables: readonly Table[], entries: readonly Entry[] | undefined, slices?: Slices): Changes {
  const rows = new Map<CollectionModel, Map<string, RowChange>>();
  if (!entries) return { rows, invalidated: new Set(tables.map(({ collection }) => collection)) };
  const invalidated = new Set<CollectionModel>();
  const devices = new Set<string>();
  const bySource = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (entry.source === RECEIPTS_SOURCE) devices.add(entry.newRows!);
    else if (!bySource.get(entry.source)?.push(entry)) bySource.set(entry.source, [entry]);
  }
  for (const table of tables) {
    const versions = bySource.get(table.name)?.map((entry) => entry.versions(table));
    if (!versions) continue;
    const { collection } = table;
    const isWanted = (version?: Version): version is Version => isInSlice(slices?.get(collection), version!.image);
    if (versions.includes(undefined)) invalidated.add(collection);
    else rows.set(collection, toRowChanges(versions.flat().filter(isWanted)));
  }
  return slices ? { rows, invalidated, slices } : { rows, invalidated, devices };
}

/** Groups versions by their row's id. It puts `versions` in order. */
export function toRowChanges(versions: Version[]): Map<string, RowChange> {
  const changes = new Map<string, RowChange & { firstXid?: bigint }>();
  versions.sort((a, b) => (a.order === b.order ? Number(b.isOld) - Number(a.isOld) : a.order < b.order ? -1 : 1));
  for (const { id, image, isOld, xid } of versions) {
    let change = changes.get(id);
    if (!change) changes.set(id, (change = { images: [], earliest: [], balance: 0, firstXid: undefined }));
    change.images.push(image);
    change.balance += isOld ? 1 : -1;
    // A nested trigger can log a later statement first, so the order within one transaction says nothing.
    if (isOld && (change.firstXid ??= xid) === xid) change.earliest.push(image);
  }
  return changes;
}
