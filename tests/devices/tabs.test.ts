import { defineMutators, increment } from 'landfall';
import { describe, expect, test } from 'vitest';
import { defaultPlatform, type Platform } from '../../packages/client/src/platform';
import { dumpDatabase } from '../formats/dump';
import { isSynced, openDevice, record, when, Wire } from '../support/device';
import { startServer } from '../support/server';
import { insertProducts, names, shop } from '../support/shop';
import { DATABASE, lifecycle } from './support';

const mutators = defineMutators(shop, {
  async double(tx, id: string) {
    const product = tx.collection('products').doc(id);
    const price = 2 * Number((await product.get()).row!.price);
    await product.update({ price });
    return price;
  },
});

/** A tab whose timers, messages and requests can be made to stand still. */
function freezable(base: Partial<Platform>) {
  const { after, openChannel } = { ...defaultPlatform(), ...base };
  let thawed = Promise.resolve();
  let thaw = () => {};
  const wire = new Wire();
  wire.tamper = (_, send) => thawed.then(send).finally(() => thawed);
  const platform: Partial<Platform> = {
    after: (delayMs, callback) => after(delayMs, () => void thawed.then(callback)),
    openChannel: (name, receive) => openChannel(name, (message) => void thawed.then(() => receive(message))),
  };
  return {
    options: { platform, http: wire.http },
    freeze: () => void (thawed = new Promise((resolve) => (thaw = resolve))),
    thaw: () => thaw(),
  };
}

