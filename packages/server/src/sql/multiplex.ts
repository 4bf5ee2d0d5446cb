import type { Db } from '../connections/db';

type Row = readonly (string | null)[];

/** The rows for one list of values, and the time that PostgreSQL took for them. */
export interface ListResult {
  readonly rows: Row[];
  ms: number;
}

/** A parameter, or a quoted name or text, in which what looks like one is none. */
const PARAMETER = /"[^"]*"|E'(?:[^'\\]|\\[^]|'')*'|'[^']*'|\$(\d+)/g;

/** PostgreSQL takes 65,535 values in a statement, but is slow to plan that many. */
const MAX_VALUES = 1000;

/** How many lists of values such as this one {@link multiplex} takes. */
export function mostLists(values: readonly unknown[]): number {
  return Math.max(1, Math.floor(MAX_VALUES / values.length));
}

/**
 * Runs a SELECT for each list of values, in one statement that PostgreSQL plans once, and gives each list's result.
 * A value that all lists share stays a parameter, so that the planner can still go by it.
 */
export async function multiplex(
  db: Db,
  text: string,
  types: readonly string[],
  lists: readonly (readonly unknown[])[],
): Promise<ListResult[]> {
  const first = lists[0]!;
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
  // The lists refer to the first clock only so that it is read before them, once planning is over.
  const rows = await db.query<Row>(
    `SELECT landfall_given.column1, extract(epoch FROM clock_timestamp() - landfall_start.time) * 1000, found.*
     FROM (SELECT clock_timestamp() AS time OFFSET 0) landfall_start CROSS JOIN LATERAL (
       SELECT * FROM (VALUES ${given.join()}) given WHERE landfall_start.time IS NOT NULL OFFSET 0
     ) landfall_given LEFT JOIN LATERAL (SELECT true, * FROM (${inner}) found OFFSET 0) found ON true`,
    values,
  );
  const results = lists.map((): ListResult => ({ rows: [], ms: 0 }));
  let lastMs = 0;
  for (const [n, elapsedMs, isFound, ...cells] of rows) {
    const result = results[Number(n)]!;
    if (isFound) result.rows.push(cells);
    result.ms += Number(elapsedMs) - lastMs;
    lastMs = Number(elapsedMs);
  }
  return results;
}
