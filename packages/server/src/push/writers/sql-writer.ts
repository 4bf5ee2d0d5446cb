import { keyFields, own, type Json, type PlainKey, type PlainRow } from '@landfall/shared';
import type { Db, TextRow } from '../../connections/db';
import type { ReadAccess } from '../../rules/read-access';
import { FilterSql } from '../../sql/filter';
import { identifier } from '../../sql/quote';
import { hasKey, keyJson } from '../../sql/rows';
import { Statement } from '../../sql/statement';
import { input } from '../../sql/values';
import type { Column, Table } from '../../tables/tables';
import { parseKeyJson, type Action, type TableWriter } from './action';

/** Wants more of each row that is inserted or updated than its key. */
export interface Returning {
  /** SQL for some texts about the row `r`. */
  cells(statement: Statement): string[];
  note(cells: TextRow): void;
}

/** Writes many rows in one statement. It serves the collections that have no model of the app's. */
export function sqlWriter(db: Db, { unrestricted }: ReadAccess, table: Table, more?: Returning): TableWriter {
  const { collection } = table;
  const given = (values: PlainRow): Column[] =>
    table.columns.filter(({ field }) => own(values, field.name) !== undefined);
  const returning = (statement: Statement, ...own: string[]): string =>
    `RETURNING ${[keyJson(unrestricted.tables, collection, 'r'), ...own, ...(more?.cells(statement) ?? [])].join(', ')}`;
  return {
    async create(actions) {
      // An absent value and a null are the same where the column has no default, which lets more rows share a statement.
      const columnsOf = ({ values }: Action): Column[] =>
        table.columns.filter(
          ({ field, hasDefault, notNull }) => own(values, field.name) !== undefined || !(hasDefault || notNull),
        );
      const keys: PlainKey[] = [];
      for (const { columns, rows } of runsOf(actions, columnsOf)) {
        const names = columns.map(({ name }) => identifier(name)).join(', ');
        const statement = new Statement();
        const records = rows.map((action) => action.values);
        const { source, values } = recordset(columns, statement.param(toRecords(columns, records), 'json'));
        const inserted = await statement.run(
          db,
          `INSERT INTO ${table.name} AS r ${names && `(${names})`} SELECT ${values.join(', ')} FROM ${source} ${returning(statement)}`,
        );
        if (inserted.length < rows.length) throw new Error('A trigger skipped the insert.');
        for (const [json, ...cells] of inserted) {
          keys.push(parseKeyJson(json!));
          more?.note(cells);
        }
      }
      return keys;
    },

    async update(actions) {
      const key = collection.key.map((field) => unrestricted.tables.column(field));
      const keys = new Map<Action, PlainKey>();
      for (const { columns, rows } of runsOf(actions, ({ values }) => given(values))) {
        if (!columns.length) continue;
        const all = [...columns, ...key];
        const statement = new Statement();
        const records = rows.map((action) => ({ ...action.values, ...keyFields(collection, action.key) }));
        const { source, values } = recordset(all, statement.param(toRecords(all, records), 'json'));
        const pairs = all.map(({ name }, i) => `${identifier(name)} = ${values[i]}`);
        const matching = pairs.slice(columns.length).map((pair) => `r.${pair}`);
        // PostgreSQL refuses RETURNING where a rule rewrites the statement.
        const updated = await statement.run(
          db,
          `UPDATE ${table.name} r SET ${pairs.slice(0, columns.length).join(', ')} FROM ${source}
           WHERE ${matching.join(' AND ')} ${table.hasRewriteRules ? '' : returning(statement, 'v.ordinality')}`,
        );
        for (const [json, position, ...cells] of updated) {
          const action = rows[Number(position) - 1]!;
          if (keys.has(action)) throw new Error(`One key of ${collection.name} matches several rows.`);
          keys.set(action, parseKeyJson(json!));
          more?.note(cells);
        }
      }
      return actions.map((action) => keys.get(action));
    },

    async delete(actions) {
      const sql = new FilterSql(unrestricted);
      await sql.statement.run(
        db,
        `DELETE FROM ${table.name} r WHERE ${hasKey(
          sql,
          collection,
          'r',
          actions.map(({ key }) => key),
        )}`,
      );
    },
  };
}

/** Rows as the parameter of a `json_to_recordset` whose columns are `c0`, `c1` and so on. */
export function toRecords(columns: readonly Column[], rows: readonly PlainRow[]): string {
  const names = columns.map((_, i) => `c${i}`);
  const records = rows.map((row) => {
    const record: Record<string, Json> = {};
    columns.forEach(({ field }, i) => (record[names[i]!] = input(field, own(row, field.name) ?? null)));
    return record;
  });
  return JSON.stringify(records);
}

/**
 * Reads the rows that `json` holds. The types carry no length, so that the column's own check applies
 * instead of a cast that cuts the value short.
 */
export function recordset(columns: readonly Column[], json = '$1'): { source: string; values: string[] } {
  const definitions = columns.map(({ type }, i) => `c${i} ${type.cast}`).join(', ');
  return {
    source: `ROWS FROM (json_to_recordset(${json}) AS (${definitions || 'c0 text'})) WITH ORDINALITY v`,
    values: columns.map(({ field, notNull }, i) =>
      field.kind === 'json' && notNull ? `coalesce(v.c${i}, 'null')` : `v.c${i}`,
    ),
  };
}

/** Splits actions, in order, into runs that write the same columns. */
function runsOf(
  actions: readonly Action[],
  columnsOf: (action: Action) => Column[],
): { columns: Column[]; rows: Action[] }[] {
  const runs: { columns: Column[]; rows: Action[] }[] = [];
  for (const action of actions) {
    const columns = columnsOf(action);
    const run = runs.at(-1);
    if (run?.columns.length === columns.length && run.columns.every((column, i) => column === columns[i]))
      run.rows.push(action);
    else runs.push({ columns, rows: [action] });
  }
  return runs;
}
