import { defineMutators, defineSchema, field, type NewRow, type Transaction } from 'landfall';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { startServer } from '../support/server';
import { watched } from './support';

const number = () => field.integer().nullable();
const schema = defineSchema({
  version: 1,
  collections: {
    products: { fields: { id: field.uuid(), sku: number(), name: field.text(), stock: number(), price: number() } },
    items: {
      fields: {
        id: field.uuid(),
        code: number(),
        title: field.text().nullable(),
        position: number(),
        price: number(),
        edit: number(),
      },
    },
  },
});
type Tx = Transaction<typeof schema>;
type Item = NewRow<typeof schema, 'items'>;
type Rows = (tx: Tx) => Promise<Item[]> | Item[];

const products = async (tx: Tx) => (await tx.collection('products').query({ orderBy: 'sku' }).get()).rows;
const low = async (tx: Tx) =>
  (
    await tx
      .collection('products')
      .query({ where: { stock: { lt: 3 } } })
      .get()
  ).rows;
const positions = async (tx: Tx) => (await tx.collection('items').query().get()).rows.map((row) => row.position ?? 0);
const last = async (tx: Tx) => Math.max(0, ...(await positions(tx)));
const code = () => `invite-${Math.random().toString(36).slice(2)}`;

const SWAP = 'UPDATE products SET stock = 3 - stock + 2 WHERE sku < 1003';
const taken = (...list: number[]) =>
  `INSERT INTO items (id, title, position) SELECT gen_random_uuid(), 'other', unnest('{${list}}'::int[])`;

/** Runs a mutator that adds `rows` offline, edits each of them, and syncs after `meanwhile`. */
async function editAfterPreview({ rows, onServer = rows, before = '', meanwhile = '' }: Case) {
  const adding = (make: Rows) =>
    defineMutators(schema, {
      async run(tx) {
        for (const row of await make(tx)) await tx.collection('items').add(row);
      },
    });
  const server = await startServer(schema, { mutators: adding(onServer) });
  await server.sql(`INSERT INTO products (id, sku, name, stock, price) SELECT gen_random_uuid(), * FROM
    (VALUES (1001, 'Bolt M6 20mm', 1, 10), (1002, 'Bolt M8 20mm', 4, 20), (1003, 'Nut', 50, 10)) given; ${before}`);
  const { db, goOffline, goOnline } = await openDevice(server, { mutators: adding(rows) });
  await watched(db.collection('products').query());
  const items = await watched(db.collection('items').query({ orderBy: 'position' }));
  await goOffline();
  await db.mutate.run();
  const edits = [];
  for (const [edit, { id }] of items.last.rows.filter(({ title }) => title !== 'other').entries())
    edits.push(await db.collection('items').doc(id).update({ edit }));
  if (meanwhile) await server.sql(meanwhile);
  await goOnline();
  const ends = await Promise.all(
    edits.map(({ server }) =>
      server.then(
        () => 'committed',
        (error) => error.code,
      ),
    ),
  );
  const stored = await server.sql(`SELECT edit FROM items WHERE title IS DISTINCT FROM 'other' ORDER BY position`);
  return { ends: [...new Set(ends)], edits: stored.map(({ edit }) => edit) };
}

interface Case {
  rows: Rows;
  onServer?: Rows;
  before?: string;
  meanwhile?: string;
}

