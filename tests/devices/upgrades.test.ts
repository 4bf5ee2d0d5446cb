import { defineSchema, field, type Operation } from 'landfall';
import { expect, test } from 'vitest';
import { FORMAT } from '../../packages/client/src/storage/records';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { DATABASE, requested } from './support';

const notes = <F extends Record<string, ReturnType<typeof field.text> | any>>(version: number, fields: F) =>
  defineSchema({ version, collections: { notes: { fields: { id: field.integer(), ...fields } } } }) as any;

const first = notes(1, { text: field.text() });
const added = notes(2, { text: field.text(), colour: field.text().nullable(), stars: field.integer().default(0) });
const renamed = notes(2, { body: field.text().column('text') });

const ddl = `CREATE TABLE notes (id int PRIMARY KEY, text text NOT NULL, colour text, stars int NOT NULL DEFAULT 0);
  INSERT INTO notes VALUES (1, 'old', 'red', 3)`;

/** A device that ran the first version, cached its note, and has an edit and a new note waiting. */
async function deviceWithPendingWrites() {
  const server = await startServer(first, { ddl });
  const device = await openDevice<any, object>(server);
  const collection: any = device.db.collection('notes');
  await collection.query().get({ source: 'server' });
  await device.goOffline();
  await collection.doc(1).update({ text: 'edited' });
  await collection.doc(2).set({ text: 'new' });
  return { server, device };
}

const rowsOf = async (db: any, source = 'cache') => (await db.collection('notes').query().get({ source })).rows;

test('an update that adds fields keeps the cache and the pending writes, and needs no hook', async () => {
  const { server, device } = await deviceWithPendingWrites();
  const { url } = await startServer(added, { database: server.database });
  const db = await device.restart({ schema: added, url });
  expect(await rowsOf(db)).toEqual([
    { id: 1, text: 'edited', colour: null, stars: 0 },
    { id: 2, text: 'new', colour: null, stars: 0 },
  ]);
  await device.goOnline();
  await db.flush();
  expect(await rowsOf(db, 'server')).toEqual([
    { id: 1, text: 'edited', colour: 'red', stars: 3 },
    { id: 2, text: 'new', colour: null, stars: 0 },
  ]);
});

function renameText(operation: Operation, fromVersion: number): Operation | undefined {
  if (fromVersion > 1 || operation.type === 'mutate') return undefined;
  const rename = ({ text, ...rest }: any) => (text === undefined ? rest : { ...rest, body: text });
  return { ...operation, data: rename(operation.data), base: operation.base && rename(operation.base) };
}

test('an update that renames a field migrates the queued writes through the hook', async () => {
  const { server, device } = await deviceWithPendingWrites();
  const { url } = await startServer(renamed, { database: server.database });
  const db = await device.restart({ schema: renamed, url, migrateWrite: renameText });
  const expected = [
    { id: 1, body: 'edited' },
    { id: 2, body: 'new' },
  ];
  expect(await rowsOf(db)).toEqual(expected);
  await device.goOnline();
  await db.flush();
  expect(await rowsOf(db, 'server')).toEqual(expected);
  expect(await when(db.problems$)).toEqual([]);
});

test('without the hook those writes become problems, which a later update can still migrate', async () => {
  const { server, device } = await deviceWithPendingWrites();
  const { url } = await startServer(renamed, { database: server.database });
  await device.restart({ schema: renamed, url });
  await device.goOnline();
  const problems = await when(device.db.problems$, ({ length }) => length === 2);
  expect(problems).toMatchObject([
    { operations: [{ data: { text: 'edited' } }], error: { code: 'invalid' } },
    { operations: [{ data: { text: 'new' } }] },
  ]);

  const db = await device.restart({ schema: renamed, url, migrateWrite: renameText });
  for (const problem of await when(db.problems$)) await (await problem.retry()).server;
  expect(await server.sql('SELECT text FROM notes ORDER BY id')).toEqual([{ text: 'edited' }, { text: 'new' }]);
});

test('an old app works against a server that added fields, and its set leaves them alone', async () => {
  const server = await startServer(added, { ddl });
  const { db } = await openDevice<any, object>({ schema: first, url: server.url });
  const [row] = await rowsOf(db, 'server');
  expect(row).toStrictEqual({ id: 1, text: 'old' });
  const write = await (db.collection('notes') as any).doc(1).set({ ...row, text: 'replaced' });
  expect(await write.server).toStrictEqual({ id: 1, text: 'replaced' });
  expect(await server.sql('SELECT colour, stars FROM notes')).toEqual([{ colour: 'red', stars: 3 }]);
});

test('an app that is too old gets upgrade-required, and its outbox goes out after the update', async () => {
  const { server, device } = await deviceWithPendingWrites();
  const { url } = await startServer(added, { database: server.database, minVersion: 2 });
  device.wire.mend();
  const old = await device.restart({ url });
  expect(await when(old.status$, ({ connection }) => connection === 'upgrade-required')).toMatchObject({
    pending: 2,
    problems: 0,
  });
  await expect(rowsOf(old, 'server')).rejects.toMatchObject({ code: 'upgrade-required' });

  await (await device.restart({ schema: added, url })).flush();
  expect(await server.sql('SELECT text FROM notes ORDER BY id')).toEqual([{ text: 'edited' }, { text: 'new' }]);
});

test("a new app's write waits for a server that is not updated yet", async () => {
  const old = await startServer(first, { ddl });
  const device = await openDevice<any, object>({ schema: added, url: old.url });
  await (device.db.collection('notes') as any).doc(1).update({ stars: 5 });
  await expect.poll(() => device.wire.of('push').length).toBeGreaterThan(1);

  const { url } = await startServer(added, { database: old.database });
  await (await device.restart({ url })).flush();
  expect(await old.sql('SELECT stars FROM notes')).toEqual([{ stars: 5 }]);
});

test('a tab with the newer schema leads, whichever was opened last, and sends the writes of both', async () => {
  const server = await startServer(added, { ddl, minVersion: 2 });
  const device = await openDevice<any, object>(server);
  const list = record<any>((device.db.collection('notes') as any).query().watch());
  await list.until(isSynced);
  const oldTab: any = await device.openTab({ schema: first });
  expect(await (await oldTab.collection('notes').doc(1).update({ text: 'from the old tab' })).server).toEqual({
    id: 1,
    text: 'from the old tab',
  });
  await (
    await (device.db.collection('notes') as any).doc(1).update({ stars: 5 })
  ).server;
  expect((await list.until(isSynced)).rows).toEqual([{ id: 1, text: 'from the old tab', colour: 'red', stars: 5 }]);
  expect(await rowsOf(oldTab, 'server')).toStrictEqual([{ id: 1, text: 'from the old tab' }]);
});

test('an old tab lets a later format upgrade the database, and says that it needs an update', async () => {
  const { device } = await deviceWithPendingWrites();
  const upgraded = await requested(device.indexedDB.open(DATABASE, FORMAT + 1));
  await when(device.db.status$, ({ connection }) => connection === 'upgrade-required');
  await expect((device.db.collection('notes') as any).doc(3).set({ text: 'late' })).rejects.toMatchObject({
    code: 'upgrade-required',
  });
  expect(await requested(upgraded.transaction('outbox').objectStore('outbox').count())).toBe(2);
});
