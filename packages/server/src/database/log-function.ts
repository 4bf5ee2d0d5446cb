import { createHash } from 'node:crypto';
import { imageSql, shortCellSql, UNKNOWN_SQL, type LoggedColumns, type Recording } from '../sql/images';
import { identifier, literal } from '../sql/quote';
import { dollarQuoted } from './catalog-query';

/** A statement that changes more rows than this is logged without them, and the devices that it may concern reconcile. */
const MAX_LOGGED_ROWS = 5000;

/** Puts a trigger's entries after, and apart from, those that the log's own sequence numbers, as release 1's are. */
const FIRST_ID = 2n ** 62n;

/** Raise it with each change to the function's body, so that an older release leaves a newer one's functions alone. */
export const FUNCTION_FORMAT = 2;

/** A function's comment. Release 1 knows no `format`, and replaces a function only if it needs other `columns`. */
export interface FunctionComment {
  readonly table: string;
  readonly columns: readonly (readonly [name: string, how: Recording])[];
  readonly format?: number;
}

/** Whether the owner of the function `p`, a row of `pg_proc`, may write to the log. */
export const OWNER_CAN_LOG = `(has_schema_privilege(p.proowner, p.pronamespace, 'USAGE') AND has_table_privilege(
  p.proowner, (SELECT oid FROM pg_class WHERE relnamespace = p.pronamespace AND relname = 'changes'), 'INSERT'))`;

/** The name, within the schema `landfall`, of the function that logs the changes of `table`. */
export function logFunctionOf(table: string): string {
  return `log_${createHash('sha256').update(table).digest('hex').slice(0, 24)}`;
}

/** The statements that create or replace the function of `table`. */
export function functionStatements(table: string, columns: LoggedColumns, body: string): string[] {
  const signature = `landfall.${logFunctionOf(table)}()`;
  const comment: FunctionComment = { table, columns: [...columns], format: FUNCTION_FORMAT };
  // It runs as its owner, so that other roles can write to the table without any right on the log.
  const settings = 'SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1';
  return [
    `CREATE OR REPLACE FUNCTION ${signature} RETURNS trigger LANGUAGE plpgsql ${settings} AS ${dollarQuoted(body)}`,
    `REVOKE ALL ON FUNCTION ${signature} FROM PUBLIC`,
    `COMMENT ON FUNCTION ${signature} IS ${literal(JSON.stringify(comment))}`,
  ];
}

/**
 * The body of the function of `table`. Transition tables lack the `virtual` columns, so those are logged as unknown.
 *
 * All that a migration could break is in the inner block. If that fails, or if the trigger has an argument, the entry
 * has no rows and devices reconcile. The block writes nothing, so its subtransaction takes no transaction id.
 * Without the right to write to the log it logs nothing, which `Structure` notices.
 *
 * In place of too many rows it logs their distinct values in the columns that the log's index covers, which name the
 * tenants, but for columns in which values seldom repeat. Those images are fewer than the rows, so they cannot hold a key, and no reader takes them for rows.
 *
 * The entry's id comes from no sequence, since that would change the app's `lastval()`. It is the position in the WAL,
 * which grows with each entry, or the time in microseconds where that cannot be read, as on Aurora.
 */
