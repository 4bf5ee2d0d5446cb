import type { FieldModel } from '@landfall/shared';
import type { Db } from '../connections/db';
import { identifier } from '../sql/quote';
import type { Table, Tables } from '../tables/tables';
import type { CatalogTable } from './catalog';
import { queryCatalog, TABLE_TREE } from './catalog-query';
import { checkDeletes } from './delete-checks';
import { describe } from './describe';
import { migrationStatements, type Installation } from './install';
import { logFunctionOf } from './log-function';
import { policyWarning } from './policies';
import { trialFaultsOf, trialStatement } from './trial';
import { planTriggers, TRIGGER_NAMES } from './triggers';
import { humanOrderWarning, OUTSIDE_PARENTS, outsideParentWarning } from './warnings';

/** What a look at the database found. */
export interface Diagnosis {
  /** What keeps the plugin from starting, or changes from being logged, or makes devices show what is not so. */
  readonly problems: readonly string[];
  /** What works, but slowly or not for every row. */
  readonly warnings: readonly string[];
  /** The size of the log and the receipts, once they are installed. */
  readonly sizes: readonly string[];
}

const MIGRATE = 'Run landfall migrate.';

/** Sets the database against a schema. It changes nothing. `tryPull` gives what would fail a pull. */
export async function diagnose(
  db: Db,
  { schema, models }: Installation,
  tryPull: (db: Db, tables: Tables) => Promise<string[]>,
): Promise<Diagnosis> {
  const { tables, drift, catalog } = await describe(db, schema, models);
  const isInstalled = !(await migrationStatements(db)).length;
  const pullFaults = isInstalled ? await tryPull(db, tables) : [];
  const problems = [...drift, ...pullFaults];
  if (isInstalled) problems.push(...(await triggerProblems(db, tables)));
  else problems.push(`Landfall's own tables are missing or out of date. ${MIGRATE}`);
  // Functions of an older release are tried too, and so are those of tables with drift: they may fail the app's writes.
  problems.push(
    ...(await trialProblems(
      db,
      [...catalog.tables.values()].map(({ name }) => name),
    )),
  );
  const links = (await queryCatalog(db, `${TABLE_TREE} ${OUTSIDE_PARENTS}`, [tables.names])).map(([, link]) => link!);
  const warnings = [policyWarning(tables.all), humanOrderWarning(tables), outsideParentWarning(links)].flatMap(
    (warning) => warning ?? [],
  );
  const deletes = await checkDeletes(db, tables);
  problems.push(...deletes.problems);
  warnings.push(...deletes.warnings);
  const indexed = await db.query(LEADING_COLUMNS, [tables.names]);
  const found = new Map([...catalog.tables.values()].map((table) => [table.name, table]));
  for (const table of tables.all) {
    const leading = indexed.flatMap(([name, column]) => (name === table.name ? [column!] : []));
    warnings.push(...missingIndexes(tables, table, leading), ...looseColumns(table, found.get(table.name)!));
  }
  // A table with drift is not among `tables`, and would pass for one that is no longer synced.
  if (!drift.length) warnings.push(...(await leftovers(db, tables)));
  return {
    problems,
    warnings: [...new Set(warnings)],
    sizes: isInstalled && !pullFaults.length ? await sizes(db) : [],
  };
}

async function triggerProblems(db: Db, tables: Tables): Promise<string[]> {
  const faults = await queryCatalog(db, FAULTY_TRIGGERS, [tables.names, TRIGGER_NAMES]);
  if (faults.length) return faults.map(([table, triggers]) => `Table ${table} has triggers ${triggers}. ${MIGRATE}`);
  const { statements, steps } = await planTriggers(db, tables);
  return statements.length || steps.length ? [`The triggers are out of date. ${MIGRATE}`] : [];
}

/** The trial needs a database that takes writes, and a role that could have installed the functions. */
async function trialProblems(db: Db, tables: readonly string[]): Promise<string[]> {
  if (!(await db.query(CAN_TRY)).length) return [];
  try {
    await db.query(`BEGIN; SET LOCAL lock_timeout = '5s'; ${trialStatement([...new Set(tables)])}`);
    return [];
  } catch (error) {
    const faults = trialFaultsOf(error);
    if (!faults) throw error;
    return faults.map((fault) => `${fault} ${MIGRATE}`);
  } finally {
    await db.query('ROLLBACK');
  }
}

