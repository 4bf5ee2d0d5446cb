import { arrayRemove, arrayUnion, defineMutators, defineSchema, field, increment, serverTimestamp } from 'landfall';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { startServer } from '../support/server';
import { committed, push, refused, watched, wireWrite } from './support';

const schema = defineSchema({
  version: 1,
  collections: {
    accounts: {
      fields: {
        id: field.integer(),
        name: field.text().default(''),
        balance: field.decimal().nullable(),
        big: field.bigint().default(0),
        visits: field.integer().default(0),
        seenAt: field.timestamp().nullable(),
        tags: field.array(field.text()).default([]),
        settings: field.json<{ colours: string[] }>().nullable(),
        secret: field.text().nullable().restricted(),
      },
      conflicts: 'reject',
      validate: v.looseObject({ name: v.pipe(v.string(), v.maxLength(10, 'Too long')) }),
    },
    tickets: { fields: { id: field.uuid(), title: field.text(), number: field.integer().generated() } },
  },
});

/** Two devices that hold account 1 and are then offline. */
async function apart(values: string) {
  const server = await startServer(schema);
  await server.sql(`INSERT INTO accounts (id, balance, big, tags) VALUES (1, ${values})`);
  const open = async () => {
    const { db } = await openDevice(server);
    const list = await watched(db.collection('accounts').query());
    db.pause();
    return { db, list, ref: db.collection('accounts').doc(1) };
  };
  return { server, first: await open(), second: await open() };
}

test('increments are exact, on the device and on the server, and never conflict', async () => {
  const { first, second } = await apart(`0.10, 9007199254740992, '{}'`);
  await first.ref.update({ balance: increment('0.20'), big: increment(1) });
  const last = await second.ref.update({ balance: increment(0.7), big: increment(2n), visits: increment(-1) });
  expect(first.list.last.rows).toMatchObject([{ balance: '0.30', big: '9007199254740993' }]);
  first.db.resume();
  await first.db.flush();
  await second.list.until(({ hasPendingWrites }) => hasPendingWrites);
  second.db.resume();
  expect(await last.server).toMatchObject({ balance: '1.00', big: '9007199254740995', visits: -1 });
});

test('arrayUnion and arrayRemove from two devices combine', async () => {
  const { first, second } = await apart(`0, 0, '{a,b,a}'`);
  await first.ref.update({ tags: arrayUnion('b', 'c', 'c') });
  const last = await second.ref.update({ tags: arrayRemove('a', 'absent') });
  expect([first, second].map(({ list }) => list.last.rows[0]!.tags)).toEqual([['a', 'b', 'a', 'c'], ['b']]);
  first.db.resume();
  await first.db.flush();
  second.db.resume();
  expect((await last.server).tags).toEqual(['b', 'c']);
});

test("serverTimestamp is an estimate by the server's clock, and then the time of the commit", async () => {
  const server = await startServer(schema);
  const { db } = await openDevice(server, { platform: { now: () => Date.parse('2001-01-01') } });
  const list = await watched(db.collection('accounts').query());
  db.pause();
  const write = await db.collection('accounts').doc(1).set({ seenAt: serverTimestamp() });
  const estimate = Date.parse(list.last.rows[0]!.seenAt!);
  const [{ now }] = await server.sql('SELECT pg_sleep(0.05), clock_timestamp() AS now');
  expect(Math.abs(estimate - +now)).toBeLessThan(60_000);
  db.resume();
  const { seenAt } = await write.server;
  expect(Date.parse(seenAt!)).toBeGreaterThanOrEqual(+now);
  expect(list.last.rows).toMatchObject([{ seenAt }]);
});

test('a transform starts from null or the default, and must fit its field and its range', async () => {
  const ref = (await openDevice(await startServer(schema))).db.collection('accounts').doc(1);
  const made = ref.set({ balance: increment('1.5'), visits: increment(), tags: arrayUnion('a') }, { merge: true });
  expect(await committed(made)).toMatchObject({ balance: '1.5', visits: 1, tags: ['a'] });
  for (const patch of [{ name: increment(1) }, { visits: increment(0.5) }, { tags: arrayUnion(1) }]) {
    const error = await ref.update(patch as any).catch((thrown) => thrown);
    expect([error.code, Object.keys(error.fields)]).toEqual(['invalid', Object.keys(patch)]);
  }
  expect(await refused(ref.update({ visits: increment(2 ** 31) }))).toMatchObject({
    code: 'invalid',
    fields: { visits: 'the number is out of range' },
  });
});

test('set resets what it leaves out, but not a hidden column or one that the schema does not name', async () => {
  const server = await startServer(schema, {
    rules: { accounts: { read: true, write: true, fields: { secret: { read: false, write: true } } } },
  });
  await server.sql(`ALTER TABLE accounts ADD legacy text;
    INSERT INTO accounts (id, balance, visits, secret, legacy) VALUES (1, 5, 5, 'hidden', 'unnamed')`);
  const { db } = await openDevice(server);
  await committed(db.collection('accounts').doc(1).set({ name: 'New' }));
  expect(await server.sql('SELECT name, balance, visits, secret, legacy FROM accounts')).toEqual([
    { name: 'New', balance: null, visits: 0, secret: 'hidden', legacy: 'unnamed' },
  ]);
});

test('changing an object after passing it to a write changes nothing', async () => {
  const mutators = defineMutators(schema, {
    paint: (tx, settings: { colours: string[] }) => tx.collection('accounts').doc(3).set({ settings }),
  });
  const server = await startServer(schema, { mutators });
  const { db } = await openDevice(server, { mutators });
  const accounts = db.collection('accounts');
  const list = await watched(accounts.query());
  const data = { settings: { colours: ['red'] }, tags: ['a'], seenAt: new Date(0) };
  const writes = [
    accounts.doc(1).set(data),
    db.batch((batch) => batch.set(accounts.doc(2), data)),
    db.mutate.paint(data.settings),
  ];
  data.settings.colours.push('blue');
  data.tags[0] = 'z';
  data.seenAt.setFullYear(2000);
  await Promise.all(writes.map(async (write) => (await write).server));
  const original = { settings: { colours: ['red'] }, tags: ['a'], seenAt: '1970-01-01T00:00:00.000000Z' };
  expect(list.last.rows).toMatchObject([original, original, { settings: original.settings }]);
  expect(JSON.stringify(list.all.map(({ rows }) => rows))).not.toContain('blue');
});

test('a pending row can be written back whole before the database has generated its values', async () => {
  const { db } = await openDevice(await startServer(schema));
  db.pause();
  const { ref } = await db.collection('tickets').add({ title: 'Draft' });
  const write = await ref.set({ ...(await ref.get()).row!, title: 'Final' });
  db.resume();
  expect(await write.server).toMatchObject({ title: 'Final', number: 1 });
});

test("a collection's validator runs on the device and on the server", async () => {
  const server = await startServer(schema);
  const { db } = await openDevice(server);
  const data = { name: 'Much too long' };
  const error = { code: 'invalid', fields: { name: 'Too long' } };
  await expect(db.collection('accounts').doc(1).set(data)).rejects.toMatchObject(error);
  const { receipts } = await push(server, [wireWrite({ type: 'set', collection: 'accounts', key: 1, data })]);
  expect(receipts).toMatchObject([{ error }]);
});
