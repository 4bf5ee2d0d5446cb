import { own, type CollectionModel, type PlainKey } from '@landfall/shared';
import { dollarQuoted } from '../../database/catalog-query';
import type { Permissions } from '../../rules/permissions';
import { BlockStatement } from '../../sql/block-statement';
import { FilterSql } from '../../sql/filter';
import { identifier, literal } from '../../sql/quote';
import { hasKey } from '../../sql/rows';
import type { Action } from '../writers/action';
import { recordset, toRecords } from '../writers/sql-writer';
import type { Session } from './apply';
import { rowStateCells, toRowState, type RowState } from './row-state';

/**
 * Carries out each action on one row as an UPDATE of its own, and gives the row as each left it. They loop within
 * PostgreSQL, which plans the statements once. As elsewhere, only the UPDATE runs under the app's role.
 */
export async function updateInTurn(
  { db, statements: { roles } }: Pick<Session, 'db' | 'statements'>,
  permissions: Permissions,
  collection: CollectionModel,
  key: PlainKey,
  actions: readonly Action[],
): Promise<RowState[]> {
  const grant = await permissions.write(collection);
  const sql = new FilterSql(permissions.read, new BlockStatement());
  const table = sql.tables.of(collection);
  const isRow = hasKey(new FilterSql(permissions.read.unrestricted, sql.statement), collection, 'r', [key]);
  const cells = rowStateCells(sql, grant, collection);

  /** One statement for each choice of columns, by their positions. */
  const updates = new Map<string, string>();
  const edits = actions.map(({ values }) => {
    const columns = table.columns.filter(({ field }) => own(values, field.name) !== undefined);
    const choice = columns.map((column) => table.columns.indexOf(column)).join();
    if (!updates.has(choice)) {
      const { source, values: given } = recordset(columns, 'landfall_edit -> 1');
      const pairs = columns.map(({ name }, i) => `${identifier(name)} = ${given[i]}`);
      updates.set(
        choice,
        choice ? `UPDATE ${table.name} r SET ${pairs.join(', ')} FROM ${source} WHERE ${isRow}` : 'NULL',
      );
    }
    return `["${choice}",${toRecords(columns, [values])}]`;
  });

  const become = (role?: string): string => (role ? `PERFORM set_config('role', ${literal(role)}, true);` : '');
  const block = `
    #variable_conflict use_column
    DECLARE
      landfall_edit json;
      landfall_row text[];
      landfall_cell text;
      landfall_cells text[] := '{}';
      landfall_result refcursor := 'landfall_result';
    BEGIN
      FOR landfall_edit IN SELECT json_array_elements(${sql.statement.param(`[${edits.join()}]`, 'text')}::json) LOOP
        ${become(roles?.app)}
        CASE landfall_edit ->> 0 ${[...updates].map(([choice, update]) => `WHEN '${choice}' THEN ${update};`).join(' ')} END CASE;
        ${become(roles?.own)}
        SELECT ARRAY[${cells.join(', ')}] INTO STRICT landfall_row FROM ${table.name} r WHERE ${isRow};
        FOREACH landfall_cell IN ARRAY landfall_row LOOP
          landfall_cells := array_append(landfall_cells, landfall_cell);
        END LOOP;
      END LOOP;
      OPEN landfall_result FOR SELECT unnest(landfall_cells);
    END`;
  const found = (await sql.statement.run(db, `DO ${dollarQuoted(block)}; FETCH ALL FROM landfall_result`)).flat();
  return actions.map((_, i) => toRowState(grant, found.slice(i * cells.length, (i + 1) * cells.length)));
}