/** Relations are followed both ways: to include rows, and from a changed row back to the results that it affects. */
function missingIndexes(tables: Tables, table: Table, leading: readonly string[]): string[] {
  const ends: (readonly FieldModel[])[] = [];
  for (const { source, target, links } of tables.all.flatMap(({ collection }) => [...collection.relations.values()])) {
    if (source === table.collection) ends.push(...links.map(({ from }) => from));
    if (target === table.collection) ends.push(...links.map(({ to }) => to));
  }
  return ends
    .filter((fields) => !fields.some(({ column }) => leading.includes(column)))
    .map((fields) => fields.map(({ column }) => identifier(column)).join(', '))
    .map((columns) => `A relation has no index. Run: CREATE INDEX ON ${table.name} (${columns});`);
}

function looseColumns({ name, collection, columns, model }: Table, found: CatalogTable): string[] {
  const warnings: string[] = [];
  for (const column of found.columns) {
    const subject = `Column ${column.name} of table ${name}`;
    const field = columns.find((synced) => synced.name === column.name)?.field;
    if (!field) {
      if (column.notNull && !column.hasDefault && !model)
        warnings.push(`${subject} needs a value but is not in the schema, so devices may be unable to add rows.`);
      continue;
    }
    const declared = `${collection.name}.${field.name}`;
    if (!column.notNull && !field.nullable && field.kind !== 'json')
      warnings.push(`${subject} allows null, but ${declared} is not nullable.`);
    const { values } = field.element ?? field;
    const unknown = (column.type.element ?? column.type).labels?.filter((label) => values && !values.includes(label));
    if (unknown?.length) warnings.push(`${subject} allows ${unknown.join(', ')}, which ${declared} does not list.`);
  }
  return warnings;
}

async function leftovers(db: Db, tables: Tables): Promise<string[]> {
  const unused = await db.query(OTHER_FUNCTIONS, [tables.names.map(logFunctionOf)]);
  return unused.map(
    ([name, logged]) =>
      `Changes of ${logged} are logged, but not for this schema. If no app syncs them, run: DROP FUNCTION landfall.${name}() CASCADE;`,
  );
}

async function sizes(db: Db): Promise<string[]> {
  const [entries, logSize, days, receipts, receiptsSize] = (await db.query(SIZES))[0]!;
  return [
    `Change log: ${entries} entries, ${logSize}${days ? `, the oldest ${days} days old` : ''}.`,
    `Receipts: ${receipts}, ${receiptsSize}.`,
  ];
}

const FAULTY_TRIGGERS = `${TABLE_TREE}
  SELECT table_tree.oid::regclass,
    string_agg(DISTINCT name || CASE WHEN t.oid IS NULL THEN ' missing' WHEN tgenabled = 'O' THEN ' off in replica sessions' ELSE ' disabled' END, ', ')
  FROM table_tree CROSS JOIN unnest($2::text[]) name LEFT JOIN pg_trigger t ON tgrelid = table_tree.oid AND tgname = name
  WHERE t.oid IS NULL OR tgenabled <> 'A' GROUP BY table_tree.oid ORDER BY table_tree.oid`;

const CAN_TRY = `
  SELECT FROM pg_namespace n JOIN pg_class c ON relnamespace = n.oid AND relname = 'changes'
  WHERE nspname = 'landfall' AND current_setting('transaction_read_only') = 'off'
    AND has_schema_privilege(n.oid, 'CREATE') AND has_table_privilege(c.oid, 'SELECT')
    AND NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = n.oid AND NOT has_function_privilege(oid, 'EXECUTE'))`;

const LEADING_COLUMNS = `
  SELECT name, attname FROM unnest($1::text[]) name JOIN pg_index ON indrelid = to_regclass(name)
    JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
  WHERE indisvalid AND indpred IS NULL`;

const OTHER_FUNCTIONS = `
  SELECT proname, string_agg(DISTINCT tgrelid::regclass::text, ', ') FROM pg_proc p JOIN pg_trigger ON tgfoid = p.oid
  WHERE pronamespace = to_regnamespace('landfall') AND starts_with(proname, 'log_') AND proname <> ALL($1::text[])
  GROUP BY proname ORDER BY 2`;

const SIZES = `
  SELECT count(*), pg_size_pretty(pg_total_relation_size('landfall.changes')),
    round(extract(epoch FROM now() - min(logged_at)) / 86400, 1),
    (SELECT count(*) FROM landfall.receipts), pg_size_pretty(pg_total_relation_size('landfall.receipts'))
  FROM landfall.changes`;
