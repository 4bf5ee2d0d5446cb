import type { Db } from '../connections/db';

type Row = readonly (string | null)[];

/** A parameter, or a quoted name or text, in which what looks like one is none. */
const PARAMETER = /"[^"]*"|E'(?:[^'\\]|\\[^]|'')*'|'[^']*'|\$(\d+)/g;

/** PostgreSQL takes 65,535 values in a statement, but is slow to plan that many. */
const MAX_VALUES = 1000;

/** How many lists of values such as this one {@link multiplex} takes. */
export function mostLists(values: readonly unknown[]): number {
  return Math.max(1, Math.floor(MAX_VALUES / values.length));
}

/**
 * Runs a SELECT for each list of values, in one statement that PostgreSQL plans once, and gives each list's rows.
 * A value that all lists share stays a parameter, so that the planner can still go by it.
 */
export async function multiplex(
  db: Db,
  text: string,
  types: readonly string[],
  lists: readonly (readonly unknown[])[],
): Promise<Row[][]> {
  const first = lists[0]!;
  if (lists.length === 1) return [await db.query(text, first)];
  const values: unknown[] = [];
  const varying: number[] = [];
  const references = first.map((value, i) => {
    const json = JSON.stringify(value);
    if (lists.every((list) => JSON.stringify(list[i]) === json)) return `$${values.push(value)}`;
    return `landfall_given.column${varying.push(i) + 1}`;
  });
  const given = lists.map(
    (list, n) => `(${[n, ...varying.map((i) => `$${values.push(list[i])}::${types[i]}`)].join()})`,
  );
  const inner = text.replace(PARAMETER, (match, number?: string) => (number ? references[Number(number) - 1]! : match));
  const rows = await db.query(
    `SELECT landfall_given.column1, found.* FROM (VALUES ${given.join()}) landfall_given,
     LATERAL (SELECT * FROM (${inner}) found OFFSET 0) found`,
    values,
  );
  const results = lists.map((): Row[] => []);
  for (const [n, ...cells] of rows) results[Number(n)]!.push(cells);
  return results;
}
