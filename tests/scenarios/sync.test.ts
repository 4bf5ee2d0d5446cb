import { expect, test } from 'vitest';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, names, shop } from '../support/shop';

test('a write resolves on the device, then on the server, and reaches another device', async () => {
  const server = await startServer(shop);
  const [mine, theirs] = [await openDevice(server), await openDevice(server)];
  const seen = record(theirs.db.collection('products').query().watch());
  await seen.until(isSynced);
  await mine.goOffline();

  const ref = mine.db.collection('products').doc();
  const write = await ref.set({ name: 'Lamp', price: '19.90' });
  expect(await ref.get()).toMatchObject({ row: { id: ref.id, name: 'Lamp' }, hasPendingWrites: true, complete: true });
  expect(await when(mine.db.outbox$)).toMatchObject([{ id: write.id, operations: [{ type: 'set', key: ref.id }] }]);
  expect(await server.sql('SELECT FROM products')).toHaveLength(0);

  await mine.goOnline();
  const row = await write.server;
  expect(row).toEqual({
    id: ref.id,
    name: 'Lamp',
    price: '19.90',
    note: null,
    createdAt: expect.stringMatching(/\.\d{6}Z$/),
  });
  expect((await seen.until(({ rows }) => rows.length)).rows).toEqual([row]);
  expect(await when(mine.db.status$)).toMatchObject({ connection: 'online', pending: 0, problems: 0, durable: true });
});

test('add, create, set, merge, update and delete each do what they say', async () => {
  const server = await startServer(shop);
  const products = (await openDevice(server)).db.collection('products');
  const { ref, server: added } = await products.add({ name: 'Lamp', price: 5, note: 'brass' });
  expect(await added).toMatchObject({ name: 'Lamp', price: '5', note: 'brass' });
  expect(await (await ref.set({ price: 6 }, { merge: true })).server).toMatchObject({
    name: 'Lamp',
    price: '6',
    note: 'brass',
  });
  expect(await (await ref.update({ name: 'Light' })).server).toMatchObject({
    name: 'Light',
    price: '6',
    note: 'brass',
  });
  expect(await (await ref.set({ name: 'Bulb' })).server).toEqual({
    ...(await added),
    name: 'Bulb',
    price: '0',
    note: null,
  });
  await expect((await ref.create({ name: 'Twin' })).server).rejects.toMatchObject({ code: 'already-exists' });
  await (
    await ref.delete()
  ).server;
  await (
    await ref.delete()
  ).server;
  await expect((await ref.update({ name: 'Ghost' })).server).rejects.toMatchObject({ code: 'not-found' });
  expect(await server.sql('SELECT FROM products')).toHaveLength(0);
  expect(await ref.get()).toEqual({ row: null, complete: true, fromCache: false, hasPendingWrites: false });
});

test('a write whose answer is dropped five times takes effect once and never leaves the screen', async () => {
  const server = await startServer(shop);
  const { db, wire } = await openDevice(server);
  const products = db.collection('products');
  const list = record(products.query().watch());
  await list.until(isSynced);

  wire.dropAnswers(5);
  const write = await products.add({ name: 'Lamp' });
  const firstShown = list.all.length - 1;
  expect(await write.server).toMatchObject({ name: 'Lamp' });
  await list.until(isSynced);

  const answers = wire.of('push').flatMap(({ response }) => (response ? JSON.parse(response).receipts : []));
  expect(answers.length).toBeGreaterThanOrEqual(5);
  expect(answers.filter(({ error }) => error)).toEqual([]);
  expect(await server.sql('SELECT name FROM products')).toEqual([{ name: 'Lamp' }]);
  expect(list.all.slice(firstShown).map(names)).toEqual(list.all.slice(firstShown).map(() => ['Lamp']));
  expect(server.errors).toEqual([]);
});

test('plain SQL reaches an open query', async () => {
  const server = await startServer(shop);
  const { db } = await openDevice(server);
  const list = record(db.collection('products').query({ orderBy: 'name', limit: 10 }).watch());
  await list.until(isSynced);

  await server.sql(insertProducts(2));
  await expect.poll(() => names(list.last)).toEqual(['P001', 'P002']);
  await server.sql(`UPDATE products SET name = 'Z' WHERE name = 'P001'`);
  await expect.poll(() => names(list.last)).toEqual(['P002', 'Z']);
  await server.sql(`DELETE FROM products WHERE name = 'P002'`);
  await expect.poll(() => names(list.last)).toEqual(['Z']);
  expect(await server.counter('reconciliations_total')).toBe(0);
});

test('a transaction that began first and committed last reaches an open query', async () => {
  const server = await startServer(shop);
  const { db } = await openDevice(server);
  const list = record(db.collection('products').query({ orderBy: 'name' }).watch());
  await list.until(isSynced);

  const slow = await server.database.connect();
  await slow.query(`BEGIN; INSERT INTO products (id, name) VALUES (gen_random_uuid(), 'began first')`);
  await server.sql(`INSERT INTO products (id, name) VALUES (gen_random_uuid(), 'committed first')`);
  await expect.poll(() => names(list.last)).toEqual(['committed first']);
  await slow.query('COMMIT');
  await expect.poll(() => names(list.last)).toEqual(['began first', 'committed first']);
  expect(await server.counter('reconciliations_total')).toBe(0);
});

