import { expect, test } from 'vitest';
import { isSynced, openDevice, when } from '../support/device';
import { startServer } from '../support/server';
import { shop } from '../support/shop';
import { committed, problemsOf, refused, sales, SALES_DDL, watched } from './support';

test('no view, on this device or another, shows part of a batch', async () => {
  const server = await startServer(sales, { ddl: SALES_DDL });
  const [mine, theirs] = [await openDevice(server), await openDevice(server)];
  const lists = await Promise.all(
    [mine, theirs].map(({ db }) => watched(db.collection('orders').query({ include: { lines: true } }))),
  );
  const { db } = mine;
  for (let count = 0; count < 5; count++) {
    const order = db.collection('orders').doc();
    await db.batch((batch) => {
      batch.create(order, { customer: 'Acme' });
      for (const position of [1, 2, 3]) batch.set(db.collection('lines').doc([order.id, position]), {});
    });
  }
  for (const list of lists) {
    await list.until((snapshot) => isSynced(snapshot) && snapshot.rows.length === 5);
    expect(new Set(list.all.flatMap(({ rows }) => rows.map(({ lines }) => lines.length)))).toEqual(new Set([3]));
  }
});

test('when its last operation is refused, a batch leaves nothing, and is one problem with all its data', async () => {
  const server = await startServer(sales, { ddl: SALES_DDL });
  const { db } = await openDevice(server);
  const list = await watched(db.collection('orders').query({ include: { lines: true } }));
  const order = db.collection('orders').doc();
  const error = await refused(
    db.batch((batch) => {
      batch.create(order, { customer: 'Acme' });
      [1, 2, 0].forEach((quantity, i) => batch.create(db.collection('lines').doc([order.id, i]), { quantity }));
    }),
  );
  expect(error).toMatchObject({ code: 'invalid', fields: { quantity: expect.any(String) } });
  expect(await server.sql('SELECT FROM orders UNION ALL SELECT FROM lines')).toEqual([]);
  expect(list.last.rows).toEqual([]);
  expect(order.id).toBeLessThan(0);
  expect((await problemsOf(db)).map(({ operations }) => operations.length)).toEqual([4]);
});

test('a batch whose function throws, or that holds bad data, is neither shown nor queued', async () => {
  const { db } = await openDevice(await startServer(shop));
  const products = db.collection('products');
  const list = await watched(products.query());
  const thrown = db.batch((batch) => {
    batch.create(products.doc(), { name: 'Lamp' });
    throw new Error('Changed my mind');
  });
  await expect(thrown).rejects.toThrow('Changed my mind');
  const bad = db.batch((batch) => {
    batch.create(products.doc(), { name: 'Lamp' });
    batch.create(products.doc(), { name: 'Desk', price: 'dear' });
  });
  await expect(bad).rejects.toMatchObject({ code: 'invalid', fields: { price: expect.any(String) } });
  expect(await when(db.outbox$)).toEqual([]);
  expect(list.all.flatMap(({ rows }) => rows)).toEqual([]);
});

test("a batch's operations on one row apply in order, and do not conflict with each other", async () => {
  const server = await startServer(shop);
  const { db } = await openDevice(server);
  const [kept, gone] = [db.collection('products').doc(), db.collection('products').doc()];
  await committed(
    db.batch((batch) => {
      batch.create(kept, { name: 'v1', note: 'brass' });
      batch.update(kept, { name: 'v2' });
      batch.set(kept, { price: 3 }, { merge: true });
      batch.create(gone, { name: 'gone' });
      batch.delete(gone);
    }),
  );
  expect(await server.sql('SELECT name, price, note FROM products')).toEqual([
    { name: 'v2', price: '3', note: 'brass' },
  ]);
});

test.each([0, 1, 2])('server gives nothing for a batch of %i operations', async (size) => {
  const server = await startServer(shop);
  const { db } = await openDevice(server);
  const write = await db.batch((batch) => {
    for (let i = 0; i < size; i++) batch.create(db.collection('products').doc(), { name: 'Lamp' });
  });
  expect(await write.server).toBeUndefined();
  expect(await server.sql('SELECT FROM products')).toHaveLength(size);
});

test('a batch takes no operation once it is written, and no more than the limit', async () => {
  const { db } = await openDevice(await startServer(shop), { limits: { writeOperations: 2 } });
  const add = (batch: any) => batch.create(db.collection('products').doc(), { name: 'Lamp' });
  let escaped: unknown;
  await db.batch((batch) => void (escaped = batch));
  expect(() => add(escaped)).toThrow('This batch has been written');
  await expect(db.batch((batch) => [batch, batch, batch].forEach(add))).rejects.toMatchObject({ code: 'too-large' });
});
