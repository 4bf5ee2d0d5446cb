import { expect, test } from 'vitest';
import { isSynced, openDevice, record, when } from '../support/device';
import { caller, envelope, onTask, startOffice, writeOf } from './support';

const MIB = 1024 * 1024;
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
const nest = (depth: number, wrap: (inner: any, level: number) => any, core: any): any =>
  depth ? wrap(nest(depth - 1, wrap, core), depth) : core;
const tooLarge = (limit: string) => ({ code: 'too-large', message: expect.stringContaining(`limits.${limit}`) });

/** For each limit, its default and the rows of a write whose size is `n`, or a little more for bytes. */
const WRITES: [limit: string, most: number, slack: number, (n: number) => object[]][] = [
  ['rowBytes', 4 * MIB, 200, (n) => [{ title: 'é'.repeat(Math.ceil(n / 2)) }]],
  ['writeBytes', 16 * MIB, 1000, (n) => times(5, () => ({ title: 'x'.repeat(Math.ceil(n / 5)) }))],
  ['writeOperations', 5000, 0, (n) => times(n, () => ({}))],
  ['jsonDepth', 64, 0, (n) => [{ extra: nest(n, (inner) => [inner], 1) }]],
];

const QUERIES: [limit: string, most: number, (n: number) => object][] = [
  ['filterDepth', 16, (n) => ({ where: nest(n - 1, (inner) => ({ NOT: inner }), { rank: 1 }) })],
  ['inValues', 10_000, (n) => ({ where: { rank: { in: times(n, (i) => i) } } })],
  [
    'includeDepth',
    4,
    (n) => nest(n, (inner, level) => ({ include: { [(n - level) % 2 ? 'tasks' : 'parent']: inner } }), {}),
  ],
];

test.each(WRITES)('%s: %i is the most, on the server and before queueing', async (limit, most, slack, rowsOf) => {
  const server = await startOffice();
  const create = (n: number) => rowsOf(n).map((row, i) => onTask('create', `new${i}`, { project: 'p1', ...row }));
  expect((await caller(server).write(...create(most + 1))).error).toMatchObject(tooLarge(limit));
  expect((await caller(server).write(...create(most - slack))).error).toBeUndefined();

  const { db, wire } = await openDevice(server);
  const queued = db.batch((batch) => {
    for (const { key, data } of create(most + 1)) batch.create(db.collection('tasks').doc(key), data as any);
  });
  await expect(queued).rejects.toMatchObject(tooLarge(limit));
  expect([await when(db.outbox$), wire.of('push')]).toEqual([[], []]);
});

test.each(QUERIES)('%s: %i is the most, on the server and on the device', async (limit, most, queryOf) => {
  const server = await startOffice();
  expect((await caller(server).read({ collection: 'tasks', ...queryOf(most + 1) })).error).toMatchObject(
    tooLarge(limit),
  );
  const { db } = await openDevice(server);
  const get = async (n: number, source: 'cache' | 'server') => db.collection('tasks').query(queryOf(n)).get({ source });
  await expect(get(most + 1, 'cache')).rejects.toMatchObject(tooLarge(limit));
  expect((await get(most, 'server')).rows.length).toBeGreaterThan(0);
});

test('openQueries: the server refuses a pull with far more than 1,000', async () => {
  const ada = caller(await startOffice());
  const pull = (count: number) =>
    ada.pull({ ranges: times(count, (rank) => ({ query: { collection: 'tasks', where: { rank } } })) });
  expect((await pull(1000)).status).toBe(200);
  expect(await pull(1101)).toMatchObject({ status: 413, body: { error: tooLarge('openQueries') } });
});

test('openQueries: the device refuses one too many, and the others go on', async () => {
  const limits = { openQueries: 2 };
  const { db } = await openDevice(await startOffice({ limits }), { limits });
  const query = (rank: number) => db.collection('tasks').query({ where: { rank } });
  const open = [1, 2].map((rank) => record(query(rank).watch()));
  await Promise.all(open.map((each) => each.until(isSynced)));
  await expect(query(3).get({ source: 'server' })).rejects.toMatchObject(tooLarge('openQueries'));
  expect(open.map(({ last }) => last.rows.length)).toEqual([1, 1]);
});

