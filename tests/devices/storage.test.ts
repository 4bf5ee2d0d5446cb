import { IDBFactory } from 'fake-indexeddb';
import { increment } from 'landfall';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, names, shop } from '../support/shop';
import { DATABASE, FlakyIndexedDb, hurried, requested } from './support';

async function flakyDevice(products = 1, options = {}) {
  const server = await startServer(shop);
  await server.sql(insertProducts(products));
  const storage = new FlakyIndexedDb();
  const device = await openDevice(server, { platform: { indexedDB: storage.factory }, ...options });
  const collection = device.db.collection('products');
  const list = record(collection.query({ where: { price: { lt: 10 } }, orderBy: 'name' }).watch());
  const { rows } = await list.until(isSynced);
  return { server, storage, device, collection, list, first: collection.doc(rows[0]!.id) };
}

describe('a connection that the browser drops', () => {
  test('is opened again for the next write, read and pull', async () => {
    const { server, storage, collection, list, first } = await flakyDevice();
    storage.dropConnections();
    const write = await first.update({ price: increment(1) });
    await write.server;
    storage.dropConnections();
    expect(names(await collection.query().get({ source: 'cache' }))).toEqual(['P001']);
    storage.dropConnections();
    await server.sql(`UPDATE products SET name = 'Renamed'`);
    await expect.poll(() => list.last.rows).toMatchObject([{ name: 'Renamed', price: '2' }]);
  });

  test.each([
    ['outbox', false],
    ['outbox', true],
    ['outcomes', false],
    ['outcomes', true],
    ['blocks', false],
    ['blocks', true],
  ])('in a transaction on %s (committed: %s) neither loses nor doubles a write', async (store, afterCommit) => {
    const { server, storage, list, first } = await flakyDevice();
    storage.failNext(store, { name: 'UnknownError', afterCommit });
    const write = await first.update({ price: increment(1) });
    const shownFrom = list.all.length - 1;
    expect(await write.server).toMatchObject({ price: '2' });
    await expect.poll(() => storage.failures).toBe(1);
    expect((await first.get({ source: 'server' })).row).toMatchObject({ price: '2' });
    expect(new Set(list.all.slice(shownFrom).map(({ rows }) => rows[0]!.price))).toEqual(new Set(['2']));
    expect(await server.sql('SELECT price FROM products')).toEqual([{ price: '2' }]);
  });

  test('that keeps failing rejects the write, and the client recovers afterwards', async () => {
    const { storage, collection, list } = await flakyDevice();
    storage.failNext('outbox', { name: 'UnknownError' }, Infinity);
    await expect(collection.add({ name: 'Lost' })).rejects.toMatchObject({ code: 'storage-unavailable' });
    expect(names(list.last)).toEqual(['P001']);
    storage.fault = () => undefined;
    await (
      await collection.add({ name: 'Kept' })
    ).server;
    expect(names(list.last)).toEqual(['Kept', 'P001']);
  });
});

describe.each([
  ['hangs', { ...hurried(100), indexedDB: { open: () => ({}) } as unknown as IDBFactory }],
  ['is missing', { indexedDB: undefined }],
])('where IndexedDB %s', (_, platform) => {
  test('opening rejects with storage-unavailable', async () => {
    await expect(openDevice({ schema: shop, url: '' }, { platform })).rejects.toMatchObject({
      code: 'storage-unavailable',
    });
  });

  test('an app that opted in runs in memory', async () => {
    const server = await startServer(shop);
    await server.sql(insertProducts(2));
    const { db } = await openDevice(server, { platform, storage: { memoryFallback: true } });
    const list = record(db.collection('products').query({ orderBy: 'name' }).watch());
    const write = await db.collection('products').add({ name: 'Lamp' });
    await write.server;
    expect(names(await list.until(isSynced))).toEqual(['Lamp', 'P001', 'P002']);
    expect(await (await db.write(write.id)).server).toMatchObject({ name: 'Lamp' });
    expect(await when(db.status$)).toMatchObject({ durable: false });
  });
});

test('opening rejects, and does not hang, where IndexedDB is there without its classes', async () => {
  const { IDBRequest } = globalThis;
  Reflect.deleteProperty(globalThis, 'IDBRequest');
  onTestFinished(() => void Object.assign(globalThis, { IDBRequest }));
  await expect(openDevice({ schema: shop, url: '' })).rejects.toMatchObject({
    code: 'storage-unavailable',
    message: expect.stringContaining('IDBRequest'),
  });
});

