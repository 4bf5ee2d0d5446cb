import { invalid, type SchemaModel } from '@landfall/shared';
import type { Sequelize } from 'sequelize';
import { sqlStateOf, withConnection, withTransaction, type Db } from '../sql/connection';
import type { Tables } from '../sql/tables';
import { createTableSql } from './create-table';
import { describe, type AppModels, type Description } from './describe';
import { MIGRATIONS } from './migrations';
import { triggerStatements } from './triggers';

/** What to install. */
export interface Installation {
  readonly schema: SchemaModel;
  readonly models?: AppModels;
  readonly createTables?: boolean;
}

// The advisory lock lets one process install at a time. The time-out keeps the app's own queries from queueing
// behind a trigger that waits for its table.
const BEGIN_INSTALL = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SELECT pg_advisory_xact_lock(hashtextextended('landfall.install', 0)); SET LOCAL lock_timeout = '3s'`;
const LOCK_ATTEMPTS = 10;

/** Brings Landfall's tables and triggers up to date, and gives the schema's tables. Throws on drift. */
export async function install(sequelize: Sequelize, installation: Installation): Promise<Tables> {
  const { schema, models, createTables } = installation;
  const upToDate = await withConnection(sequelize, async (db) => {
    const description = await describe(db, schema, models);
    if (createTables && description.missing.length) return undefined;
    const tables = withoutDrift(description);
    return (await pendingStatements(db, tables)).length ? undefined : tables;
  });
  return (
    upToDate ??
    exclusively(sequelize, async (db) => {
      const { missing } = await describe(db, schema, models);
      for (const { collection, name } of createTables ? missing : []) {
        if (!models?.[collection.name]) await db.query(createTableSql(collection, name));
      }
      if (createTables) await createModelTables(missing, models);
      const tables = withoutDrift(await describe(db, schema, models));
      for (const statement of await pendingStatements(db, tables)) await db.query(statement);
      return tables;
    })
  );
}

/** The statements that {@link install} would run for these tables. */
export async function pendingStatements(db: Db, tables: Tables): Promise<string[]> {
  const [[hasSchema, hasState]] = (await db.query(INSTALLED)) as [[string, string]];
  const version = hasState === 't' ? Number((await db.query('SELECT version FROM landfall.state'))[0]![0]) : 0;
  return [
    // Even with IF NOT EXISTS it would need a right on the database, which the owner of a ready-made schema may lack.
    ...(hasSchema === 't' ? [] : ['CREATE SCHEMA landfall']),
    ...MIGRATIONS.slice(version),
    ...(version < MIGRATIONS.length ? [`UPDATE landfall.state SET version = ${MIGRATIONS.length}`] : []),
    ...(await triggerStatements(db, tables)),
  ];
}

/** Gives triggers to the partitions and tables that have appeared without them. */
export async function addMissingTriggers(sequelize: Sequelize, tables: Tables): Promise<void> {
  await withTransaction(sequelize, BEGIN_INSTALL, async (db) => {
    for (const statement of await triggerStatements(db, tables, true)) await db.query(statement);
  });
}

/** Runs `work` while no other process installs, and again if a busy table made it give way. */
export async function exclusively<T>(sequelize: Sequelize, work: (db: Db) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await withTransaction(sequelize, BEGIN_INSTALL, work);
    } catch (error) {
      const state = sqlStateOf(error);
      if (state === '42501') {
        const remedy = 'The role must own the synced tables, and own the schema landfall or be allowed to create it.';
        throw invalid(`Landfall cannot install its tables and triggers: ${(error as Error).message}. ${remedy}`);
      }
      if (state !== '55P03' && state !== '40P01') throw error;
      if (attempt === LOCK_ATTEMPTS)
        throw invalid('A long transaction keeps Landfall from adding its triggers. End it and try again.');
    }
  }
}

function withoutDrift({ tables, drift }: Description): Tables {
  if (drift.length)
    throw invalid(`The schema does not match the database:\n${drift.map((line) => `- ${line}`).join('\n')}`);
  return tables;
}

/** A model knows more about its table than the schema does. One may refer to another, so each gets several turns. */
async function createModelTables(missing: Description['missing'], models: AppModels = {}): Promise<void> {
  let waiting = missing.flatMap(({ collection }) => models[collection.name] ?? []);
  while (waiting.length) {
    const failures = new Map<(typeof waiting)[number], unknown>();
    for (const model of waiting) await model.sync().catch((error: unknown) => failures.set(model, error));
    if (failures.size === waiting.length) throw failures.values().next().value;
    waiting = [...failures.keys()];
  }
}

const INSTALLED = `
  SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'landfall'),
    EXISTS (SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE nspname = 'landfall' AND relname = 'state')`;
