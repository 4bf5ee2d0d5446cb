import { defineMutators, defineSchema, field } from 'landfall';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { startServer } from '../support/server';
import { committed, refused, watched } from '../writes/support';

const schema = defineSchema({
  version: 1,
  collections: {
    tags: { key: 'name', fields: { name: field.text(), colour: field.text() } },
    links: { fields: { id: field.uuid(), tag: field.text() } },
  },
});
const ifAbsent = true;
const mutators = defineMutators(schema, {
  async link(tx, tag: string) {
    await tx.collection('tags').add({ name: tag, colour: 'mine' }, { ifAbsent });
    await tx.collection('links').add({ tag });
  },
});

async function start(tags: object = { read: true, create: true }) {
  const server = await startServer(schema, { mutators, rules: { tags, links: { read: true, write: true } } });
  await server.sql(`INSERT INTO tags VALUES ('old', 'theirs')`);
  return { server, ...(await openDevice(server, { mutators })) };
}

test.each([true, false])('links an old and a new tag under a create-only rule; cached: %s', async (isCached) => {
  const { server, db, goOffline, goOnline } = await start();
  const tags = db.collection('tags');
  if (isCached) await watched(tags.query());
  await goOffline();
  const batch = await db.batch((b) => {
    for (const name of ['old', 'new']) {
      b.create(tags.doc(name), { name, colour: 'mine' }, { ifAbsent });
      b.create(db.collection('links').doc(), { tag: name });
    }
  });
  const call = await db.mutate.link('old');
  expect(await tags.query({ orderBy: 'name' }).get({ source: 'cache' })).toMatchObject({
    complete: isCached,
    rows: [{ colour: 'mine' }, { colour: isCached ? 'theirs' : 'mine' }],
  });
  await goOnline();
  await Promise.all([batch.server, call.server]);
  expect(await server.sql('SELECT colour FROM tags ORDER BY name')).toEqual([{ colour: 'mine' }, { colour: 'theirs' }]);
  expect(await server.sql('SELECT * FROM links')).toHaveLength(3);
});

test.each([
  [
    { read: true, create: true },
    { name: 'old', colour: 'theirs' },
  ],
  [{ read: () => ({ colour: 'mine' }), create: true }, null],
])('gives the row that is there, if the user may read it', async (rule, row) => {
  const { db } = await start(rule);
  expect(await committed(db.collection('tags').add({ name: 'old', colour: 'mine' }, { ifAbsent }))).toEqual(row);
});

test('tells a user who may not create nothing about the key', async () => {
  const { db } = await start({ read: () => ({ colour: 'mine' }) });
  const add = (name: string) => refused(db.collection('tags').add({ name, colour: 'mine' }, { ifAbsent }));
  expect(await add('old')).toEqual(await add('new'));
});

test('devices that race for the same keys all succeed', async () => {
  const { server, db } = await start();
  const devices = [db, (await openDevice(server, { mutators })).db, (await openDevice(server, { mutators })).db];
  for (let i = 0; i < 10; i++) {
    const add = (each: typeof db) => each.collection('tags').add({ name: `plain ${i}`, colour: 'mine' }, { ifAbsent });
    await Promise.all(devices.map((each) => committed(add(each))));
    await Promise.all(devices.map((each) => committed(each.mutate.link(`called ${i}`))));
  }
  expect(await server.sql('SELECT * FROM tags')).toHaveLength(21);
});
