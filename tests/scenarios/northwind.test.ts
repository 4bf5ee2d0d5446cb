import { defineSchema, field } from 'landfall';
import { expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { describeWithNorthwind, loadNorthwind } from '../support/northwind';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';

const schema = defineSchema({
  version: 1,
  collections: {
    orders: {
      fields: {
        id: field.integer().column('order_id'),
        date: field.date().nullable().column('order_date'),
        country: field.text().nullable().column('ship_country'),
        freight: field.float().nullable(),
      },
    },
  },
});

describeWithNorthwind('Northwind', () => {
  test('pages through the German orders, reads them offline, edits one and syncs it', async () => {
    const database = await freshDatabase();
    await loadNorthwind(database);
    const server = await startServer(schema, { database, createTables: false });
    const expected = await server.sql(
      `SELECT order_id FROM orders WHERE ship_country = 'Germany' ORDER BY order_date DESC, order_id`,
    );
    const device = await openDevice(server);

    const pageThrough = async () => {
      const pager = device.db
        .collection('orders')
        .query({ where: { country: 'Germany' }, orderBy: [['date', 'desc']] })
        .paginate({ pageSize: 25 });
      const pages = record(pager.snapshot$);
      await pages.until(({ complete }) => complete);
      for (let page = 1; page < 5; page++) await pager.loadMore();
      expect(pages.last).toMatchObject({ hasMore: false, complete: true });
      expect(pages.last.rows.map(({ id }) => id)).toEqual(expected.map(({ order_id }) => order_id));
      return pages;
    };
    const online = (await pageThrough()).last.rows;
    expect(online).toHaveLength(122);
    expect(online.slice(0, 5).map(({ id }) => id)).toEqual([11070, 11067, 11058, 11046, 11036]);

    await device.goOffline();
    await device.restart();
    const offline = await pageThrough();
    expect(offline.last).toMatchObject({ rows: online, fromCache: true });

    const write = await device.db.collection('orders').doc(11058).update({ freight: 21.35 });
    expect(offline.last.rows.filter(offline.last.isPending)).toEqual([{ ...online[2], freight: 21.35 }]);
    await device.goOnline();
    await write.server;
    expect((await offline.until(isSynced)).rows[2]).toEqual({ ...online[2], freight: 21.35 });
    expect(await server.sql('SELECT freight, customer_id FROM orders WHERE order_id = 11058')).toEqual([
      { freight: 21.35, customer_id: 'BLAUS' },
    ]);
  });
});