test('a refused write is rolled back and kept across a restart, and those behind it go through', async () => {
  const server = await startServer(shop, {
    rules: { products: { read: true, write: () => ({ price: { lt: 100 } }) } },
  });
  const device = await openDevice(server);
  const products = device.db.collection('products');
  const list = record(products.query({ orderBy: 'name' }).watch());
  await list.until(isSynced);
  await device.goOffline();

  const refused = await products.add({ name: 'Dear', price: 500 });
  const behind = await products.add({ name: 'Fair', price: 5 });
  expect(names(list.last)).toEqual(['Dear', 'Fair']);
  await device.goOnline();
  await expect(refused.server).rejects.toMatchObject({ name: 'LandfallError', code: 'denied' });
  await behind.server;
  expect(names(list.last)).toEqual(['Fair']);
  expect(await server.sql('SELECT name FROM products')).toEqual([{ name: 'Fair' }]);

  const db = await device.restart();
  expect(await when(db.problems$)).toMatchObject([
    { id: refused.id, error: { code: 'denied' }, operations: [{ data: { name: 'Dear', price: '500' } }] },
  ]);
});

test('offline, a query never asked before answers from the cache and says that it is incomplete', async () => {
  const server = await startServer(shop);
  await server.sql(insertProducts(30));
  const device = await openDevice(server);
  const products = device.db.collection('products');
  await products.query({ where: { price: { lte: 3 } } }).get({ source: 'server' });

  // A request that hangs for ever shows that the answer does not wait for the network.
  device.wire.tamper = () => new Promise(() => {});
  const unasked = products.query({ where: { price: { gte: 2 } }, orderBy: 'name' });
  const first = await when(unasked.watch());
  expect(first).toMatchObject({ complete: false, fromCache: true });
  expect(names(first)).toEqual(['P002', 'P003']);

  device.db.pause();
  expect(await unasked.get()).toMatchObject({ complete: false, fromCache: true });
  await expect(unasked.get({ source: 'server' })).rejects.toMatchObject({ code: 'offline' });
  expect(await products.doc().get()).toMatchObject({ row: null, complete: false });
});

test('writes made offline survive a restart and keep their order', async () => {
  const server = await startServer(shop);
  const device = await openDevice(server);
  await device.goOffline();
  const ref = device.db.collection('products').doc();
  await Promise.all([ref.set({ name: 'v0' }), ...[1, 2, 3, 4, 5].map((n) => ref.update({ name: `v${n}` }))]);

  const db = await device.restart();
  expect((await db.collection('products').doc(ref.id).get({ source: 'cache' })).row?.name).toBe('v5');
  await device.goOnline();
  await db.flush();
  expect(await server.sql('SELECT name FROM products')).toEqual([{ name: 'v5' }]);
  expect(await when(db.status$)).toMatchObject({ pending: 0, problems: 0 });
});

test('pause stops all traffic until resume, and a closed client says so', async () => {
  const server = await startServer(shop);
  const { db, wire } = await openDevice(server);
  const products = db.collection('products');
  await when(db.status$, ({ connection }) => connection === 'online');
  db.pause();
  await expect.poll(() => server.counter('held_pulls')).toBe(0);
  const before = wire.exchanges.length;
  const write = await products.add({ name: 'Lamp' });
  await products.query().get();
  expect(wire.exchanges).toHaveLength(before);

  db.resume();
  await write.server;
  db.pause();
  const unsent = await products.add({ name: 'Later' });
  await db.close();
  await expect(unsent.server).rejects.toMatchObject({ code: 'closed' });
  await expect(products.add({ name: 'Never' })).rejects.toMatchObject({ code: 'closed' });
  await expect(products.query().get()).rejects.toMatchObject({ code: 'closed' });
});

test('what no rule allows is denied', async () => {
  const server = await startServer(shop, { rules: {} });
  await server.sql(insertProducts(3));
  const products = (await openDevice(server)).db.collection('products');
  expect(await products.query({ count: true }).get({ source: 'server' })).toMatchObject({
    rows: [],
    total: 0,
    complete: true,
  });
  await expect((await products.add({ name: 'Lamp' })).server).rejects.toMatchObject({ code: 'denied' });
});

test('a device whose cursor has been pruned reconciles, and fetches only what differs', async () => {
  const server = await startServer(shop);
  await server.sql(insertProducts(300));
  const device = await openDevice(server);
  const list = record(device.db.collection('products').query({ orderBy: 'name' }).watch());
  await list.until(isSynced);
  await device.goOffline();
  await server.sql(`UPDATE products SET note = 'new' WHERE name = 'P007'; DELETE FROM products WHERE name = 'P008'`);
  await (await startServer(shop, { database: server.database, retention: { changeDays: 0 } })).app.ready();
  await expect.poll(() => server.sql('SELECT FROM landfall.changes')).toHaveLength(0);

  const before = device.wire.exchanges.length;
  await device.goOnline();
  const { rows } = await list.until(isSynced);
  expect(rows).toHaveLength(299);
  expect(rows[6]).toMatchObject({ name: 'P007', note: 'new' });
  const sent = device.wire.exchanges.slice(before).flatMap(({ response }) => response?.match(/"P\d+"/g) ?? []);
  expect(sent.length).toBeLessThan(8);
});
