import { expect, test } from 'vitest';
import { isSynced, lost, record, when } from '../support/device';
import { openShop, prices, productId, roundTrip, span } from './support';

test('keep reports progress, resumes after an interruption and survives a restart', async () => {
  const { server, device, products } = await openShop(3000);
  const progress: { loaded: number; total: number }[] = [];
  device.wire.tamper = ({ request }, send) => (request.ranges[0]?.held ? Promise.reject(lost()) : send());
  const interrupted = device.db.keep(products.query(), { onProgress: (step) => progress.push(step) });
  const outcome = interrupted.catch((error) => error.code);
  await when(device.db.status$, ({ connection }) => connection === 'offline');
  expect(progress).toEqual([{ loaded: 500, total: 3000 }]);

  await device.db.close();
  expect(await outcome).toBe('closed');
  device.wire.tamper = (_exchange, send) => send();
  const db = await device.restart();
  const cached = () => device.db.collection('products').query().get({ source: 'cache' });
  // Nobody asks for it again.
  await expect.poll(async () => (await cached()).complete).toBe(true);
  expect(device.wire.of('pull').flatMap(({ response }) => response?.match(/P\d{4}/g) ?? [])).toHaveLength(3000);
  await db.keep(db.collection('products').query(), { onProgress: (step) => progress.push(step) });
  expect(progress.at(-1)).toEqual({ loaded: 3000, total: 3000 });

  await server.sql('DELETE FROM products WHERE price > 2990');
  await expect.poll(async () => (await cached()).rows.length).toBe(2990);
  device.wire.cut();
  await device.restart();
  expect(await cached()).toMatchObject({ complete: true, rows: { length: 2990 } });
});

test('keep honours a limit', async () => {
  const { device, products } = await openShop(200);
  const progress: unknown[] = [];
  const first = (limit: number) => products.query({ orderBy: 'price', limit });
  await device.db.keep(first(20), { onProgress: (step) => progress.push(step) });
  expect(progress.at(-1)).toEqual({ loaded: 20, total: 20 });
  expect(prices(await first(20).get({ source: 'cache' }))).toEqual(span(1, 20));
  expect((await first(100).get({ source: 'cache' })).complete).toBe(false);
});

/** Ten groups of 100 products, of which the cache has room for three. */
async function openSmallCache() {
  const { device, products } = await openShop(1000, { cache: { maxBytes: 70_000 } });
  const group = (n: number) => products.query({ where: { price: { gt: 100 * n, lte: 100 * n + 100 } } });
  return {
    device,
    products,
    group,
    async visit(...groups: number[]) {
      for (const n of groups) {
        await group(n).get({ source: 'server' });
        await roundTrip(device.db);
      }
    },
    async cached() {
      const snapshots = await Promise.all(span(0, 9).map((n) => group(n).get({ source: 'cache' })));
      return span(0, 9).filter((n) => snapshots[n]!.complete);
    },
  };
}

test('beyond maxBytes, the ranges that were used longest ago go first', async () => {
  const { visit, cached } = await openSmallCache();
  await visit(0, 1, 2, 0, 3);
  expect(await cached()).toEqual([0, 2, 3]);
});

test('reading a range from the cache, or through a narrower query, counts as using it', async () => {
  const { products, group, visit, cached } = await openSmallCache();
  await visit(0, 1, 2);
  await group(0).get({ source: 'cache' });
  await products.query({ where: { price: 150 } }).get({ source: 'cache' });
  await visit(3);
  expect(await cached()).toEqual([0, 1, 3]);
});

test('eviction spares what is kept, what is open and what a pending write needs, until they are let go', async () => {
  const { device, products, group, visit, cached } = await openSmallCache();
  await device.db.keep(group(0));
  const open = group(1).watch().subscribe();
  await visit(2);
  device.wire.tamper = ({ route }, send) => (route === 'push' ? Promise.reject(lost()) : send());
  await products.doc(productId(250)).update({ note: 'waiting' });
  await visit(3, 4, 5);
  expect(await cached()).toEqual([0, 1, 2]);

  device.wire.tamper = (_exchange, send) => send();
  device.db.resume();
  await device.db.flush();
  await device.db.release(group(0));
  open.unsubscribe();
  await visit(6, 7, 8);
  expect(await cached()).toEqual([6, 7, 8]);
});

test('a range that was open until a restart counts as recently used', async () => {
  const { device, group, visit } = await openSmallCache();
  await record(group(0).watch()).until(isSynced);
  await visit(1, 2);
  const db = await device.restart();
  const read = (n: number, source: 'server' | 'cache') =>
    db
      .collection('products')
      .query({ where: { price: { gt: 100 * n, lte: 100 * n + 100 } } })
      .get({ source });
  await read(3, 'server');
  await roundTrip(db);
  expect([(await read(0, 'cache')).complete, (await read(1, 'cache')).complete]).toEqual([true, false]);
});

test('eviction spares the broader range that an open query is answered from', async () => {
  const { device, products } = await openShop(100, { cache: { maxBytes: 1000 } });
  const broad = record(products.query().watch());
  await broad.until(isSynced);
  await device.goOffline();
  const narrow = record(products.query({ where: { price: { lt: 3 } }, orderBy: 'price' }).watch());
  await narrow.until(({ complete }) => complete);
  broad.stop();
  await expect(roundTrip(device.db)).rejects.toMatchObject({ code: 'offline' });
  expect([prices(narrow.last), narrow.last.complete]).toEqual([[1, 2], true]);
});

test('a download asks for its next page while it stores the last, and fetches no row twice', async () => {
  const { device, products } = await openShop(12_000);
  let loaded = 0;
  const loadedWhenAsked: number[] = [];
  device.wire.tamper = ({ request }, send) => {
    if (request.ranges[0]?.fetch) loadedWhenAsked.push(loaded);
    return send();
  };
  await device.db.keep(products.query(), { onProgress: (step) => (loaded = step.loaded) });
  expect(loaded).toBe(12_000);
  expect(loadedWhenAsked.slice(0, 3)).toEqual([0, 500, 500]);
  expect(device.wire.of('pull').flatMap(({ response }) => response?.match(/P\d{5}/g) ?? [])).toHaveLength(12_000);
});

test('a download whose rows change under it asks again, and ends with the true rows and digests', async () => {
  const { server, device, products } = await openShop(12_000);
  device.wire.tamper = async ({ request }, send) => {
    if (request.ranges[0]?.fetch)
      await server.sql(
        'UPDATE products SET price = price + 1 WHERE id IN (SELECT id FROM products ORDER BY id LIMIT 3)',
      );
    return send();
  };
  await device.db.keep(products.query());
  const truth = await server.sql('SELECT id, price FROM products ORDER BY id');
  const { rows } = await products.query().get({ source: 'cache' });
  expect(rows.map(({ id, price }) => ({ id, price }))).toEqual(truth);
  const pages = device.wire.of('pull').flatMap(({ request }) => (request.ranges[0]?.fetch ? request.ranges : []));
  const starts = pages.map(({ held }) => String(held?.through));
  expect(starts.length - new Set(starts).size).toBe(1);
  expect(await server.counter('reconciliations_total')).toBe(0);
});
