import { defineMutators, defineSchema, field, one } from 'landfall';
import { expect, test } from 'vitest';
import { isSynced, lost, openDevice, record } from '../support/device';
import { startServer } from '../support/server';
import { committed, problemsOf, refused, sales, SALES_DDL, watched } from './support';

test('an order and three lines, made and edited offline, survive a restart and a lost response', async () => {
  const server = await startServer(sales, { ddl: SALES_DDL });
  const device = await openDevice(server);
  await watched(device.db.collection('orders').query({ include: { lines: true } }));
  await device.goOffline();
  const temporary = (await device.db.collection('orders').add({ customer: 'Acme' })).ref.id;
  expect(temporary).toBeLessThan(-(2 ** 40));
  for (const position of [1, 2, 3]) await device.db.collection('lines').add({ orderId: temporary, position });
  await device.db.collection('lines').doc([temporary, 2]).update({ quantity: 9 });

  const db = await device.restart();
  const list = record(
    db
      .collection('orders')
      .query({ include: { lines: true } })
      .watch(),
  );
  await list.until(({ rows }) => rows.length);
  // The device hears nothing of the first push until it has sent the writes again.
  const answered = () => device.wire.of('push').filter(({ response }) => response);
  device.wire.tamper = async (_exchange, send) => {
    const response = await send();
    if (answered().length < 2 && JSON.parse(response.data).receipts?.length) throw lost();
    return response;
  };
  await device.goOnline();
  await db.flush();

  expect(answered().map(({ request }) => request.writes.length)).toEqual([5, 5]);
  expect(await server.sql('SELECT id FROM orders')).toEqual([{ id: 41 }]);
  const lines = [1, 9, 1].map((quantity, i) => ({ orderId: 41, position: i + 1, quantity }));
  expect(await server.sql('SELECT order_id AS "orderId", position, quantity FROM lines ORDER BY 2')).toEqual(lines);
  expect((await list.until(isSynced)).rows).toEqual([{ id: 41, customer: 'Acme', note: null, lines }]);
  for (const { rows } of list.all) expect(rows.map((row) => row.lines.map((l) => l.quantity))).toEqual([[1, 9, 1]]);
  expect(await problemsOf(db)).toEqual([]);
});

test('ref.id, doc(temporaryKey) and open queries follow to the real row, also after a restart', async () => {
  const server = await startServer(sales, { ddl: SALES_DDL });
  const device = await openDevice(server);
  const { db } = device;
  await device.goOffline();
  const { ref } = await db.collection('orders').add({ customer: 'Acme' });
  const temporary = ref.id;
  const line = (await db.collection('lines').add({ orderId: temporary, position: 1 })).ref;
  const row = record(db.collection('orders').doc(temporary).watch());
  const lines = record(
    db
      .collection('lines')
      .query({ where: { orderId: temporary } })
      .watch(),
  );
  await Promise.all([row.until((snapshot) => snapshot.row), lines.until(({ rows }) => rows.length)]);

  await device.goOnline();
  await Promise.all([row.until(isSynced), lines.until(isSynced)]);
  expect([ref.id, line.id]).toEqual([41, [41, 1]]);
  expect(new Set(row.all.map((snapshot) => snapshot.row?.id))).toEqual(new Set([temporary, 41]));
  expect(new Set(lines.all.map(({ rows }) => rows.length))).toEqual(new Set([1]));
  await server.sql('INSERT INTO lines VALUES (41, 2)');
  await lines.until(({ rows }) => rows.length === 2);

  const again = (await device.restart()).collection('orders').doc(temporary);
  expect(again.id).toBe(41);
  expect(await committed(again.update({ note: 'found' }))).toEqual({ id: 41, customer: 'Acme', note: 'found' });
});