test("the server's limits can be lowered, raised and lifted, and a misspelt one is refused", async () => {
  const limits = {
    rowBytes: 200,
    jsonDepth: 100,
    writeBytes: Infinity,
    queryMs: Infinity,
    requestsPerMinute: Infinity,
  };
  const ada = caller(await startOffice({ limits }));
  expect((await ada.write(onTask('update', 't1', { title: 'x'.repeat(200) }))).error).toMatchObject(
    tooLarge('rowBytes'),
  );
  const deep = { collection: 'tasks', where: { extra: { eq: nest(100, (inner) => [inner], 1) } } };
  expect(await ada.read(deep)).toEqual({ index: 0, through: null, total: 0 });
  await expect(startOffice({ limits: { rowSize: 1 } as any })).rejects.toThrow('There is no limits.rowSize');
});

test('a body that is too large or too deep gets 413', async () => {
  const ada = caller(await startOffice({ limits: { writeBytes: 1000 } }));
  const refusal = { status: 413, body: { error: { code: 'too-large' } } };
  expect(await ada.push(writeOf(onTask('update', 't1', { title: 'x'.repeat(MIB + 2000) })))).toMatchObject(refusal);
  const deep = JSON.stringify({
    ...envelope(),
    waitMs: 0,
    ranges: [{ query: { collection: 'tasks', where: 'DEEP' } }],
  });
  expect(await ada.post('pull', deep.replace('"DEEP"', '['.repeat(100_000) + ']'.repeat(100_000)))).toMatchObject(
    refusal,
  );
});

test('each user has a request rate, beyond which they get 429 and keep their writes', async () => {
  const server = await startOffice({ limits: { requestsPerMinute: 3 } });
  for (let i = 0; i < 3; i++) expect((await caller(server).pull()).status).toBe(200);
  const refused = await caller(server).push();
  expect(refused).toMatchObject({ status: 429, body: { error: tooLarge('requestsPerMinute') } });
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
  expect((await caller(server, 'bob').pull()).status).toBe(200);

  const { db, wire } = await openDevice(server);
  await db.collection('tasks').doc('t1').update({ rank: 5 });
  await expect.poll(() => wire.of('push')[0]?.response).toContain('requestsPerMinute');
  expect(await when(db.status$, ({ connection }) => connection === 'offline')).toMatchObject({
    pending: 1,
    problems: 0,
  });
});

test('a 413 from a proxy makes the client send smaller pushes; a write that never fits becomes a problem', async () => {
  const server = await startOffice();
  const device = await openDevice(server);
  const { db, wire } = device;
  wire.tamper = async ({ request }, send) =>
    JSON.stringify(request).length > 5000 ? ({ status: 413, data: '<h1>Too large</h1>', headers: {} } as any) : send();
  await device.goOffline();
  const create = (id: string, length: number) =>
    db
      .collection('tasks')
      .doc(id)
      .create({ project: 'p1', title: 'x'.repeat(length) });
  const huge = await create('huge', 6000);
  for (let i = 0; i < 20; i++) await create(`new${i}`, 800);
  await device.goOnline();
  await db.flush();

  expect(await server.sql("SELECT FROM tasks WHERE id LIKE 'new%'")).toHaveLength(20);
  await expect(huge.server).rejects.toMatchObject({ code: 'too-large' });
  expect(await when(db.problems$)).toMatchObject([{ id: huge.id }]);
});

test('a query that takes too long fails by itself, and leaves no setting on the pool', async () => {
  const server = await startOffice({ limits: { queryMs: 1000 } });
  const blocker = await server.database.connect();
  await blocker.query('BEGIN; LOCK tasks');
  const { body } = await caller(server).pull({
    ranges: ['tasks', 'projects'].map((collection) => ({ query: { collection }, total: null })),
  });
  await blocker.query('ROLLBACK');
  expect(body.ranges).toMatchObject([{ error: tooLarge('queryMs') }, { total: 1 }]);
  expect(await server.database.sequelize.query('SHOW statement_timeout', { plain: true })).toEqual({
    statement_timeout: '0',
  });
});
