// Reads the changes to some slices from the log's table, for a cursor that is older than what the process remembers.
import type { Db } from '../connections/db';
import { Statement } from '../sql/statement';
import type { Tables } from '../tables/tables';
import type { LogPosition } from './cursor';
import { entriesSql, toChanges, toEntries, unseenSql, type Changes } from './log';
import { cellIndexSql, readIndexedColumns, tableSlicesOf, topicSql, type TableSlice } from './log-index';
import type { Slices } from './slice';
import { distance, earliest, includes } from './snapshot';

/** Rather than look through more entries than this that the index lacks, a device reconciles. */
const MAX_SCANNED = 250_000;

/** Up to so many values are looked for in an entry's text, which is much faster than parsing it. */
const MAX_SEARCHED = 16;

/** What happened in the slices between `since` and `position`, which is that of `db`'s transaction. */
export async function readSlices(
  db: Db,
  tables: Tables,
  since: string,
  position: LogPosition,
  slices: Slices,
): Promise<Changes> {
  const wanted = [...slices.keys()].map((collection) => tables.of(collection));
  const parts = tableSlicesOf(tables, slices);
  if (!parts.length) return toChanges(wanted, [], slices);
  const indexed = await indexedThrough(db, parts, since);
  if (await areTooMany(db, indexed ?? since, position)) return toChanges(wanted, undefined);

  const statement = new Statement();
  const cursor = statement.param(since, 'pg_snapshot');
  const tests = parts.map((part, i) => testsOf(statement, part, i));
  const mayConcern = `(${tests.map(({ ofEntry }) => ofEntry).join(' OR ')})`;
  let entries = unseenSql(cursor, mayConcern);
  if (indexed) {
    const through = statement.param(indexed, 'pg_snapshot');
    const isUnseen = `NOT pg_visible_in_snapshot(xid, ${cursor})`;
    const listed = `SELECT xid FROM landfall.change_index WHERE topic = ANY(${topicsOf(statement, parts)})
      AND xid >= pg_snapshot_xmin(${cursor}) AND ${isUnseen} AND pg_visible_in_snapshot(xid, ${through})`;
    entries = `${unseenSql(through, `${isUnseen} AND ${mayConcern}`)}
      UNION ALL SELECT * FROM landfall.changes WHERE xid = ANY(ARRAY(${listed} LIMIT ${MAX_SCANNED + 1})) AND ${mayConcern}
      UNION ALL SELECT 0, '0', now(), 0, source, NULL, NULL, NULL FROM unnest(ARRAY[${tests.map(({ source }) => source).join()}]) source
      WHERE EXISTS (${listed} OFFSET ${MAX_SCANNED})`;
  }
  const kept = (rows: string): string => `LATERAL (
    SELECT count(*) AS size, json_agg(image)::text AS images FROM json_array_elements(${rows}::json) image
    WHERE ${tests.map(({ ofImage }) => ofImage).join(' OR ')})`;
  const [row] = await statement.run(
    db,
    entriesSql(`
      SELECT id, xid, source, columns, greatest(o.size, n.size) AS size, o.images AS old_rows, n.images AS new_rows
      FROM (SELECT ${['*', ...tests.flatMap(({ indexes }) => indexes)].join()} FROM (${entries}) found OFFSET 0) found,
        ${kept('old_rows')} o, ${kept('new_rows')} n
      WHERE coalesce(old_rows, new_rows) IS NULL OR o.size + n.size > 0`),
  );
  return toChanges(wanted, toEntries(row![0]), slices);
}

/** The transactions in between may be those of other tables and databases, so where they are many, entries are counted. */
async function areTooMany(db: Db, since: string, { snapshot }: LogPosition): Promise<boolean> {
  if (distance(since, snapshot) <= MAX_SCANNED) return false;
  const beyond = `SELECT FROM (${unseenSql('$1::pg_snapshot', 'true')} OFFSET ${MAX_SCANNED} LIMIT 1) entries`;
  return (await db.query(beyond, [since])).length > 0;
}

/** The snapshot up to which the index lists every entry of the parts since `since`, if that is a later one. */
async function indexedThrough(db: Db, parts: readonly TableSlice[], since: string): Promise<string | undefined> {
  const columns = await readIndexedColumns(db);
  let through = columns[0]?.through;
  for (const { table, indexedBy } of parts) {
    for (const wanted of indexedBy) {
      const column = columns.find(({ source, name }) => source === table.name && name === wanted);
      if (!column || !includes(since, column.since)) return undefined;
      through = earliest(through!, column.through);
    }
  }
  return through && distance(since, through) > 0 ? through : undefined;
}

/** SQL for the array of the index's keys under which the parts' entries are listed. */
function topicsOf(statement: Statement, parts: readonly TableSlice[]): string {
  const topics = parts.flatMap(({ table, cells, indexedBy }) =>
    indexedBy.flatMap((name) => [null, ...(cells?.get(name) ?? [])].map((cell) => [table.name, name, cell])),
  );
  const lists = [0, 1, 2].map((i) =>
    statement.param(
      topics.map((topic) => topic[i]),
      'text[]',
    ),
  );
  return `ARRAY(SELECT ${topicSql('s', 'n', 'c')} FROM unnest(${lists.join()}) wanted(s, n, c))`;
}

/** SQL that tells whether an entry may have, and whether its `image` is, a version of a row of the part. */
function testsOf(
  statement: Statement,
  { table, cells }: TableSlice,
  number: number,
): { source: string; ofEntry: string; ofImage: string; indexes: string[] } {
  const source = statement.param(table.name, 'text');
  const isOwn = `source = ${source}`;
  if (!cells) return { source, ofEntry: isOwn, ofImage: isOwn, indexes: [] };
  const [ofEntry, ofImage, indexes] = [['coalesce(old_rows, new_rows) IS NULL'], ['false'], [] as string[]];
  for (const [column, values] of cells) {
    const [name, index] = [statement.param(column, 'text'), `index_${number}_${indexes.length}`];
    indexes.push(`CASE WHEN ${isOwn} THEN ${cellIndexSql(name)} END AS ${index}`);
    ofImage.push(`${index} IS NULL OR image ->> ${index} = ANY(${statement.param(values, 'text[]')})`);
    ofEntry.push(values.length > MAX_SEARCHED ? 'true' : `strpos(columns, (SELECT to_json(${name})::text)) = 0`);
    for (const value of values.length > MAX_SEARCHED ? [] : values) {
      const quoted = `(SELECT to_json(${statement.param(value, 'text')})::text)`;
      ofEntry.push(`strpos(old_rows, ${quoted}) > 0 OR strpos(new_rows, ${quoted}) > 0`);
    }
  }
  const within = (tests: string[]): string => `${isOwn} AND (${tests.join(' OR ')})`;
  return { source, ofEntry: within(ofEntry), ofImage: within(ofImage), indexes };
}
