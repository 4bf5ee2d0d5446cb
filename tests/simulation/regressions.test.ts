import { expect, onTestFinished, test, vi } from 'vitest';
import { FlakyIndexedDb } from '../devices/support';
import { isSynced, openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, shop } from '../support/shop';

// What seeds have found, each in its shortest form, since a seed's schedule shifts with every change to the code.

test('a write that is stored while another tab opens is sent by that tab', async () => {
  const server = await startServer(shop);
  const device = await openDevice(server);
  await device.db.collection('products').query().get({ source: 'server' });
  device.db.pause();
  await device.db.collection('products').query().get({ source: 'cache' });

  // The write comes right behind the new tab's first read, and the news of it before that tab listens.
  const { transaction } = IDBDatabase.prototype;
  const spy = vi.spyOn(IDBDatabase.prototype, 'transaction');
  onTestFinished(() => spy.mockRestore());
  spy.mockImplementation(function (this: IDBDatabase, ...args) {
    if (args[1] === 'readonly' && [...args[0]].includes('outbox')) {
      spy.mockRestore();
      void device.db.collection('products').add({ name: 'Lamp' });
    }
    return transaction.apply(this, args);
  });
  await device.openTab({ platform: { openChannel: () => ({ post() {}, close() {} }) } });

  await expect.poll(() => server.sql('SELECT name FROM products')).toEqual([{ name: 'Lamp' }]);
});

test('a write that is reported as failed, but was stored, is shown and sent', async () => {
  const server = await startServer(shop);
  const storage = new FlakyIndexedDb();
  const device = await openDevice(server, { platform: { indexedDB: storage.factory } });
  const products = device.db.collection('products');
  await when(products.query().watch(), isSynced);
  await device.goOffline();

  storage.failNext('outbox', { name: 'UnknownError', afterCommit: true }, 3);
  await expect(products.add({ name: 'Lamp' })).rejects.toMatchObject({ code: 'storage-unavailable' });
  await when(device.db.status$, ({ pending }) => pending === 1);

  await device.goOnline();
  await expect.poll(() => server.sql('SELECT name FROM products')).toEqual([{ name: 'Lamp' }]);
});

test('a complete snapshot does not join ranges that were synced at different times', async () => {
  const server = await startServer(shop);
  await server.sql(`${insertProducts(1)}; INSERT INTO stocks SELECT id, 1, 5 FROM products`);
  const device = await openDevice(server);
  const stocks = device.db.collection('stocks');
  const open = record(stocks.query().watch());
  await device.db.collection('products').query().get({ source: 'server' });
  await server.sql('UPDATE stocks SET quantity = 6');
  await open.until(({ rows }) => rows[0]?.quantity === 6);
  await server.sql(`UPDATE stocks SET quantity = 7; UPDATE products SET name = 'Seven'`);
  await open.until(({ rows }) => rows[0]?.quantity === 7);
  await device.goOffline();

  const { complete, rows } = await stocks.query({ include: { product: true } }).get({ source: 'cache' });
  expect({ complete, name: rows[0]!.product!.name }).not.toEqual({ complete: true, name: 'P001' });
});
