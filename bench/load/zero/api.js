// The app's own server. Zero asks it what a query means for a user, and hands it each write to commit.
import * as zero from '@rocicorp/zero';
import { handleMutateRequest, handleQueryRequest } from '@rocicorp/zero/server';
import { zeroNodePg } from '@rocicorp/zero/server/adapters/pg';
import Fastify from 'fastify';
import pg from 'pg';
import { authenticate, PAGE_ROWS } from '../app.js';
import { COLUMNS, MUTATOR_NAME, QUERY_NAME } from './table.js';

const columns = Object.fromEntries(Object.entries(COLUMNS).map(([name, type]) => [name, zero[type]()]));
columns.private_to = columns.private_to.optional();
const schema = zero.createSchema({ tables: [zero.table('tasks').columns(columns).primaryKey('id')] });
const { tasks } = zero.createBuilder(schema);
const dbProvider = zeroNodePg(schema, new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 }));

/** The read rule is the condition on the team, which comes from the token and not from the client. */
function queryFor({ team }, name) {
  if (name !== QUERY_NAME) throw new Error(`Unknown query ${name}.`);
  return tasks.where('team', team).where('status', 'open').orderBy('created_at', 'desc').limit(PAGE_ROWS);
}

/** One statement checks the write rule and writes. A mutator shared with clients would read the row first. */
async function mutate({ team }, transaction, name, { id, revision }) {
  if (name !== MUTATOR_NAME) throw new Error(`Unknown mutator ${name}.`);
  const update = 'UPDATE tasks SET revision = $1 WHERE id = $2 AND team = $3 RETURNING id';
  const rows = await transaction.dbTransaction.query(update, [revision, id, team]);
  if (!rows.length) throw new Error(`Team ${team} has no task ${id}.`);
}

const app = Fastify();
app.post('/query', ({ headers, query, body }) => {
  const user = authenticate({ headers });
  const handler = (name) => queryFor(user, name);
  return handleQueryRequest({ schema, handler, query, body, userID: user.id, logLevel: 'warn' });
});
app.post('/mutate', ({ headers, query, body }) => {
  const user = authenticate({ headers });
  const handler = (transact) => transact((transaction, name, args) => mutate(user, transaction, name, args));
  return handleMutateRequest({ dbProvider, handler, query, body, userID: user.id, logLevel: 'warn' });
});
await app.listen({ host: '127.0.0.1', port: 0 });
process.send({ port: app.server.address().port });
