import { expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { startServer } from '../support/server';
import { village, VILLAGE_DDL } from './model/village';
import { logStatements, openShop, prices, productId, span } from './support';

test('a pager, numbered pages and `after` agree over ties, nulls, mixed directions and a composite key', async () => {
  const server = await startServer(village, { ddl: VILLAGE_DDL });
  await server.sql(`INSERT INTO couples SELECT a, b, date '2020-01-01' + nullif((a + b) % 3, 0), nullif(a * b % 3, 0) = 1
    FROM generate_series(1, 8) a, generate_series(1, 8) b`);
  const expected = await server.sql('SELECT first_id, second_id FROM couples ORDER BY wed DESC, since, 1, 2');
  const couples = async () => (await openDevice(server)).db.collection('couples');
  const orderBy = [['wed', 'desc'], 'since'] as const;

  const pager = (await couples()).query({ orderBy }).paginate({ pageSize: 7 });
  const list = record(pager.snapshot$);
  await list.until(isSynced);
  while (list.last.hasMore) await pager.loadMore();
  expect(list.last.rows).toMatchObject(expected);

  const [numbered, keyed] = [await couples(), await couples()];
  for (let offset = 0; offset < 64; offset += 13) {
    const page = { rows: expected.slice(offset, offset + 13), hasMore: offset < 52, total: 64, complete: true };
    const common = { orderBy, limit: 13, count: true };
    expect(await numbered.query({ ...common, offset }).get({ source: 'server' })).toMatchObject(page);
    const after = list.last.rows[offset - 1];
    expect(await keyed.query({ ...common, after }).get({ source: 'server' })).toMatchObject(page);
  }
});

test('a further page is fetched by keyset, and only its own rows travel', async () => {
  const { device, products } = await openShop(200);
  const pager = products.query({ orderBy: 'price' }).paginate({ pageSize: 50 });
  await record(pager.snapshot$).until(isSynced);
  const statements = logStatements();
  device.wire.exchanges.length = 0;
  await pager.loadMore();
  const sent = device.wire.of('pull').flatMap(({ response }) => response?.match(/P\d{3}/g) ?? []);
  expect(sent.sort()).toEqual(span(62, 111).map((n) => `P${String(n).padStart(3, '0')}`));
  expect(statements.find(({ text }) => text.startsWith('WITH n0'))!.text).toMatch(/"price" > \$.*OFFSET 0 LIMIT 50/);
});

test('inserts, deletes and reorderings while someone pages cause no duplicate and no gap', async () => {
  const { server, products } = await openShop(100);
  const truth = async () => (await server.sql('SELECT id FROM products ORDER BY price, id')).map(({ id }) => id);
  const states = [await truth()];
  const pager = products.query({ orderBy: 'price' }).paginate({ pageSize: 15 });
  const list = record(pager.snapshot$);
  await list.until(isSynced);
  for (let n = 1; list.last.hasMore; n++) {
    const changing = server.sql(`DELETE FROM products WHERE id = '${productId(3 * n)}';
      INSERT INTO products (id, name, price) VALUES (gen_random_uuid(), 'new', ${n}.5);
      UPDATE products SET price = 101 - price WHERE id IN ('${productId(3 * n + 1)}', '${productId(100 - n)}')`);
    await Promise.all([changing, pager.loadMore()]);
    states.push(await truth());
  }
  await expect.poll(() => list.last.rows.map(({ id }) => id)).toEqual(states.at(-1));
  for (const { rows } of list.all) {
    expect(states.map((ids) => ids.slice(0, rows.length))).toContainEqual(rows.map(({ id }) => id));
  }
});

test('a row that leaves a window is replaced in the same emission', async () => {
  const { server, products } = await openShop(100);
  const list = record(products.query({ orderBy: 'price', limit: 5 }).watch());
  await list.until(isSynced);
  list.all.length = 0;
  await server.sql('DELETE FROM products WHERE price <= 40');
  await list.until((snapshot) => prices(snapshot)[0] !== 1);
  expect(list.all.map(prices)).toEqual([span(41, 45)]);
});

test('offline, spare rows fill a window, and it is incomplete once they run out', async () => {
  const { device, products } = await openShop(100);
  const list = record(products.query({ orderBy: 'price', limit: 5 }).watch());
  await list.until(isSynced);
  await device.goOffline();
  for (const n of span(1, 11)) {
    await products.doc(productId(n)).delete();
    expect([prices(list.last), list.last.complete]).toEqual([span(n + 1, n + 5), true]);
  }
  await products.doc(productId(12)).delete();
  expect([prices(list.last), list.last.complete, list.last.hasMore]).toEqual([span(13, 16), false, true]);
  await device.goOnline();
  expect(prices(await list.until(isSynced))).toEqual(span(13, 17));
});

test('a pending edit that moves a row past the cached range does not pose as the next row', async () => {
  const { device, products } = await openShop(100);
  const pager = products.query({ orderBy: 'price' }).paginate({ pageSize: 8 });
  const list = record(pager.snapshot$);
  await list.until(isSynced);
  await device.goOffline();
  await pager.loadMore();
  for (const n of span(1, 4)) await products.doc(productId(n)).update({ price: 50 + n });
  expect([prices(list.last), list.last.complete]).toEqual([span(5, 19), false]);
});

test('offline, loadMore serves the cached pages, then rejects, and works again later', async () => {
  const { device, products } = await openShop(100);
  await products.query({ orderBy: 'price', limit: 35 }).get({ source: 'server' });
  await device.goOffline();
  const pager = products.query({ orderBy: 'price' }).paginate({ pageSize: 20 });
  const list = record(pager.snapshot$);
  await pager.loadMore();
  expect([prices(list.last), list.last.complete]).toEqual([span(1, 40), true]);
  await expect(pager.loadMore()).rejects.toMatchObject({ code: 'offline' });
  await expect(pager.loadMore()).rejects.toMatchObject({ code: 'offline' });
  expect([prices(list.last), list.last.complete]).toEqual([span(1, 40), true]);
  await device.goOnline();
  await pager.loadMore();
  expect(prices(list.last)).toEqual(span(1, 60));
  pager.close();
  await expect(pager.loadMore()).rejects.toMatchObject({ code: 'closed' });
});

test('a numbered page and its total follow pending writes once the whole result is cached', async () => {
  const { device, products } = await openShop(30);
  await device.db.keep(products.query());
  await device.goOffline();
  await products.doc(productId(1)).delete();
  const page = await products.query({ orderBy: 'price', offset: 10, limit: 5, count: true }).get({ source: 'cache' });
  expect([prices(page), page.total, page.complete]).toEqual([span(12, 16), 29, true]);
});

test("sort: 'human' orders names as a dictionary does, and other text goes by code point", async () => {
  const server = await startServer(village, { ddl: VILLAGE_DDL });
  const human = ['adam', 'Adam', 'Ängström', 'Bob', 'Émile', 'eve', 'Øst', 'zoe', 'Zoë'];
  await server.sql(
    'INSERT INTO people (id, name, nick) SELECT -n, t, t FROM unnest($1::text[]) WITH ORDINALITY u(t, n)',
    [human],
  );
  const people = (await openDevice(server)).db.collection('people');
  const sorted = async (orderBy: 'name' | 'nick') =>
    (await people.query({ orderBy, limit: 9 }).get({ source: 'server' })).rows.map(({ name }) => name);
  expect(await sorted('name')).toEqual(human);
  expect(await sorted('nick')).toEqual(['Adam', 'Bob', 'Zoë', 'adam', 'eve', 'zoe', 'Ängström', 'Émile', 'Øst']);
});
