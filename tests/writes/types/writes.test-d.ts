import { arrayRemove, arrayUnion, defineSchema, field, increment, serverTimestamp, type Row } from 'landfall';
import { openClient } from 'landfall/client';
import { expectTypeOf } from 'vitest';
import { schema } from './schema';

const db = await openClient({
  schema,
  url: 'https://example.com/sync',
  user: { id: 'u1', token: async ({ refresh }) => (refresh ? 'new' : 'old') },
  name: 'shop',
});
const products = db.collection('products');
const ref = products.doc();
const write = await ref.set({ name: 'Lamp', price: '19.90' });
const row = await write.server;
const stock = db.collection('stocks').doc([ref.id, 1]);
const order = db.collection('orders').doc();

// Rows and keys
expectTypeOf(row).toEqualTypeOf<Row<typeof schema, 'products'>>();
expectTypeOf(row.price).toEqualTypeOf<string>();
expectTypeOf(row.cost).toEqualTypeOf<string | null | undefined>();
expectTypeOf(write.ref.id).toEqualTypeOf<string>();
expectTypeOf(stock.id).toEqualTypeOf<[string, number]>();
expectTypeOf(order.id).toEqualTypeOf<number>();
expectTypeOf(await (await ref.delete()).server).toEqualTypeOf<null>();
expectTypeOf(await (await db.write(write.id)).server).toBeUnknown();
await products.add({ name: 'Lamp', price: 5 });
await ref.create({ name: 'Lamp', price: 5n, cost: null });
await ref.set({ price: 1 }, { merge: true });
await ref.set({ ...row, name: 'Light' }, { base: row });
await ref.update({ name: 'Light' }, { base: row });
await ref.delete({ base: row });
// @ts-expect-error price is required
await ref.set({ name: 'Lamp' });
// @ts-expect-error price is required
await products.add({ name: 'Lamp' });
// @ts-expect-error there is no such field
await ref.update({ colour: 'red' });
// @ts-expect-error name is not nullable
await ref.update({ name: null });
// @ts-expect-error the base is a row of another collection
await stock.update({ quantity: 1 }, { base: row });
// @ts-expect-error the key's parts are in the wrong order
db.collection('stocks').doc([1, ref.id]);

// Transforms
await ref.update({ price: increment('0.10'), cost: increment(1n) });
await stock.set({ quantity: increment(1) });
await order.update({ tags: arrayUnion('gift', 'rush'), paidAt: serverTimestamp() });
await order.update({ tags: arrayRemove('gift') });
// @ts-expect-error text cannot be incremented
await ref.update({ name: increment(1) });
// @ts-expect-error not a timestamp
await stock.update({ quantity: serverTimestamp() });
// @ts-expect-error not one of the enum's values
await order.update({ tags: arrayUnion('free') });
// @ts-expect-error not an array
await ref.update({ name: arrayRemove('a') });

// Batches
const batched = await db.batch((batch) => {
  batch.set(ref, { name: 'Lamp', price: 1 });
  batch.set(ref, { price: 2 }, { merge: true, base: row });
  batch.update(stock, { quantity: increment(1) });
  batch.create(order, {});
  batch.delete(ref, { base: row });
  // @ts-expect-error price is required
  batch.create(ref, { name: 'Lamp' });
  // @ts-expect-error a field of another collection
  batch.update(ref, { quantity: 1 });
});
expectTypeOf(batched.server).toEqualTypeOf<Promise<void>>();

// Problems
db.problems$.subscribe(async ([problem]) => {
  if (!problem) return;
  expectTypeOf(await problem.resolve('theirs')).toBeUndefined();
  expectTypeOf((await problem.resolve('mine')).id).toBeString();
  expectTypeOf((await problem.resolve({ name: 'Both' })).id).toBeString();
  expectTypeOf((await problem.retry()).id).toBeString();
  // @ts-expect-error not a choice
  await problem.resolve('both');
});

// Conflict functions
const fields = { id: field.uuid(), stock: field.integer() };
defineSchema({
  version: 1,
  collections: {
    larger: {
      fields,
      conflicts({ base, mine, theirs, fields: clashing }) {
        expectTypeOf(base).toEqualTypeOf<{ readonly id: string; readonly stock: number }>();
        expectTypeOf(mine).toEqualTypeOf<typeof base | null>();
        expectTypeOf(clashing).toEqualTypeOf<readonly string[]>();
        return mine && theirs ? { stock: Math.max(mine.stock, theirs.stock) } : 'theirs';
      },
    },
    later: { fields, conflicts: async ({ theirs }) => (theirs ? undefined : 'mine') },
  },
});
// @ts-expect-error stock is a number
defineSchema({ version: 1, collections: { items: { fields, conflicts: () => ({ stock: 'many' }) } } });
// @ts-expect-error there is no such policy
defineSchema({ version: 1, collections: { items: { fields, conflicts: 'newest' } } });
