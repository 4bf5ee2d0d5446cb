import { defineSchema, field, many } from 'landfall';
import { describe, expect, onTestFinished, test } from 'vitest';
import { caller, envelope } from '../access/support';
import { databaseWithPlainRole } from '../operations/notes';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { call, sessions, untilWaitingForLock } from './tickets';

const forum = defineSchema({
  version: 1,
  collections: {
    rooms: { fields: { id: field.integer(), topic: field.text() }, relations: { bans: many('bans', { id: 'room' }) } },
    bans: { fields: { id: field.integer(), room: field.integer(), person: field.text().nullable() } },
    news: { fields: { id: field.integer() } },
  },
});

const COLUMNS = '(id int NOT NULL, room int NOT NULL, person text, PRIMARY KEY (id))';
const ddl = (bans = `CREATE TABLE bans ${COLUMNS}`) => `
  CREATE TABLE rooms (id int PRIMARY KEY, topic text NOT NULL); CREATE TABLE news (id int PRIMARY KEY); ${bans};
  INSERT INTO rooms VALUES (1, 'SECRET'), (2, 'open'); INSERT INTO bans VALUES (1, 1, 'ada'); INSERT INTO news VALUES (1)`;
const rules = { rooms: { read: ({ id }: any) => ({ bans: { none: { person: id } } }) }, news: { read: true } };
const mutators = {
  topics: async (tx: any) => (await tx.collection('rooms').query().get()).rows.map((row: any) => row.topic),
};

const PARTITIONED = `CREATE TABLE bans ${COLUMNS} PARTITION BY RANGE (id); CREATE TABLE part PARTITION OF bans DEFAULT`;

describe.each([
  ['a change of type', 'ALTER TABLE bans ALTER id TYPE bigint'],
  ['TRUNCATE and a refill', `TRUNCATE bans; INSERT INTO bans VALUES (1, 1, 'ada')`],
  [
    'a swap for a copy',
    `CREATE TABLE copy ${COLUMNS}; INSERT INTO copy TABLE bans; DROP TABLE bans; ALTER TABLE copy RENAME TO bans`,
  ],
  [
    'a swap for an older table',
    'INSERT INTO spare TABLE bans; ALTER TABLE bans RENAME TO old; ALTER TABLE spare RENAME TO bans',
  ],
  [
    'a swap of a column',
    'ALTER TABLE bans ADD who text; UPDATE bans SET who = person; ALTER TABLE bans DROP person; ALTER TABLE bans RENAME who TO person',
  ],
  ['a rewritten partition', `LOCK bans; TRUNCATE part; INSERT INTO part VALUES (1, 1, 'ada')`, PARTITIONED],
  [
    'a swap of a partition',
    'INSERT INTO spare TABLE bans; ALTER TABLE bans DETACH PARTITION part; ALTER TABLE bans ATTACH PARTITION spare DEFAULT',
    PARTITIONED,
  ],
])('behind %s, a rule with `none` still sees the table', (_name, migration, bans?: string) => {
  test.each([
    ['in a pull', (server: any) => caller(server).read({ collection: 'rooms' })],
    ['in a mutator', (server: any) => caller(server).write(call('topics'))],
  ])('%s', async (_where, ask) => {
    const server = await startServer(forum, { ddl: `${ddl(bans)}; CREATE TABLE spare ${COLUMNS}`, rules, mutators });
    const migrator = await server.database.connect();
    await migrator.query(`BEGIN; ${migration}`);
    const answer = ask(server);
    await untilWaitingForLock(server);
    await migrator.query('COMMIT');
    expect(JSON.stringify(await answer)).toContain('open');
    expect(JSON.stringify(await answer)).not.toContain('SECRET');
  });
});

test('a table that stays locked fails only its own queries, which then recover by themselves', async () => {
  const server = await startServer(forum, { ddl: ddl(), rules });
  const migrator = await server.database.connect();
  await migrator.query('BEGIN; LOCK bans');
  const { db } = await openDevice(server);
  const [rooms, news] = (['rooms', 'news'] as const).map((name) => record(db.collection(name).query().watch()));
  expect((await news!.until(isSynced)).rows).toHaveLength(1);
  expect((await when(db.status$, ({ error }) => error)).error).toMatchObject({
    message: expect.stringContaining('locked'),
  });
  await migrator.query('COMMIT');
  expect((await rooms!.until(isSynced)).rows).toEqual([{ id: 2, topic: 'open' }]);
  expect(await when(db.status$)).not.toHaveProperty('error');
});