describe('when the quota is full', () => {
  const full = { name: 'QuotaExceededError' };

  test('closed ranges are evicted and the write is stored; open ones and the outbox stay', async () => {
    const { storage, device, collection, list } = await flakyDevice(40);
    const dear = collection.query({ where: { price: { gte: 20 } } });
    expect((await dear.get({ source: 'server' })).rows).toHaveLength(21);
    device.db.pause();
    const earlier = await collection.add({ name: 'Earlier' });

    storage.failNext('outbox', full);
    const later = await collection.add({ name: 'Later' });
    expect(await dear.get()).toMatchObject({ rows: [], complete: false });
    expect(list.last).toMatchObject({ rows: { length: 11 }, complete: true });
    expect(await when((await device.restart()).outbox$)).toMatchObject([{ id: earlier.id }, { id: later.id }]);
  });

  test('and stays so, the write rejects and leaves the screen', async () => {
    const { server, storage, device, collection, list } = await flakyDevice();
    storage.failNext('outbox', full, Infinity);
    await expect(collection.add({ name: 'No room' })).rejects.toMatchObject({ code: 'storage-full' });
    expect(list.all.map(names).slice(-2)).toEqual([['No room', 'P001'], ['P001']]);
    expect(await when(device.db.status$)).toMatchObject({ pending: 0 });
    await collection.query().get({ source: 'server' });
    expect(await server.sql('SELECT FROM products')).toHaveLength(1);
  });

  test('an acknowledgement or a pull that cannot be stored comes again', async () => {
    const { server, storage, list, first } = await flakyDevice();
    storage.failNext('meta', full, Infinity);
    const write = await first.update({ price: increment(1) });
    await expect.poll(() => storage.failures).toBeGreaterThan(3);
    await server.sql(`UPDATE products SET name = 'Renamed'`);
    expect(list.last).toMatchObject({ rows: [{ price: '2' }], hasPendingWrites: true });

    storage.fault = () => undefined;
    await write.server;
    await expect.poll(() => list.last.rows).toMatchObject([{ name: 'Renamed', price: '2' }]);
    expect(await server.sql('SELECT price FROM products')).toEqual([{ price: '2' }]);
  });
});

test('after the browser wipes the database, the client says so and starts again', async () => {
  const onReset = vi.fn();
  const { storage, device, collection, list } = await flakyDevice(2, { onReset });
  await device.goOffline();
  const wiped = await collection.add({ name: 'Wiped' });

  await requested(storage.factory.deleteDatabase(DATABASE));
  await expect(wiped.server).rejects.toMatchObject({ code: 'storage-unavailable' });
  await list.until(({ rows, complete }) => !rows.length && !complete);
  expect(onReset).toHaveBeenCalledTimes(1);

  await device.goOnline();
  await (
    await collection.add({ name: 'After' })
  ).server;
  expect(names(await list.until(isSynced))).toEqual(['After', 'P001', 'P002']);
});

test('a wipe is noticed even if a transaction meets the closed connection before any event tells of it', async () => {
  const onReset = vi.fn();
  const { storage, device, collection, list } = await flakyDevice(2, { onReset });
  device.db.pause();
  await collection.query().get({ source: 'cache' });
  storage.dropConnections();
  await requested(storage.factory.deleteDatabase(DATABASE));

  await collection.add({ name: 'After' });
  await expect.poll(() => names(list.last)).toEqual(['After']);
  expect(onReset).toHaveBeenCalledTimes(1);
});

test('clear refuses while writes wait, and erases everything when forced', async () => {
  const onReset = vi.fn();
  const { storage, device, collection, list } = await flakyDevice(2, { onReset });
  await device.goOffline();
  await collection.add({ name: 'Waiting' });
  await expect(device.db.clear()).rejects.toThrow('flush()');
  expect(names(list.last)).toContain('Waiting');

  await device.db.clear({ force: true });
  expect(list.last).toMatchObject({ rows: [], complete: false });
  const connection = await requested(storage.factory.open(DATABASE));
  const stores = Array.from(connection.objectStoreNames);
  const contents = await Promise.all(
    stores.map((name) => requested(connection.transaction(name).objectStore(name).getAll())),
  );
  expect(JSON.stringify(contents)).not.toMatch(/P001|Waiting/);
  expect(onReset).not.toHaveBeenCalled();
});

test.each(['blocks', 'index', 'ranges', 'meta'])(
  'damaged records in %s are fetched again, and the outbox is whole',
  async (store) => {
    const { server, storage, device, first } = await flakyDevice(3);
    await device.goOffline();
    await first.update({ note: 'mine' });
    await device.db.close();
    const connection = await requested(storage.factory.open(DATABASE));
    const records = connection.transaction(store, 'readwrite').objectStore(store);
    await Promise.all((await requested(records.getAllKeys())).map((key) => requested(records.put('[["damaged', key))));
    connection.close();
    await server.sql(`UPDATE products SET name = 'P002 renamed' WHERE name = 'P002'`);

    const db = await device.restart();
    await device.goOnline();
    await db.flush();
    const snapshot = await when(
      db
        .collection('products')
        .query({ where: { price: { lt: 10 } }, orderBy: 'name' })
        .watch(),
      isSynced,
    );
    expect(snapshot.rows).toMatchObject([{ note: 'mine' }, { name: 'P002 renamed' }, { name: 'P003' }]);
  },
);

test('strict durability and persistence are asked of the browser', async () => {
  const persist = vi.fn(async () => true);
  vi.stubGlobal('navigator', { storage: { persist } });
  const transaction = vi.spyOn(IDBDatabase.prototype, 'transaction');
  onTestFinished(() => void (vi.unstubAllGlobals(), transaction.mockRestore()));
  const { db } = await openDevice(await startServer(shop), {
    platform: { indexedDB: new IDBFactory() },
    storage: { durability: 'strict', persist: true },
  });
  await db.collection('products').add({ name: 'Lamp' });
  expect(persist).toHaveBeenCalledOnce();
  expect(transaction).toHaveBeenCalledWith(expect.arrayContaining(['outbox']), 'readwrite', { durability: 'strict' });
});
