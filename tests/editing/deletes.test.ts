import { defineMutators, defineSchema, field, many, one } from 'landfall';
import { expect, test } from 'vitest';
import { isSynced, lost, openDevice, record } from '../support/device';
import { startServer } from '../support/server';
import { committed, problemsOf, refused, watched } from '../writes/support';

type Action = 'cascade' | 'set null';

/** Folder 1 is its own parent and holds 2; 3 is apart. Each has the file of ten times its number. */
async function drive(action: Action, { declares = true, watchesAll = true } = {}) {
  const schema = defineSchema({
    version: 1,
    collections: {
      folders: {
        fields: { id: field.integer(), up: field.integer().nullable() },
        relations: {
          parent: one('folders', { up: 'id' }, { onDelete: declares ? 'cascade' : undefined }),
          files: many('files', { id: 'folder' }),
        },
      },
      files: {
        fields: {
          id: field.integer(),
          folder: field.integer().nullable(),
          name: field.text().default(''),
          at: field.timestamp().generated(),
        },
        relations: { parent: one('folders', { folder: 'id' }, { onDelete: declares ? action : undefined }) },
      },
    },
  });
  const mutators = defineMutators(schema, {
    async drop(tx, id: number) {
      await tx.collection('folders').doc(id).delete();
      const { rows } = await tx
        .collection('files')
        .query({ where: { folder: id } })
        .get();
      await tx
        .collection('files')
        .doc(30)
        .update({ name: `${rows.length} left` });
    },
  });
  const ddl = `
    CREATE TABLE folders (id int PRIMARY KEY, up int REFERENCES folders ON DELETE CASCADE);
    CREATE TABLE files (id int PRIMARY KEY, folder int REFERENCES folders ON DELETE ${action},
      name text NOT NULL DEFAULT '' CHECK (name <> 'bad'), at timestamptz NOT NULL DEFAULT now());
    CREATE TABLE pins (folder int REFERENCES folders);
    CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.at = clock_timestamp(); RETURN NEW; END';
    CREATE TRIGGER touch BEFORE UPDATE ON files FOR EACH ROW EXECUTE FUNCTION touch();
    INSERT INTO folders VALUES (1, 1), (2, 1), (3, NULL);
    INSERT INTO files (id, folder) VALUES (10, 1), (20, 2), (30, 3)`;
  const server = await startServer(schema, { ddl, mutators });
  const device = await openDevice(server, { mutators });
  const { db } = device;
  const [folders, files] = [db.collection('folders'), db.collection('files')];
  if (watchesAll) await Promise.all([db.keep(folders.query()), db.keep(files.query())]);
  const pairs = (rows: readonly any[]) => Object.fromEntries(rows.map(({ id, folder }) => [id, folder]));
  return {
    server,
    device,
    db,
    folders,
    files,
    pairs,
    shown: async () => pairs((await device.db.collection('files').query().get({ source: 'cache' })).rows),
    stored: async () => pairs(await server.sql('SELECT * FROM files')),
    sync: () => device.goOnline().then(() => device.db.flush()),
  };
}

const BEFORE = { 10: 1, 20: 2, 30: 3 };
const AFTER = { cascade: { 30: 3 }, 'set null': { 10: null, 20: null, 30: 3 } };

test.each(['cascade', 'set null'] as const)('%s shows at once, at any depth, and never flickers', async (action) => {
  const { device, folders, files, pairs, stored, sync } = await drive(action);
  const list = await watched(files.query());
  await device.goOffline();
  await folders.doc(1).delete();
  expect(list.last).toMatchObject({ complete: true, hasPendingWrites: true });
  const tab = await device.openTab();
  expect(pairs((await tab.collection('files').query().get({ source: 'cache' })).rows)).toEqual(AFTER[action]);
  await sync();
  await list.until(isSynced);
  const first = list.all.findIndex(({ hasPendingWrites }) => hasPendingWrites);
  for (const { rows } of list.all.slice(first)) expect(pairs(rows)).toEqual(AFTER[action]);
  expect(await stored()).toEqual(AFTER[action]);
});

test('the preview lasts from the acknowledgement to the pull, and over a restart', async () => {
  const { device, db, folders, shown } = await drive('cascade');
  await device.goOffline();
  device.wire.tamper = ({ route }, send) => (route === 'pull' ? Promise.reject(lost()) : send());
  device.wire.mend();
  const write = await folders.doc(1).delete();
  db.resume();
  await write.server;
  expect(await shown()).toEqual(AFTER.cascade);
  await device.restart();
  expect(await shown()).toEqual(AFTER.cascade);
});

test.each(['cascade', 'set null'] as const)('%s is undone when the delete is refused', async (action) => {
  const { server, device, folders, shown, sync } = await drive(action);
  await server.sql('INSERT INTO pins VALUES (2)');
  await device.goOffline();
  const write = await folders.doc(1).delete();
  await sync();
  await refused(write);
  expect(await shown()).toEqual(BEFORE);
  expect((await folders.query().get({ source: 'cache' })).rows).toHaveLength(3);
});

