// The floor: the least that Fastify and pg can do to carry the same writes to the same devices by long polling.
// It has receipts and signed cursors, and loses no update. It has no rules, ranges, conflicts or compression.
import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import Fastify from 'fastify';
import pg from 'pg';
import { authenticate } from './app.js';
import { HASHED_ROW, INSTALL, Log } from './floor-log.js';
import { POOL_SIZE, serve } from './serve.js';

const POLL_MS = 10;

const FIRST_PAGE = `
  SELECT pg_current_snapshot()::text AS snapshot, json_build_array(created_at, id) AS through, ${HASHED_ROW} AS text
  FROM tasks t WHERE team = $1 AND status = 'open' ORDER BY created_at DESC, id LIMIT $2`;
const UPDATE = 'UPDATE tasks t SET revision = $3 WHERE id = $1 AND team = $2 RETURNING to_json(t)::text AS row';
const ADD_RECEIPT = `INSERT INTO floor.receipts (user_id, write_id, outcome) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`;
const READ_RECEIPT = 'SELECT outcome FROM floor.receipts WHERE user_id = $1 AND write_id = $2';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: POOL_SIZE });
// Polls keep a connection, so that they never wait behind pushes.
const poller = await pool.connect();
if (!(await poller.query(`SELECT to_regnamespace('floor') AS found`)).rows[0].found) await poller.query(INSTALL);
const [{ secret }] = (await poller.query('SELECT secret FROM floor.secret')).rows;

const counters = {
  pulls_total: 0,
  pull_wakes_total: 0,
  pull_snapshots_total: 0,
  reconciliations_total: 0,
  held_pulls: 0,
};
const log = new Log();
/** By team, a function for each held pull, which answers it if there is news. */
const held = new Map();

const sign = (user, snapshot) =>
  `${snapshot}.${createHmac('sha256', secret).update(`${user.id}/${snapshot}`).digest('base64url').slice(0, 20)}`;

function send(reply, properties) {
  reply.type('application/json').send(`{"protocol":1,"time":${Date.now()},${properties}}`);
}

function sendRows(reply, user, snapshot, rows, through) {
  const end = through ? `,"through":${JSON.stringify(through)}` : '';
  const range = rows.length ? `{"index":0,"nodes":[{"put":[${rows.join()}]}]${end}}` : '';
  send(reply, `"cursor":"${sign(user, snapshot)}","epoch":"floor","ranges":[${range}],"receipts":[],"touched":[]`);
}

async function sendFirstPage(reply, user, size) {
  counters.pull_snapshots_total++;
  const { rows } = await pool.query(FIRST_PAGE, [user.team, size]);
  const { snapshot, through } = rows.at(-1);
  const texts = rows.map(({ text }) => text);
  sendRows(reply, user, snapshot, texts, through);
}

function pull(request, reply) {
  const user = authenticate(request);
  const { cursor, waitMs, ranges } = request.body;
  counters.pulls_total++;
  if (!cursor) return void sendFirstPage(reply, user, ranges[0].fetch).catch((error) => reply.send(error));
  const since = cursor.slice(0, cursor.indexOf('.'));
  if (cursor !== sign(user, since)) throw new Error('The cursor is not for this user.');
  // With no news the cursor stays: that of a first page may be ahead of the last poll.
  const answer = (rows) => sendRows(reply, user, rows.length ? log.snapshot : since, rows);
  const missed = log.rowsSince(user.team, since);
  if (missed.length || !waitMs) return answer(missed);

  if (!held.has(user.team)) held.set(user.team, new Set());
  const release = () => {
    if (held.get(user.team).delete(wake)) counters.held_pulls--;
    clearTimeout(timer);
  };
  const wake = () => {
    const rows = log.rowsSince(user.team, since);
    if (!rows.length) return;
    counters.pull_wakes_total++;
    release();
    answer(rows);
  };
  const timer = setTimeout(() => {
    release();
    answer([]);
  }, waitMs);
  held.get(user.team).add(wake);
  counters.held_pulls++;
  reply.raw.on('close', release);
}

async function push(request, reply) {
  const user = authenticate(request);
  const [{ id, operations }] = request.body.writes;
  const [{ key, data }] = operations;
  const client = await pool.connect();
  try {
    await client.query('BEGIN');
    const [{ row }] = (await client.query(UPDATE, [key, user.team, data.revision])).rows;
    const outcome = `{"id":"${id}","rows":[["tasks","${key}",${row}]]}`;
    const isNew = (await client.query(ADD_RECEIPT, [user.id, id, outcome])).rowCount > 0;
    await client.query(isNew ? 'COMMIT' : 'ROLLBACK');
    const receipt = isNew ? outcome : (await client.query(READ_RECEIPT, [user.id, id])).rows[0].outcome;
    send(reply, `"receipts":[${receipt}]`);
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  } finally {
    client.release();
  }
  return reply;
}

await log.poll(poller);
await serve(Fastify().post('/pull', pull).post('/push', push), () => counters);
for (;;) {
  const nextPoll = sleep(POLL_MS);
  for (const team of await log.poll(poller)) for (const wake of held.get(team) ?? []) wake();
  await nextPoll;
}
