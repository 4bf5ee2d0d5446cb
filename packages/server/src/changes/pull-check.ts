import { isDatabaseDown, isLockFailure, postgresErrorOf, type Db } from '../connections/db';
import type { Tables } from '../tables/tables';
import { readCatalogState } from './catalog-state';
import { LOG_POSITION, toLogPosition } from './cursor';
import { sourcesOf, UNSEEN } from './log';

/**
 * What would fail pulls under this role. It runs their reads of the catalog and of Landfall's tables. Of the app's
 * tables it only asks for the right to read, so that it waits for no lock.
 */
export async function pullProblems(db: Db, tables: Tables): Promise<string[]> {
  const columns = tables.all.flatMap(({ name: table, columns }) => columns.map(({ name }) => [table, name] as const));
  try {
    await readCatalogState(db, tables);
    const { snapshot } = toLogPosition((await db.query(LOG_POSITION))[0]!);
    await db.query(UNSEEN, [snapshot, sourcesOf(tables.all)]);
    await db.query(
      'SELECT FROM landfall.receipts, landfall.real_keys, landfall.indexed_columns, landfall.change_index LIMIT 0',
    );
    const unreadable = await db.query(UNREADABLE, [columns.map(([table]) => table), columns.map(([, name]) => name)]);
    return unreadable.map(([table]) => `Pulls fail, since this role may not read table ${table}. Grant it SELECT.`);
  } catch (error) {
    const cause = postgresErrorOf(error);
    if (!cause || isDatabaseDown(error) || isLockFailure(error)) throw error;
    return [`Pulls fail: ${cause.message}. The server's role must own all that Landfall installed in its schema.`];
  }
}

const UNREADABLE = `
  SELECT DISTINCT name FROM unnest($1::text[], $2::text[]) synced(name, column_name)
  WHERE NOT has_column_privilege(name, column_name, 'SELECT')`;