test('it follows the order of writes, and takes in children that arrive later', async () => {
  const { server, device, db, folders, files, pairs, stored } = await drive('cascade');
  const list = await watched(files.query());
  device.wire.tamper = ({ route }, send) => (route === 'push' ? Promise.reject(lost()) : send());
  await files.doc(10).update({ folder: 3 });
  await files.doc(30).update({ folder: 2 });
  await files.doc(40).create({ folder: 2 });
  await db.batch((batch) => {
    batch.delete(folders.doc(1));
    batch.create(folders.doc(1), {});
    batch.create(files.doc(50), { folder: 1 });
  });
  await server.sql('INSERT INTO files (id, folder) VALUES (60, 2), (70, 3)');
  const expected = { 10: 3, 50: 1, 70: 3 };
  expect(pairs((await list.until(({ rows }) => rows.some(({ id }) => id === 70))).rows)).toEqual(expected);
  device.wire.tamper = (_, send) => send();
  db.resume();
  await db.flush();
  expect(await stored()).toEqual(expected);
});

test("a mutator's delete shows its effects, to the mutator too", async () => {
  const { device, db, files, shown } = await drive('cascade');
  await device.goOffline();
  await db.mutate.drop(1);
  expect(await shown()).toEqual(AFTER.cascade);
  expect((await files.doc(30).get({ source: 'cache' })).row!.name).toBe('0 left');
});

test('a delete waits for the move that was to rescue a child', async () => {
  const { device, folders, files, stored, sync } = await drive('cascade');
  await device.goOffline();
  await files.doc(20).update({ folder: 3, name: 'bad' });
  const write = await folders.doc(2).delete();
  await sync();
  expect(await refused(write)).toMatchObject({ code: 'blocked' });
  expect(await stored()).toEqual(BEFORE);
});

test.each([
  { declares: true, isRefused: false },
  { declares: true, isRefused: true },
  { declares: false, isRefused: false },
])('moving and deleting files after their folders is no conflict: %j', async ({ declares, isRefused }) => {
  const { server, device, db, folders, files, stored, sync } = await drive('set null', { declares });
  if (isRefused) await server.sql('INSERT INTO pins VALUES (2)');
  await device.goOffline();
  for (const id of declares ? [1] : [2, 1]) await folders.doc(id).delete();
  await files.doc(10).update({ folder: 3 });
  await files.doc(20).delete();
  await sync();
  expect(await problemsOf(db)).toHaveLength(Number(isRefused));
  expect(await stored()).toEqual({ 10: 3, 30: 3 });
});

test("a form from before the delete does not conflict with it, but someone else's change does", async () => {
  const { server, device, folders, files, sync } = await drive('set null');
  const base = (await files.doc(30).get()).row!;
  await committed(folders.doc(3).delete());
  await committed(files.doc(30).update({ ...base, folder: 1 }, { base }));
  await device.goOffline();
  await folders.doc(2).delete();
  const write = await files.doc(20).delete();
  await server.sql(`UPDATE files SET name = 'theirs' WHERE id = 20`);
  await sync();
  expect(await refused(write)).toMatchObject({ code: 'conflict' });
});

test('a query that rows which the device lacks may enter or leave is not complete', async () => {
  const { device, folders, files } = await drive('set null', { watchesAll: false });
  const unfiled = await watched(files.query({ where: { folder: null } }));
  const inThree = await watched(files.query({ where: { folder: 3 } }));
  await watched(folders.query());
  await device.goOffline();
  await folders.doc(2).delete();
  expect([unfiled.last.complete, inThree.last.complete]).toEqual([false, true]);
});

test('nor is one whose rows may hang on a folder that the device lacks', async () => {
  const { device, folders, files } = await drive('cascade', { watchesAll: false });
  const all = await watched(files.query());
  await device.goOffline();
  await folders.doc(1).delete();
  expect(all.last).toMatchObject({ complete: false, rows: [{ id: 20 }, { id: 30 }] });
  expect(await files.doc(20).get({ source: 'cache' })).toMatchObject({ complete: false });
});

test('a closed query never shows the deleted children as complete', async () => {
  const { device, folders, files } = await drive('cascade', { watchesAll: false });
  (await watched(files.query())).stop();
  const list = await watched(folders.query());
  await committed(folders.doc(3).delete());
  await list.until(isSynced);
  await device.goOffline();
  const { rows, complete } = await record(files.query().watch()).until(() => true);
  expect(complete && rows.some(({ id }) => id === 30)).toBe(false);
});

test.each(['cascade', 'set null'] as const)(
  'under %s, a file that went into a folder and out again',
  async (action) => {
    const { device, folders, files, stored, sync } = await drive(action);
    await device.goOffline();
    await files.doc(30).update({ folder: 2 });
    if (action === 'cascade') await files.doc(30).update({ folder: 3, name: 'bad' });
    await folders.doc(2).delete();
    if (action === 'set null') await files.doc(30).update({ folder: 3 });
    await sync();
    expect((await stored())[30]).toBe(action === 'cascade' ? 2 : 3);
  },
);

test("only this device's own delete excuses a cleared field, also after a restart and within a batch", async () => {
  const { server, device, db, folders, files, stored } = await drive('set null', { declares: false });
  const [ten, twenty, thirty] = (await files.query({ orderBy: 'id' }).get()).rows;
  await committed(
    db.batch((batch) => {
      batch.delete(folders.doc(2));
      batch.update(files.doc(20), { folder: 1 }, { base: twenty });
    }),
  );
  await committed(folders.doc(3).delete());
  const again = (await device.restart()).collection('files');
  await committed(again.doc(30).update({ folder: 1 }, { base: thirty }));
  expect(await stored()).toEqual({ 10: 1, 20: 1, 30: 1 });
  await committed(again.doc(1).create({}));
  await committed(again.doc(1).delete());
  await server.sql('INSERT INTO folders VALUES (4); DELETE FROM folders WHERE id = 1');
  expect(await refused(again.doc(10).update({ folder: 4 }, { base: ten }))).toMatchObject({ code: 'conflict' });
});
