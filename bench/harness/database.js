import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { FIELDS } from '../rows.js';

const TABLE = `CREATE TABLE tasks (
  id uuid NOT NULL, status text NOT NULL, title text NOT NULL, notes text NOT NULL,
  "ownerId" integer NOT NULL, "createdAt" timestamptz NOT NULL
)`;

// The index that docs/queries.md advises for the query.
const INDEXES = `ALTER TABLE tasks ADD PRIMARY KEY (id); CREATE INDEX ON tasks (status, "createdAt" DESC, id)`;

const ROW = `id, status, title, notes, "ownerId",
  to_char("createdAt" AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS "createdAt"`;

const GIVEN = 'json_populate_recordset(null::tasks, $1)';

async function connect(url) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

/** A new database with the table of tasks, which `fill` fills before it is indexed. */
export async function createTasks(postgresUrl, fill) {
  const name = `bench_${randomBytes(6).toString('hex')}`;
  const url = new URL(`/${name}`, postgresUrl).href;
  const admin = await connect(postgresUrl);
  await admin.query(`CREATE DATABASE ${name}`);
  const client = await connect(url);
  const assignments = FIELDS.slice(1).map((field) => `"${field}" = given."${field}"`);
  const tasks = {
    url,
    sql: (text) => client.query(text),
    put: (rows) => client.query(`INSERT INTO tasks SELECT * FROM ${GIVEN}`, [JSON.stringify(rows)]),
    update: (rows) =>
      client.query(`UPDATE tasks SET ${assignments} FROM ${GIVEN} given WHERE tasks.id = given.id`, [
        JSON.stringify(rows),
      ]),
    select: async (clauses = '') => (await client.query(`SELECT ${ROW} FROM tasks ${clauses}`)).rows,
    async drop() {
      await client.end();
      await admin.query(`DROP DATABASE ${name} WITH (FORCE)`);
      await admin.end();
    },
  };
  await client.query(TABLE);
  await fill(tasks);
  for (const statement of [INDEXES, 'VACUUM ANALYZE tasks', 'CHECKPOINT']) await client.query(statement);
  return tasks;
}
