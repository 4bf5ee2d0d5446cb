import { expect, test } from 'vitest';
import { openDevice, when } from '../support/device';
import { startServer } from '../support/server';
import { committed, problemsOf, refused, sales, SALES_DDL, watched } from './support';

async function start() {
  const server = await startServer(sales, { ddl: `${SALES_DDL}; INSERT INTO orders VALUES (1, 'Acme', 'base')` });
  const device = await openDevice(server);
  const list = await watched(device.db.collection('orders').query());
  const codes = async () => (await problemsOf(device.db)).map(({ error }) => error.code);
  return { server, device, db: device.db, list, codes };
}

/** The device has written `mine` in the note of order 1, and the server had run `theirs` by then. */
async function clash(theirs = `UPDATE orders SET note = 'theirs', customer = 'Bolt'`) {
  const setup = await start();
  const { server, db } = setup;
  db.pause();
  const write = await db.collection('orders').doc(1).update({ note: 'mine' });
  await server.sql(theirs);
  db.resume();
  await refused(write);
  return { ...setup, write };
}

const base = { id: 1, customer: 'Acme', note: 'base' };

test.each([
  ['mine', 'mine'],
  ['theirs', 'theirs'],
  [{ note: 'both' }, 'both'],
] as const)('a conflict survives a restart, and is resolved offline with %j', async (choice, note) => {
  const { server, device, list, write } = await clash();
  await list.until(({ rows }) => rows[0]!.note === 'theirs');
  await device.goOffline();
  let db = await device.restart();
  const [problem] = await problemsOf(db);
  expect(problem).toMatchObject({ id: write.id, error: { code: 'conflict', fields: { note: expect.any(String) } } });
  expect(problem!.conflict).toEqual({
    base,
    mine: { ...base, note: 'mine' },
    theirs: { id: 1, customer: 'Bolt', note: 'theirs' },
    fields: ['note'],
  });

  const next = await problem!.resolve(choice);
  expect(next === undefined).toBe(choice === 'theirs');
  db = await device.restart();
  expect(await problemsOf(db)).toEqual([]);
  expect((await db.collection('orders').doc(1).get({ source: 'cache' })).row).toMatchObject({ note });
  await device.goOnline();
  await db.flush();
  expect(await server.sql('SELECT * FROM orders')).toEqual([{ id: 1, customer: 'Bolt', note }]);
  expect(await refused(db.write(write.id))).toMatchObject({ code: 'conflict' });
});

test('a resolution conflicts again if the row has changed again, and a problem is handled once', async () => {
  const { server, db } = await clash();
  await server.sql(`UPDATE orders SET note = 'newer'`);
  const [problem] = await problemsOf(db);
  await expect(problem!.resolve('both' as any)).rejects.toMatchObject({ code: 'invalid' });
  await refused(problem!.resolve('mine'));
  await expect(problem!.retry()).rejects.toMatchObject({ code: 'not-found' });
  expect(await problemsOf(db)).toMatchObject([{ conflict: { base: { note: 'theirs' }, theirs: { note: 'newer' } } }]);
});

test("an update of a deleted row keeps the user's version, and 'mine' brings the row back", async () => {
  const { db } = await clash('DELETE FROM orders');
  const [problem] = await problemsOf(db);
  const mine = { ...base, note: 'mine' };
  expect(problem).toMatchObject({ error: { code: 'not-found' }, conflict: { base, mine, theirs: null, fields: [] } });
  expect(await committed(problem!.resolve('mine'))).toEqual(mine);
});

test.each([`UPDATE orders SET note = 'theirs'`, 'DELETE FROM orders'])(
  "resolving a batch's clash with %s writes the whole batch",
  async (theirs) => {
    const { server, db } = await start();
    db.pause();
    const write = await db.batch((batch) => {
      batch.create(db.collection('orders').doc(2), { customer: 'Bolt', note: 'other' });
      batch.update(db.collection('orders').doc(1), { note: 'mine' });
    });
    await server.sql(theirs);
    db.resume();
    await refused(write);
    await committed((await problemsOf(db))[0]!.resolve('mine'));
    expect(await server.sql('SELECT note FROM orders ORDER BY id')).toEqual([{ note: 'mine' }, { note: 'other' }]);
  },
);

test('writes that depend on a refused one are blocked and follow its retry, while others go on', async () => {
  const { server, device, db, codes } = await start();
  db.pause();
  const { ref } = await db.collection('orders').add({ customer: 'Cog' });
  const line = await db.collection('lines').add({ orderId: ref.id, position: 1 });
  await line.ref.update({ quantity: 7 });
  const unrelated = await db.collection('orders').doc(1).update({ note: 'unrelated' });
  db.resume();
  await unrelated.server;
  expect(await refused(line)).toMatchObject({ code: 'blocked' });
  expect(await codes()).toEqual(['invalid', 'blocked', 'blocked']);

  const reopened = await device.restart();
  const [first, second] = await problemsOf(reopened);
  await expect(second!.retry()).rejects.toMatchObject({ code: 'blocked' });
  await refused(first!.retry());
  await reopened.flush();
  expect(await codes()).toEqual(['invalid', 'blocked', 'blocked']);

  await server.sql(`INSERT INTO customers VALUES ('Cog')`);
  await (await problemsOf(reopened))[0]!.retry();
  await reopened.flush();
  expect(await codes()).toEqual([]);
  expect(await server.sql('SELECT customer, quantity FROM lines JOIN orders ON id = order_id')).toEqual([
    { customer: 'Cog', quantity: 7 },
  ]);
});