test('a write made while the real key is still unknown to the device reaches the real row', async () => {
  const server = await startServer(sales, { ddl: SALES_DDL });
  const device = await openDevice(server);
  device.wire.dropAnswers(1000);
  const { ref } = await device.db.collection('orders').add({ customer: 'Acme' });
  await expect.poll(() => server.sql('SELECT FROM orders')).toHaveLength(1);
  expect(ref.id).toBeLessThan(0);
  await ref.update({ note: 'later' });
  device.wire.dropAnswers(0);
  await (await device.restart()).flush();
  expect(await server.sql('SELECT id, note FROM orders')).toEqual([{ id: 41, note: 'later' }]);
});

test('mutators make temporary keys, and take them as arguments', async () => {
  const mutators = defineMutators(sales, {
    async open(tx) {
      const order = await tx.collection('orders').add({ customer: 'Acme' });
      await tx.collection('lines').add({ orderId: order.id, position: 1 });
      return order.id;
    },
    async append(tx, orderId: number) {
      const { rows } = await tx.collection('lines').query({ where: { orderId } }).get();
      await tx.collection('lines').add({ orderId, position: rows.length + 1 });
    },
  });
  const server = await startServer(sales, { ddl: SALES_DDL, mutators });
  const device = await openDevice(server, { mutators });
  const before = await watched(device.db.collection('orders').query({ include: { lines: true } }));
  await device.goOffline();
  const opened = await device.db.mutate.open();
  const temporary = before.last.rows[0]!.id;
  await device.db.mutate.append(temporary);
  await device.db.collection('lines').doc([temporary, 1]).update({ quantity: 5 });

  const db = await device.restart();
  const list = record(
    db
      .collection('orders')
      .query({ include: { lines: true } })
      .watch(),
  );
  await list.until(({ rows }) => rows[0]?.id === temporary);
  device.wire.dropAnswers(1);
  await device.goOnline();
  expect(await committed(db.write(opened.id))).toBe(41);
  await db.flush();
  expect((await list.until(isSynced)).rows).toMatchObject([{ id: 41, lines: [{ quantity: 5 }, { position: 2 }] }]);
  expect(new Set(list.all.map(({ rows }) => rows.length))).toEqual(new Set([1]));
  expect(db.collection('orders').doc(temporary).id).toBe(41);
});

const tree = defineSchema({
  version: 1,
  collections: {
    nodes: {
      fields: { id: field.bigint().generated(), parent: field.bigint().nullable(), peers: field.array(field.bigint()) },
      relations: { above: one('nodes', { parent: 'id' }) },
    },
  },
});
const TREE_DDL = `CREATE TABLE nodes (
  id bigint GENERATED ALWAYS AS IDENTITY (START 9007199254740993) PRIMARY KEY, parent bigint, peers bigint[] NOT NULL)`;

test('identity keys beyond 2^53 work in a reference to the same table and in an array', async () => {
  const server = await startServer(tree, { ddl: TREE_DDL });
  const { db } = await openDevice(server);
  const [root, leaf] = [db.collection('nodes').doc(), db.collection('nodes').doc()];
  await committed(
    db.batch((batch) => {
      batch.create(root, { peers: [] });
      batch.create(leaf, { parent: root.id, peers: [root.id] });
    }),
  );
  expect(await server.sql('SELECT * FROM nodes WHERE parent IS NOT NULL')).toEqual([
    { id: '9007199254740994', parent: '9007199254740993', peers: ['9007199254740993'] },
  ]);
});

test('a temporary key whose row was never made matches nothing, and is not stored in a link', async () => {
  const server = await startServer(tree, { ddl: TREE_DDL });
  const nodes = (await openDevice(server)).db.collection('nodes');
  expect(await refused(nodes.doc().update({ peers: [] }))).toMatchObject({ code: 'not-found' });
  expect(await refused(nodes.add({ parent: nodes.doc().id, peers: [] }))).toMatchObject({
    code: 'invalid',
    fields: { parent: 'it refers to a row that does not exist' },
  });
  expect(await server.sql('SELECT FROM nodes')).toEqual([]);
});
