import type { Db } from '../connections/db';
import { queryCatalog } from './catalog-query';

/** A foreign key, as the table that holds it sees it. */
export interface ForeignKey {
  readonly name: string;
  /** The oid of the table that it refers to. */
  readonly target: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly onDelete: 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';
  /** The columns that `set null` clears: all of `from`, unless the key lists some. */
  readonly cleared: readonly string[];
}

/** SQL for the names of the columns whose numbers are in the array `numbers`, in its order. */
export function columnNames(table: string, numbers: string): string {
  return `ARRAY(SELECT attname FROM unnest(${numbers}) WITH ORDINALITY u(number, position)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY position)`;
}

/** SQL for the {@link ForeignKey}s of the table with the oid `table`, as an array of JSON. */
export function foreignKeysSql(table: string): string {
  // PostgreSQL 14 lacks confdelsetcols, hence the look through JSON.
  const listed = `translate(to_jsonb(k) ->> 'confdelsetcols', '[]', '{}')::int2[]`;
  // A foreign key to a partitioned table has a copy for each partition, which conparentid marks.
  return `ARRAY(SELECT json_build_object('name', conname, 'target', confrelid::text,
      'from', ${columnNames('conrelid', 'conkey')}, 'to', ${columnNames('confrelid', 'confkey')},
      'onDelete', CASE confdeltype WHEN 'c' THEN 'cascade' WHEN 'n' THEN 'set null' WHEN 'd' THEN 'set default'
        WHEN 'r' THEN 'restrict' ELSE 'no action' END,
      'cleared', ${columnNames('conrelid', `coalesce(${listed}, conkey)`)})
    FROM pg_constraint k WHERE conrelid = ${table} AND contype = 'f' AND conparentid = 0 ORDER BY conkey, conname)`;
}

/** The oid and the foreign keys of each of these tables, by its quoted name. */
export async function readForeignKeys(
  db: Db,
  names: readonly string[],
): Promise<Map<string, { oid: string; keys: ForeignKey[] }>> {
  const rows = await queryCatalog<[string, string, string]>(
    db,
    `SELECT name, to_regclass(name)::oid, to_json(${foreignKeysSql('to_regclass(name)')}) FROM unnest($1::text[]) name`,
    [names],
  );
  return new Map(rows.map(([name, oid, keys]) => [name, { oid, keys: JSON.parse(keys) as ForeignKey[] }]));
}

/**
 * The `onDelete` that says what `key` does, if one does. A device clears just the nullable fields of a link, so the key
 * must clear just those.
 */
export function onDeleteOf(
  { onDelete, from, cleared }: ForeignKey,
  isNullable: (column: string) => boolean,
): 'cascade' | 'set null' | undefined {
  if (onDelete === 'cascade') return onDelete;
  return onDelete === 'set null' && from.every((column) => isNullable(column) === cleared.includes(column))
    ? onDelete
    : undefined;
}
