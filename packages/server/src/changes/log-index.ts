// The index of the log: for each value of a column that names tenants, the transactions that changed rows with it.
import type { Db } from '../connections/db';
import { isInteger } from '../sql/subject';
import { charsetOf } from '../tables/charset';
import type { Column, Table, Tables } from '../tables/tables';
import type { Slices } from './slice';

/** Stands for a column under which every entry of its table is listed, whatever its rows. */
export const WHOLE_TABLE = '';

/** A column that the index covers for the entries which `since` does not show and `through` does. */
export interface IndexedColumn {
  readonly source: string;
  readonly name: string;
  readonly since: string;
  readonly through: string;
}

/** The rows of a table that some slices hold. */
export interface TableSlice {
  readonly table: Table;
  /** By column, the cells of the log of which a row must have one. Without them, it is the whole table. */
  readonly cells?: ReadonlyMap<string, readonly string[]>;
  /** The columns of the index by which to find its entries. */
  readonly indexedBy: readonly string[];
}

/** SQL for the key in the index of a column's cell. A null cell stands for entries that do not record the column. */
export function topicSql(source: string, column: string, cell: string): string {
  return `hashtextextended(json_build_array(${source}, ${column}, ${cell})::text COLLATE "C", 0)`;
}

/** SQL for the position of a column in the images of the entry at hand; null if they lack it. */
export function cellIndexSql(column: string): string {
  return `array_position(ARRAY(SELECT json_array_elements_text(columns::json)), ${column}) - 1`;
}

/**
 * SQL for what the index rests on. It differs after a restore, whose transaction ids are another history's, and after
 * the index was truncated. The join takes the lock that keeps that from happening until the transaction ends.
 */
export const BASIS = `(
  SELECT cursor_secret || '/' || pg_relation_filenode('landfall.change_index')
  FROM landfall.state LEFT JOIN landfall.change_index ON false)`;

/** The indexed columns whose entries can be trusted. */
export async function readIndexedColumns(db: Db): Promise<IndexedColumn[]> {
  const rows = await db.query<[string, string, string, string]>(
    `SELECT source, name, since, through FROM landfall.indexed_columns WHERE basis = ${BASIS} ORDER BY 1, 2`,
  );
  return rows.map(([source, name, since, through]) => ({ source, name, since, through }));
}

/** The slices in the terms of the log. They hold no fewer rows. */
export function tableSlicesOf(tables: Tables, slices: Slices): TableSlice[] {
  const bySource = new Map<string, { table: Table; cells?: Map<string, string[]>; isOfRules: boolean }>();
  const charset = charsetOf(tables.encoding);
  for (const [collection, { values, isOfRules }] of slices) {
    const table = tables.of(collection);
    const merged = bySource.get(table.name) ?? { table, cells: new Map<string, string[]>(), isOfRules };
    bySource.set(table.name, merged);
    merged.isOfRules &&= isOfRules;
    if (!values) merged.cells = undefined;
    for (const [field, wanted] of values ?? []) {
      const column = tables.column(field);
      const cells = [...wanted, ...([...wanted].some(mayBeUnrecorded) ? ['\u0001'] : [])];
      if (!printsAsIdentity(column) || !charset.has(cells)) merged.cells = undefined;
      merged.cells?.set(column.name, [...(merged.cells.get(column.name) ?? []), ...cells]);
    }
  }
  // Devices choose their filters, and must not make the index grow by them.
  return [...bySource.values()].map(({ table, cells, isOfRules }) => ({
    table,
    cells,
    indexedBy: cells && isOfRules ? [...cells.keys()] : [WHOLE_TABLE],
  }));
}

/** Whether a column's text in the log is the identity of its field's value. */
export function printsAsIdentity({ field, type }: Column): boolean {
  if (field.kind === 'integer' || field.kind === 'bigint') return isInteger(type);
  return field.kind === 'uuid' ? type.name === 'uuid' : field.kind === 'text';
}

/** The log leaves out a text of over 128 bytes, in an encoding that may take four for a character. */
function mayBeUnrecorded(text: string): boolean {
  return text.length > (/^[ -~]*$/.test(text) ? 128 : 32);
}