test('a write that refers to a row whose creation is a problem already is blocked too, offline as well', async () => {
  const { server, db, codes } = await start();
  const order = await db.collection('orders').add({ customer: 'Typo' });
  await refused(order);
  db.pause();
  await db.collection('lines').add({ orderId: order.ref.id, position: 1 });
  await order.ref.update({ note: 'later' });
  expect(await codes()).toEqual(['invalid', 'blocked', 'blocked']);

  await (await problemsOf(db))[0]!.resolve({ customer: 'Bolt' });
  db.resume();
  await db.flush();
  expect(await codes()).toEqual([]);
  expect(await server.sql('SELECT id, customer, note FROM lines JOIN orders ON id = order_id')).toEqual([
    { id: order.ref.id, customer: 'Bolt', note: 'later' },
  ]);
});

test('a form that saves a refused row again is not blocked by its first try, nor are later writes', async () => {
  const { db, codes } = await start();
  const ref = db.collection('orders').doc(7);
  await refused(ref.create({ customer: 'Typo' }));
  await committed(ref.set({ customer: 'Acme' }));
  await committed(db.collection('lines').add({ orderId: 7, position: 1 }));
  await committed(ref.update({ note: 'later' }));
  expect(await codes()).toEqual(['invalid']);
});

test('dismissing a problem keeps the writes that it blocked, each to be retried or dismissed', async () => {
  const { device, db, codes } = await start();
  db.pause();
  const { ref } = await db.collection('orders').add({ customer: 'Typo' });
  await db.collection('lines').add({ orderId: ref.id, position: 1 });
  db.resume();
  await db.flush();
  await (await problemsOf(db))[0]!.dismiss();
  const reopened = await device.restart();
  expect(await codes()).toEqual(['blocked']);
  expect(await refused((await problemsOf(reopened))[0]!.retry())).toMatchObject({
    code: 'invalid',
    fields: { orderId: 'it refers to a row that does not exist' },
  });
});

test('db.write gives a waiting, a committed and a refused write after a reload, and in another tab', async () => {
  const { device, db } = await start();
  const done = await db.collection('orders').add({ customer: 'Acme' });
  const failed = await db.collection('orders').add({ customer: 'Typo' });
  await db.flush();
  await device.goOffline();
  const waiting = await db.collection('orders').doc(1).update({ note: 'later' });

  const reopened = await device.restart();
  const found = await reopened.write(done.id);
  expect([found.id, found.ref!.id, await found.server]).toEqual([done.id, 41, await done.server]);
  expect(await refused(reopened.write(failed.id))).toMatchObject({ code: 'invalid' });
  await expect(reopened.write(crypto.randomUUID())).rejects.toMatchObject({ code: 'not-found' });
  const inOtherTab = await (await device.openTab()).write(waiting.id);
  await device.goOnline();
  expect(await inOtherTab.server).toMatchObject({ note: 'later' });
});

test('an outcome is kept for 7 days, and a problem until it is handled', async () => {
  const { server, device, db } = await start();
  const done = await db.collection('orders').add({ customer: 'Acme' });
  const failed = await db.collection('orders').add({ customer: 'Typo' });
  await db.flush();
  const skipDays = async (days: number) => {
    const time = Date.now() + days * 86_400_000;
    device.wire.tamper = async (_exchange, send) => {
      const response = await send();
      return { ...response, data: JSON.stringify({ ...JSON.parse(response.data), time }) };
    };
    await device.restart();
    await watched(device.db.collection('orders').query());
    await server.sql(`UPDATE orders SET note = '${days}'`);
    await when(device.db.status$, ({ lastSyncedAt }) => lastSyncedAt === time);
  };
  await skipDays(6);
  expect(await committed(device.db.write(done.id))).toMatchObject({ id: 41 });
  await skipDays(8);
  await expect(device.db.write(done.id)).rejects.toMatchObject({ code: 'not-found' });
  expect(await refused(device.db.write(failed.id))).toMatchObject({ code: 'invalid' });
});

test('after a change of access, db.write gives the row as the user may now see it', async () => {
  let customers = ['Acme', 'Bolt'];
  const rules = { orders: { read: () => ({ customer: { in: customers } }), write: true } };
  const server = await startServer(sales, { ddl: SALES_DDL, rules });
  const device = await openDevice(server);
  const list = await watched(device.db.collection('orders').query());
  const kept = await device.db.collection('orders').add({ customer: 'Acme' });
  const lost = await device.db.collection('orders').add({ customer: 'Bolt' });
  await device.db.flush();
  await server.sql(`UPDATE orders SET note = 'later'`);
  await list.until(({ rows }) => rows.length === 2 && rows.every(({ note }) => note));
  await device.goOffline();
  customers = ['Acme'];
  await device.goOnline();
  await list.until(({ rows }) => rows.length === 1);
  await expect.poll(() => committed(device.db.write(lost.id))).toBeNull();
  expect(await committed(device.db.write(kept.id))).toEqual({ id: 41, customer: 'Acme', note: 'later' });
});