test("a pull that holds one table and waits for another gives way to the app's migration", async () => {
  const server = await startServer(forum, { ddl: ddl(), rules });
  const migrator = await server.database.connect();
  await migrator.query('BEGIN; LOCK bans');
  const ranges = ['news', 'rooms'].map((collection) => ({ query: { collection }, total: null }));
  const answer = caller(server).pull({ ranges });
  await untilWaitingForLock(server);
  await migrator.query('LOCK news; COMMIT');
  expect((await answer).body.ranges).toMatchObject([{ total: 1 }, { total: 1 }]);
});

test('a query that fails once is tried again at once, and the status says so meanwhile', async () => {
  const server = await startServer(forum, { ddl: ddl(), rules });
  const { db, wire } = await openDevice(server);
  const rooms = record(db.collection('rooms').query().watch());
  await rooms.until(isSynced);
  await server.sql(`ALTER TABLE bans RENAME person TO away; UPDATE rooms SET topic = 'new' WHERE id = 2`);
  expect((await when(db.status$, ({ error }) => error)).error!.code).toBe('server-error');
  expect(rooms.last.fromCache).toBe(true);
  await server.sql('ALTER TABLE bans RENAME away TO person');
  await rooms.until((snapshot) => isSynced(snapshot) && snapshot.rows[0]!.topic === 'new');
  const [, afterFailure] = wire
    .of('pull')
    .slice(wire.of('pull').findIndex(({ response }) => response?.includes('server-error')));
  expect(afterFailure!.request.waitMs).toBeLessThanOrEqual(200);
  expect(await when(db.status$)).not.toHaveProperty('error');
});

describe('slow pulls', () => {
  /** A policy makes each statement on the rooms take `seconds`. */
  async function startSlow(seconds: number) {
    const { database, sequelize } = await databaseWithPlainRole();
    await sequelize.query(`${ddl()}; ALTER TABLE rooms ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
      CREATE POLICY slow ON rooms USING ((SELECT pg_sleep(${seconds})::text = ''))`);
    return startServer(forum, { database, sequelize, rules: { rooms: { read: true }, news: { read: true } } });
  }

  function pullMany(server: { url: string }, user: string, offset: number) {
    const controller = new AbortController();
    const ranges = Array.from({ length: 1000 }, (_, i) => ({
      query: { collection: 'rooms', where: { id: { ne: offset + i } } },
      fetch: 10,
    }));
    const answer = fetch(`${server.url}/pull`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${user}` },
      body: JSON.stringify({ ...envelope(user), waitMs: 0, ranges }),
      signal: controller.signal,
    }).then(
      (response) => response.json(),
      () => undefined,
    );
    onTestFinished(() => controller.abort());
    return { answer, abort: () => controller.abort() };
  }

  const sleeping = (server: any) => sessions(server, `wait_event = 'PgSleep'`);

  test('stop when their devices have gone, in the middle of a statement too', async () => {
    const server = await startSlow(100);
    const pulls = [0, 1, 2, 3].map((i) => pullMany(server, `user${i}`, i));
    await expect.poll(() => sleeping(server)).toHaveLength(4);
    for (const { abort } of pulls) abort();
    await expect
      .poll(() => sessions(server, `state <> 'idle' AND query LIKE '%rooms%'`), { timeout: 10_000 })
      .toEqual([]);
    expect(await caller(server, 'bob').read({ collection: 'news' })).toMatchObject({ total: 1 });
    expect(server.errors).toEqual([]);
  });

  test("of one user never take another's place", async () => {
    const server = await startSlow(100);
    for (let i = 0; i < 8; i++) pullMany(server, 'ada', i);
    await expect.poll(() => server.counter('pulls_total')).toBe(8);
    await expect.poll(() => sleeping(server)).toHaveLength(3);
    expect(await caller(server, 'bob').read({ collection: 'news' })).toMatchObject({ total: 1 });
    expect(await sleeping(server)).toHaveLength(3);
  });

  test('of many users make room: one keeps what it has read, and the rest of it is put off', async () => {
    const server = await startSlow(0.05);
    const pulls = [0, 1, 2, 3].map((i) => pullMany(server, `user${i}`, i));
    await expect.poll(() => sleeping(server)).toHaveLength(4);
    expect(await caller(server, 'bob').read({ collection: 'news' })).toMatchObject({ total: 1 });
    const { ranges } = await Promise.race(pulls.map(({ answer }) => answer));
    expect([ranges[0].error, ranges[999].error.code]).toEqual([undefined, 'server-error']);
    expect(server.errors).toEqual([]);
  });
});
