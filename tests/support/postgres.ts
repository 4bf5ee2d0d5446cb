import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { Sequelize } from 'sequelize';
import { inject, onTestFinished } from 'vitest';

export interface TestDatabase {
  url: string;
  sequelize: Sequelize;
  /** Runs plain SQL outside Sequelize and gives the rows. Without `params`, `text` may hold several statements. */
  sql<Row = any>(text: string, params?: unknown[]): Promise<Row[]>;
  /** A connection of its own, for a transaction that stays open. `drop` closes it. */
  connect(): Promise<pg.Client>;
  drop(): Promise<void>;
}

/** An empty database that is dropped when the current test ends. */
export async function freshDatabase(): Promise<TestDatabase> {
  const database = await createDatabase();
  onTestFinished(() => database.drop());
  return database;
}

/** An empty database that the caller drops: for `beforeAll`, where a file's tests share one. */
export async function createDatabase(): Promise<TestDatabase> {
  const name = `test_${randomBytes(8).toString('hex')}`;
  await administer(`CREATE DATABASE ${name}`);
  const url = new URL(`/${name}`, inject('postgresUrl')).href;
  const sequelize = new Sequelize(url, { logging: false });
  const pool = new pg.Pool({ connectionString: url, max: 4 }).on('error', ignoreLostConnection);
  const connections: pg.Client[] = [];
  let dropped: Promise<void> | undefined;

  async function drop() {
    await Promise.all(connections.map((connection) => connection.end()));
    await Promise.all([sequelize.close(), pool.end()]);
    await administer(`DROP DATABASE ${name} WITH (FORCE)`);
  }

  return {
    url,
    sequelize,
    async sql(text, params) {
      const results = [await pool.query(text, params)].flat();
      return results.at(-1)?.rows ?? [];
    },
    async connect() {
      const connection = new pg.Client(url).on('error', ignoreLostConnection);
      await connection.connect();
      connections.push(connection);
      return connection;
    },
    drop: () => (dropped ??= drop()),
  };
}

async function administer(statement: string) {
  const admin = new pg.Client(inject('postgresUrl'));
  await admin.connect();
  await admin.query(statement).finally(() => admin.end());
}

// Dropping a database ends its idle connections. A query that is under way still rejects.
function ignoreLostConnection() {}
