import type { IDBFactory } from 'fake-indexeddb';
import { expect, test } from 'vitest';
import { isSynced, lost, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, shop } from '../support/shop';
import { openShop, prices, productId, span } from './support';

/** Replaces the records of a store that `damage` gives a value for; `null` deletes one. */
async function spoil(indexedDB: IDBFactory, name: string, damage: (value: any, position: number) => unknown) {
  const done = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const database = await done(indexedDB.open((await indexedDB.databases())[0]!.name!));
  const store = database.transaction(name, 'readwrite').objectStore(name);
  const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
  expect(keys.length).toBeGreaterThan(1);
  for (const [i, key] of keys.entries()) {
    const value = damage(values[i], i);
    if (value !== undefined) await done<unknown>(value === null ? store.delete(key) : (store.put(value, key) as any));
  }
  database.close();
}

test.each([
  ['cut short', (text: string) => text.slice(0, 100)],
  ['missing', () => null],
  ['short of a row', (text: string) => JSON.stringify(JSON.parse(text).slice(1))],
])('a block that is %s makes its range incomplete, and is fetched again', async (_, damage) => {
  const { device } = await openShop(400);
  const all = () => device.db.collection('products').query({ orderBy: 'price' });
  await all().get({ source: 'server' });
  await device.db.close();
  await spoil(device.indexedDB, 'blocks', (text, position) => (position === 1 ? damage(text) : undefined));
  device.wire.cut();
  await device.restart();
  const list = record(all().watch());
  expect((await list.until(Boolean)).complete).toBe(false);
  await device.goOnline();
  await list.until(isSynced);
  for (const snapshot of list.all) if (snapshot.complete) expect(prices(snapshot)).toEqual(span(1, 400));
  device.wire.cut();
  await device.restart();
  expect(await all().get({ source: 'cache' })).toMatchObject({ complete: true, rows: { length: 400 } });
});

test('a row in a damaged block is not reported as absent', async () => {
  const { device, products } = await openShop(400);
  await device.db.keep(products.query());
  await device.db.close();
  await spoil(device.indexedDB, 'blocks', () => 'garbage');
  device.wire.cut();
  const db = await device.restart();
  const doc = record(db.collection('products').doc(productId(7)).watch());
  expect(await doc.until(Boolean)).toMatchObject({ row: null, complete: false });
  await device.goOnline();
  expect((await doc.until(isSynced)).row).toMatchObject({ price: '7' });
});

test.each([
  ['missing', () => null],
  ['of another type', () => 'garbage'],
  ['cut short', (pairs: Uint32Array) => pairs.slice(0, 1)],
])('an index record that is %s is rebuilt from the blocks', async (_, damage) => {
  const { server, device, products } = await openShop(400);
  await device.db.keep(products.query());
  await device.db.close();
  await spoil(device.indexedDB, 'index', damage);
  device.wire.cut();
  const again = (await device.restart()).collection('products');
  expect((await again.doc(productId(7)).get({ source: 'cache' })).row).toMatchObject({ price: '7' });
  await server.sql('UPDATE products SET price = price + 400 WHERE price <= 200');
  await device.goOnline();
  const all = again.query({ orderBy: 'price' });
  expect(prices(await all.get({ source: 'server' }))).toEqual(span(201, 600));
});

test('a reconciliation in several steps shows no half of a transaction, and resumes if it is cut off', async () => {
  const { server, device, products } = await openShop(11_000);
  const list = record(products.query().watch());
  await list.until(isSynced);
  const notes = ({ rows }: typeof list.last) => [...new Set(rows.map(({ note }) => note))];
  const partial = () => device.wire.of('pull').filter(({ response }) => response?.includes('"partial":true')).length;
  list.all.length = 0;
  await server.sql(`UPDATE products SET note = 'first'`);
  await list.until((snapshot) => isSynced(snapshot) && snapshot.rows[0]!.note);
  expect(partial()).toBe(2);
  expect(list.all.map(notes)).toEqual([['first']]);

  device.wire.tamper = (_exchange, send) => (partial() > 2 ? Promise.reject(lost()) : send());
  await server.sql(`UPDATE products SET note = 'second'`);
  await when(device.db.status$, ({ connection }) => connection === 'offline');
  await list.until(({ complete }) => !complete);
  device.wire.tamper = (_exchange, send) => send();
  await device.goOnline();
  expect(await list.until(isSynced).then(notes)).toEqual(['second']);
  expect([list.last.rows.length, partial()]).toEqual([11_000, 4]);
}, 90_000);

test('after three time-outs in one pull, its other queries are put off and answered later', async () => {
  const server = await startServer(shop, { limits: { queryMs: 1000 } });
  await server.sql(insertProducts(1));
  const { db, wire } = await openDevice(server);
  const blocker = await server.database.connect();
  await blocker.query('BEGIN; LOCK stocks');
  const asked = span(1, 5).map((quantity) => db.collection('stocks').query({ where: { quantity } }));
  for (const query of asked) query.watch().subscribe({ error: () => {} });
  const refused = () => wire.of('pull').find(({ response }) => response?.includes('too-large'));
  await expect.poll(refused).toBeDefined();
  const codes = JSON.parse(refused()!.response!).ranges.map(({ error }: any) => error.code);
  expect(codes).toEqual(['too-large', 'too-large', 'too-large', 'server-error', 'server-error']);
  await blocker.query('COMMIT');
  expect((await asked[4]!.get({ source: 'server' })).complete).toBe(true);
});
