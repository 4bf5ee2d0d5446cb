import { expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { startOffice, storesWith } from './support';

const LEAVE = "DELETE FROM members WHERE person = 'ada'";

test('a membership brings rows into an open query, and takes them out of it and of storage', async () => {
  const server = await startOffice();
  const { db, indexedDB } = await openDevice(server);
  const seen = record(
    db
      .collection('tasks')
      .query({ include: { parent: true }, count: true })
      .watch(),
  );
  await seen.until(isSynced);

  await server.sql("INSERT INTO members VALUES ('HIDDEN-p', 'ada')");
  expect((await seen.until(({ total }) => total === 3)).rows[0]!.parent!.name).toBe('HIDDEN name');
  expect(await storesWith(indexedDB, 'HIDDEN title')).not.toEqual([]);

  await server.sql("DELETE FROM members WHERE project = 'HIDDEN-p'");
  expect((await seen.until(({ total }) => total === 2)).rows).toHaveLength(2);
  await expect.poll(() => storesWith(indexedDB, 'HIDDEN ')).toEqual([]);
});

test.each(['online', 'offline', 'shut'])(
  "a closed query's rows leave storage when a membership ends while the device is %s",
  async (state) => {
    const server = await startOffice();
    const device = await openDevice(server);
    await device.db.collection('tasks').query().get({ source: 'server' });
    await device.db.collection('projects').doc('p1').get({ source: 'server' });
    await device.restart();
    await device.db
      .collection('members')
      .query({ where: { project: 'none' } })
      .get({ source: 'server' });
    expect(await storesWith(device.indexedDB, 'spade')).not.toEqual([]);

    if (state === 'offline') await device.goOffline();
    if (state === 'shut') await device.db.close();
    await server.sql(LEAVE);
    if (state === 'offline') await device.goOnline();
    if (state === 'shut') await device.restart();
    for (const text of ['spade', 'Garden']) await expect.poll(() => storesWith(device.indexedDB, text)).toEqual([]);
  },
);

test('what authenticate returns moves rows and fields in and out, in open and closed queries', async () => {
  let team = 1;
  const server = await startOffice({
    authenticate: () => ({ id: 'ada', team }),
    rules: {
      projects: { read: (user) => ({ team: user.team }) },
      tasks: { read: true, fields: { secret: { read: (user) => user.team === 1 } } },
      members: { read: true },
    },
  });
  const device = await openDevice(server);
  await device.db.collection('tasks').query().get({ source: 'server' });
  const db = await device.restart();
  const projects = record(db.collection('projects').query().watch());
  expect((await projects.until(isSynced)).rows).toMatchObject([{ name: 'Garden' }]);

  team = 2;
  await db.collection('members').query().get({ source: 'server' });
  expect((await projects.until(({ rows }) => rows[0]?.team === 2)).rows).toHaveLength(1);
  for (const text of ['spade', 'Garden']) await expect.poll(() => storesWith(device.indexedDB, text)).toEqual([]);
  expect(await storesWith(device.indexedDB, 'Dig')).not.toEqual([]);

  team = 1;
  await db.collection('members').query().get({ source: 'server' });
  await expect.poll(() => storesWith(device.indexedDB, 'spade')).not.toEqual([]);
});

test('a held pull gives nothing to a user who has been signed out meanwhile', async () => {
  let isSignedIn = true;
  const server = await startOffice({ authenticate: () => (isSignedIn ? { id: 'ada' } : null) });
  const { db, wire } = await openDevice(server);
  await record(db.collection('tasks').query().watch()).until(isSynced);
  await expect.poll(() => server.counter('held_pulls')).toBe(1);
  isSignedIn = false;
  await server.sql("UPDATE tasks SET title = 'Too late'");
  await record(db.status$).until(({ connection }) => connection === 'unauthenticated');
  expect(JSON.stringify(wire.exchanges)).not.toContain('Too late');
});

test('a lost row leaves storage even if this device has edited it', async () => {
  const server = await startOffice();
  const { db, indexedDB } = await openDevice(server);
  await (
    await db.collection('tasks').doc('t1').update({ rank: 5 })
  ).server;
  await record(db.collection('tasks').query().watch()).until(isSynced);
  await server.sql(LEAVE);
  await expect.poll(() => storesWith(indexedDB, 'spade'), { timeout: 5000 }).toEqual([]);
});

test('a lost row leaves storage even if a page ended at it', async () => {
  const server = await startOffice();
  await server.sql(
    "INSERT INTO tasks (id, project, title) SELECT n, 'p1', 'Chore ' || n FROM generate_series(10, 60) n",
  );
  const { db, indexedDB } = await openDevice(server);
  await db.collection('tasks').query({ orderBy: 'title', limit: 2 }).get({ source: 'server' });
  await db.close();
  await server.sql(LEAVE);
  await openDevice(server, { platform: { indexedDB } });
  await expect.poll(() => storesWith(indexedDB, 'Chore'), { timeout: 5000 }).toEqual([]);
});