test.each<[string, Case]>([
  ['a number', { rows: async (tx) => (await low(tx)).map(({ sku }) => ({ code: sku })), meanwhile: SWAP }],
  ['a name', { rows: async (tx) => (await low(tx)).map(({ name }) => ({ title: name })), meanwhile: SWAP }],
  [
    'a name in a text',
    { rows: async (tx) => (await low(tx)).map((p) => ({ title: `Get ${p.name}` })), meanwhile: SWAP },
  ],
  ['a number in a text', { rows: async (tx) => (await low(tx)).map((p) => ({ title: `#${p.sku}` })), meanwhile: SWAP }],
  [
    'a number, out of all the rows',
    {
      rows: async (tx) => (await products(tx)).flatMap((p) => (p.stock! < 3 ? [{ code: p.sku }] : [])),
      meanwhile: SWAP,
    },
  ],
  [
    'a number, without the rules',
    { rows: async (tx) => (await low(tx.unrestricted)).map(({ sku }) => ({ code: sku })), meanwhile: SWAP },
  ],
  [
    'a name beside a number',
    {
      rows: async (tx) => (await low(tx)).map((p) => ({ title: `${p.sku! % 2 ? 'Milk' : 'Eggs'} under 50` })),
      meanwhile: SWAP,
    },
  ],
  [
    'a number within a word',
    { rows: async (tx) => (await low(tx)).map((p) => ({ title: `SKU00${p.sku}` })), meanwhile: SWAP },
  ],
  [
    'a name in another case',
    { rows: async (tx) => (await low(tx)).map((p) => ({ title: p.name.toLowerCase() })), meanwhile: SWAP },
  ],
  [
    'the first number that is not used',
    {
      rows: async (tx) => {
        const used = await positions(tx);
        return [{ position: (await products(tx)).find(({ sku }) => !used.includes(sku!))!.sku }];
      },
      meanwhile: taken(1001),
    },
  ],
  [
    'the first free seat',
    {
      rows: (tx) => positions(tx).then((all) => [{ position: [1, 2, 3, 4, 5].find((seat) => !all.includes(seat)) }]),
      before: taken(1, 3, 5),
      meanwhile: taken(2),
    },
  ],
  [
    'a text of its own',
    { rows: async (tx) => [{ title: (await products(tx))[0]!.stock! < 3 ? 'milk' : 'eggs' }], meanwhile: SWAP },
  ],
])('an edit does not land on a row that the server chose differently: %s', async (_, given) => {
  expect(await editAfterPreview(given)).toEqual({ ends: ['not-found'], edits: [null] });
});

const appended = (title: (i: number) => string) => async (tx: Tx) => {
  await products(tx);
  const end = await last(tx);
  return [1, 2, 3].map((i) => ({ title: title(i), position: end + i }));
};

test.each<[string, Case]>([
  ['numbered rows are appended', { rows: appended((i) => `Set ${i}`), meanwhile: taken(1) }],
  ['equal rows are appended', { rows: appended(() => 'Set'), before: taken(1, 2), meanwhile: taken(3) }],
  ['the list has shrunk', { rows: appended(() => 'Set'), before: taken(1, 2), meanwhile: 'DELETE FROM items' }],
  [
    'the server fills in a null',
    { rows: () => [{ title: 'Invoice', code: null }], onServer: () => [{ title: 'Invoice', code: 7 }] },
  ],
  [
    'the server replaces a placeholder',
    { rows: () => [{ title: 'pending' }], onServer: async (tx) => [{ title: `INV-${await last(tx.unrestricted)}` }] },
  ],
  [
    'a copied price has changed',
    {
      rows: async (tx) => [{ title: 'line', price: (await products(tx))[0]!.price }],
      meanwhile: 'UPDATE products SET price = 20 WHERE sku = 1001',
    },
  ],
  [
    'copied prices have changed places',
    {
      rows: async (tx) => (await products(tx)).map(({ name, price }, position) => ({ title: name, price, position })),
      meanwhile: 'UPDATE products SET price = 30 - price',
    },
  ],
  [
    'a copied name has changed',
    {
      rows: async (tx) => [{ title: (await products(tx))[0]!.name }],
      meanwhile: `UPDATE products SET name = 'Lamp' WHERE sku = 1001`,
    },
  ],
  ['a code is random', { rows: () => [{ title: code() }] }],
  [
    'a code is random, and the data has changed',
    { rows: async (tx) => [{ title: code(), position: (await last(tx)) + 1 }], meanwhile: taken(1) },
  ],
])('an edit reaches its row though %s', async (_, given) => {
  const { ends, edits } = await editAfterPreview(given);
  expect(ends).toEqual(['committed']);
  expect(edits).toEqual([...edits.keys()]);
});
