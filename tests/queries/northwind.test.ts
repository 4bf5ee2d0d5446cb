import { defineSchema, field, many } from 'landfall';
import type { Client } from 'landfall/client';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { describeWithNorthwind, loadNorthwind } from '../support/northwind';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';

const northwind = defineSchema({
  version: 1,
  collections: {
    orders: {
      key: 'order_id',
      fields: { order_id: field.integer(), order_date: field.date().nullable(), ship_country: field.text().nullable() },
    },
    order_details: {
      key: ['order_id', 'product_id'],
      fields: { order_id: field.integer(), product_id: field.integer(), quantity: field.integer() },
    },
    products: {
      key: 'product_id',
      fields: { product_id: field.integer(), unit_price: field.float().nullable() },
      relations: { lines: many('order_details', { product_id: 'product_id' }) },
    },
  },
});

const TABLES = ['orders', 'order_details', 'products'] as const;

async function expectRightAnswers(db: Client<typeof northwind>, source: 'server' | 'cache') {
  const german = await db
    .collection('orders')
    .query({ where: { ship_country: 'Germany' }, orderBy: [['order_date', 'desc']], limit: 5, count: true })
    .get({ source });
  expect(german.total).toBe(122);
  expect(german.rows.map(({ order_id }) => order_id)).toEqual([11070, 11067, 11058, 11046, 11036]);

  const products = db.collection('products');
  const notable = await products
    .query({
      where: { OR: [{ unit_price: { gte: 60 } }, { lines: { some: { quantity: { gte: 120 } } } }] },
      orderBy: [['unit_price', 'desc']],
    })
    .get({ source });
  expect(notable.rows.map(({ product_id }) => product_id)).toEqual([
    38, 29, 9, 20, 18, 51, 27, 64, 53, 61, 55, 39, 41, 75,
  ]);
  const priced = await products.query({ where: { unit_price: 21.35 } }).get({ source });
  expect(priced.rows).toHaveLength(1);

  const whole = await Promise.all(TABLES.map((name) => db.collection(name).query().get({ source })));
  expect(whole.map(({ rows }) => rows.length)).toEqual([830, 2155, 77]);
  expect([german, notable, priced, ...whole].map(({ complete }) => complete)).not.toContain(false);
}

describeWithNorthwind('Northwind', () => {
  async function openNorthwind() {
    const database = await freshDatabase();
    await loadNorthwind(database);
    return openDevice(await startServer(northwind, { database, createTables: false }));
  }

  test('gives the right answers online, and then offline after a restart', async () => {
    const device = await openNorthwind();
    await expectRightAnswers(device.db, 'server');
    device.wire.cut();
    await expectRightAnswers(await device.restart(), 'cache');
  });

  test('gives them offline from kept tables, without having been asked', async () => {
    const { db, goOffline } = await openNorthwind();
    await Promise.all(TABLES.map((name) => db.keep(db.collection(name).query())));
    await goOffline();
    await expectRightAnswers(db, 'cache');
  });
});