describe.each([
  ['with BroadcastChannel', {}],
  ['without it', { openChannel: () => undefined }],
])('tabs %s', (_, platform: Partial<Platform>) => {
  async function twoTabs() {
    const server = await startServer(shop, { mutators });
    await server.sql(insertProducts(3));
    const device = await openDevice(server, { platform, mutators });
    const [older, newer] = [device.db, await device.openTab()];
    const lists = [older, newer].map((db) => record(db.collection('products').query({ orderBy: 'name' }).watch()));
    const [{ rows }] = await Promise.all(lists.map((list) => list.until(isSynced)));
    return { server, device, older, newer, lists, id: rows[0]!.id };
  }

  test('share one held request, which serves the queries of all', async () => {
    const { server, older, lists } = await twoTabs();
    const stocks = record(older.collection('stocks').query().watch());
    await stocks.until(isSynced);
    await server.sql(`INSERT INTO stocks SELECT id, 1, 5 FROM products; UPDATE products SET name = lower(name)`);
    await stocks.until(({ rows }) => rows.length === 3);
    for (const list of lists) await list.until(({ rows }) => rows[0]!.name === 'p001');
    await expect.poll(() => server.counter('held_pulls')).toBe(1);
  });

  test('a write follows both of two that the tabs made to its row at the same moment', async () => {
    const { device, older, newer, id } = await twoTabs();
    device.wire.cut();
    const edit = (db: typeof older) =>
      db
        .collection('products')
        .doc(id)
        .update({ price: increment(1) });
    const [first, second] = await Promise.all([edit(older), edit(newer)]);
    await when(older.outbox$, ({ length }) => length === 2);
    const third = await edit(older);
    const { stores } = await dumpDatabase(device.indexedDB, DATABASE);
    const after = new Map<string, string[]>(stores.outbox!.map(([, write]: any) => [write.id, write.after]));
    const ancestorsOf = (write: string): string[] => after.get(write)!.flatMap((each) => [each, ...ancestorsOf(each)]);
    expect(ancestorsOf(third.id).sort()).toEqual([first.id, second.id].sort());
  });

  test("show each other's offline writes, and settle each in the tab that wrote", async () => {
    const { server, device, older, newer, lists, id } = await twoTabs();
    await device.goOffline();
    const first = await older
      .collection('products')
      .doc(id)
      .update({ price: increment(2) });
    await lists[1]!.until(({ rows }) => rows[0]!.price === '3');
    const second = await newer.mutate.double(id);
    await lists[0]!.until(({ rows, hasPendingWrites }) => rows[0]!.price === '6' && hasPendingWrites);
    expect(await when(older.status$)).toMatchObject({ pending: 2, connection: 'offline' });
    const seenElsewhere = await older.write(second.id);

    const shownFrom = lists.map((list) => list.all.length - 1);
    device.wire.mend();
    expect(await first.server).toMatchObject({ price: '3' });
    expect([await second.server, await seenElsewhere.server]).toEqual([6, 6]);
    for (const [i, list] of lists.entries()) {
      await list.until(isSynced);
      expect(new Set(list.all.slice(shownFrom[i]).map(({ rows }) => rows[0]!.price))).toEqual(new Set(['6']));
    }
    expect(await server.sql(`SELECT price FROM products WHERE name = 'P001'`)).toEqual([{ price: '6' }]);
  });

  test('find by its key a row that the other has stored since they last looked for it', async () => {
    const { server, older, newer } = await twoTabs();
    const id = '00000000-0000-7000-8000-000000000001';
    const cached = async () => (await older.collection('products').doc(id).get({ source: 'cache' })).row;
    expect(await cached()).toBeNull();
    await server.sql(`INSERT INTO products (id, name) VALUES ('${id}', 'Lamp')`);
    await newer.collection('products').query({ orderBy: 'name' }).get({ source: 'server' });
    await expect.poll(cached).toMatchObject({ name: 'Lamp' });
  });

  test('share problems, and only one of them can retry each', async () => {
    const { older, newer, id } = await twoTabs();
    await expect((await older.collection('products').add({ id, name: 'Twin' })).server).rejects.toMatchObject({
      code: 'already-exists',
    });
    const problems = await Promise.all([older, newer].map((db) => when(db.problems$, ({ length }) => length)));
    const retries = await Promise.allSettled(problems.map(([problem]) => problem!.retry()));
    expect(retries.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  });

  test('go on when the leader is closed', async () => {
    const { device, older, newer, lists } = await twoTabs();
    await device.goOffline();
    const write = await older.collection('products').add({ name: 'Lamp' });
    await newer.close();
    device.wire.mend();
    await write.server;
    expect(names(await lists[0]!.until(isSynced))).toContain('Lamp');
  });

  test('go on when the leader is frozen, and come to no harm when it wakes', async () => {
    const { server, device, older, lists, id } = await twoTabs();
    const tab = freezable(platform);
    const frozen = await device.openTab({ ...tab.options, platform: { ...platform, ...tab.options.platform } });
    const frozenList = record(frozen.collection('products').query({ orderBy: 'name' }).watch());
    await frozenList.until(isSynced);
    tab.freeze();

    try {
      await (
        await older
          .collection('products')
          .doc(id)
          .update({ price: increment(1) })
      ).server;
    } finally {
      tab.thaw();
    }
    await (
      await frozen
        .collection('products')
        .doc(id)
        .update({ price: increment(1) })
    ).server;
    for (const list of [...lists, frozenList])
      await list.until((snapshot) => isSynced(snapshot) && snapshot.rows[0]!.price === '3');
    expect(await server.sql(`SELECT price FROM products WHERE name = 'P001'`)).toEqual([{ price: '3' }]);
    await expect.poll(() => server.counter('held_pulls')).toBe(1);
  });

  test('learn that another has cleared the data', async () => {
    const { device, older, lists } = await twoTabs();
    await device.goOffline();
    await older.clear();
    await lists[1]!.until(({ rows }) => !rows.length);
    device.wire.mend();
    for (const list of lists) expect((await list.until(isSynced)).rows).toHaveLength(3);
  });
});

describe('two leaders that cannot hear each other', () => {
  /** Each of two tabs adds 15 to the product that `rowFor` picks for it. Gives the prices that each has shown. */
  async function countInBoth(rowFor: (tab: number) => number) {
    const server = await startServer(shop);
    await server.sql(insertProducts(2));
    const device = await openDevice(server, { platform: { openChannel: () => ({ post() {}, close() {} }) } });
    const tabs = [device.db, await device.openTab()].map((db) => db.collection('products'));
    const lists = tabs.map((products) => record(products.query({ orderBy: 'name' }).watch()));
    const [{ rows }] = await Promise.all(lists.map((list) => list.until(isSynced)));

    const count = async (products: (typeof tabs)[number], tab: number) => {
      const product = products.doc(rows[rowFor(tab)]!.id);
      for (let i = 0; i < 15; i++) await (await product.update({ price: increment(1) })).server;
    };
    await Promise.all(tabs.map(count));
    for (const products of tabs) await products.query({ orderBy: 'name' }).get({ source: 'server' });
    const pricesIn = (some: readonly { price: string }[]) => some.map(({ price }) => Number(price));
    return {
      stored: pricesIn(await server.sql('SELECT price FROM products ORDER BY name')),
      shown: lists.map(({ all }) => all.map((snapshot) => pricesIn(snapshot.rows)).filter(({ length }) => length)),
    };
  }

  test.each([
    ['one row', () => 0, [31, 2]],
    ['a row each', (tab: number) => tab, [16, 17]],
  ])('count on %s, and show no write twice and no row going back', async (_, rowFor, expected) => {
    const { stored, shown } = await countInBoth(rowFor);
    for (const prices of [stored, ...shown.map((each) => each.at(-1))]) expect(prices).toEqual(expected);
    for (const history of shown.flatMap((each) => [0, 1].map((row) => each.map((prices) => prices[row]!)))) {
      expect(history).toEqual(history.toSorted((a, b) => a - b));
    }
  });

  test("do not show a write twice when one's pull brings the receipt of the other's push", async () => {
    const server = await startServer(shop);
    await server.sql(insertProducts(1));
    const device = await openDevice(server, { platform: { openChannel: () => ({ post() {}, close() {} }) } });
    const list = record(device.db.collection('products').query().watch());
    const { rows } = await list.until(isSynced);
    const deaf = new Wire();
    deaf.tamper = ({ route }, send) =>
      (route === 'push' ? send() : Promise.resolve()).then(() => new Promise(() => {}));
    const writer = (await device.openTab({ http: deaf.http })).collection('products').doc(rows[0]!.id);

    await writer.update({ price: increment(1) });
    await list.until((snapshot) => isSynced(snapshot) && snapshot.rows[0]!.price === '2');
    expect(await writer.get({ source: 'cache' })).toMatchObject({ row: { price: '2' }, hasPendingWrites: false });
  });
});

test('the tab that is shown takes the lead', async () => {
  const server = await startServer(shop);
  const pushed = (name: string) => (each: Wire) => JSON.stringify(each.of('push')).includes(name);
  const [page, wire] = [lifecycle(), new Wire()];
  const device = await openDevice(server, { platform: page, http: wire.http });
  const other = await device.openTab({ platform: {}, http: device.wire.http });
  await (
    await other.collection('products').add({ name: 'First' })
  ).server;
  expect([wire, device.wire].map(pushed('First'))).toEqual([false, true]);

  page.fire('shown');
  await device.db.collection('products').query().get({ source: 'server' });
  await (
    await other.collection('products').add({ name: 'Second' })
  ).server;
  expect([wire, device.wire].map(pushed('Second'))).toEqual([true, false]);
});