export function functionBody(table: string, columns: LoggedColumns, virtual: readonly string[]): string {
  // A column that has been dropped or renamed resolves to this outer row, so that the others are still logged.
  const absent = `(SELECT ${[...columns.keys()].map((name) => `${UNKNOWN_SQL} AS ${identifier(name)}`).join(', ')}) landfall_absent`;
  const cells = imageSql(columns, (name) => (virtual.includes(name) ? UNKNOWN_SQL : identifier(name)));
  const images = (rows: string): string => `(
        SELECT count(*) AS size, CASE WHEN count(*) <= ${MAX_LOGGED_ROWS} THEN json_agg(landfall_image.cells)::text END AS images
        FROM ${absent}, LATERAL (
          SELECT ${cells} AS cells FROM ${rows} LIMIT ${MAX_LOGGED_ROWS + 1}
        ) landfall_image
      )`;
  return `
#variable_conflict use_column
DECLARE
  landfall_can_log boolean;
  landfall_id bigint;
  landfall_size integer;
  landfall_before text;
  landfall_after text;
  landfall_columns text := ${literal(JSON.stringify([...columns.keys()]))};
  landfall_name text;
  landfall_names text[];
  landfall_cell text;
  landfall_cells text;
  landfall_repeats boolean;
BEGIN
  BEGIN
    landfall_can_log := has_table_privilege('landfall.changes', 'INSERT');
    IF TG_NARGS > 0 THEN
      NULL;
    ELSIF TG_OP = 'UPDATE' THEN
      SELECT o.size, o.images, n.images INTO landfall_size, landfall_before, landfall_after
      FROM ${images('landfall_old')} o, ${images('landfall_new')} n;
    ELSIF TG_OP = 'INSERT' THEN
      SELECT n.size, n.images INTO landfall_size, landfall_after FROM ${images('landfall_new')} n;
    ELSIF TG_OP = 'DELETE' THEN
      SELECT o.size, o.images INTO landfall_size, landfall_before FROM ${images('landfall_old')} o;
    END IF;
  EXCEPTION WHEN OTHERS THEN
    RAISE LOG 'Landfall could not log the rows of % (SQLSTATE %). Run landfall doctor.', TG_RELID::regclass, SQLSTATE;
  END;
  IF landfall_can_log IS NOT TRUE OR landfall_size = 0 THEN
    RETURN NULL;
  END IF;
  IF landfall_size > ${MAX_LOGGED_ROWS} THEN
    BEGIN
      FOR landfall_name IN
        SELECT name FROM landfall.indexed_columns JOIN pg_attribute ON attrelid = TG_RELID AND attname = name
        WHERE source = ${literal(table)} ORDER BY name
      LOOP
        landfall_cell := replace(${literal(`(${shortCellSql('#')}) COLLATE "C"`)}, '#', quote_ident(landfall_name));
        EXECUTE 'SELECT count(DISTINCT cell) <= ${MAX_LOGGED_ROWS / 2} FROM (SELECT ' || landfall_cell || ' AS cell FROM '
          || CASE TG_OP WHEN 'INSERT' THEN 'landfall_new' ELSE 'landfall_old' END || ' LIMIT ${MAX_LOGGED_ROWS}) sample'
        INTO landfall_repeats;
        IF landfall_repeats THEN
          landfall_names := landfall_names || landfall_name;
          landfall_cells := concat_ws(',', landfall_cells, landfall_cell);
        END IF;
      END LOOP;
      IF landfall_cells IS NOT NULL THEN
        EXECUTE 'SELECT count(*), CASE WHEN count(*) <= ${MAX_LOGGED_ROWS} THEN json_agg(cells)::text END FROM (SELECT DISTINCT * FROM ('
          || concat_ws(' UNION ALL ',
            CASE WHEN TG_OP <> 'INSERT' THEN 'SELECT ARRAY[' || landfall_cells || '] AS cells FROM landfall_old' END,
            CASE WHEN TG_OP <> 'DELETE' THEN 'SELECT ARRAY[' || landfall_cells || '] AS cells FROM landfall_new' END)
          || ') every_row LIMIT ${MAX_LOGGED_ROWS + 1}) tenants'
        INTO landfall_size, landfall_before;
        landfall_columns := to_json(landfall_names)::text;
      END IF;
    EXCEPTION WHEN OTHERS THEN NULL;
    END;
  END IF;
  BEGIN
    landfall_id := pg_current_wal_insert_lsn() - '0/0';
  EXCEPTION WHEN OTHERS THEN
    landfall_id := extract(epoch FROM clock_timestamp()) * 1000000;
  END;
  INSERT INTO landfall.changes (id, size, source, columns, old_rows, new_rows) OVERRIDING SYSTEM VALUE VALUES (
    ${FIRST_ID} + landfall_id, coalesce(landfall_size, 0), ${literal(table)},
    CASE WHEN landfall_size > 0 THEN landfall_columns END, landfall_before, landfall_after
  );
  RETURN NULL;
END
`;
}
