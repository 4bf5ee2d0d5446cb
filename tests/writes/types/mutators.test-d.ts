import Fastify from 'fastify';
import { defineMutators, LandfallError, type Transaction } from 'landfall';
import { openClient } from 'landfall/client';
import { syncServer } from 'landfall/server';
import { Sequelize } from 'sequelize';
import * as v from 'valibot';
import { expectTypeOf } from 'vitest';
import { schema } from './schema';

export const mutators = defineMutators(schema, {
  async take(tx, { key, count }: { key: [string, number]; count: number }) {
    const stock = tx.collection('stocks').doc(key);
    const { row } = await stock.get();
    if (!row || row.quantity < count) throw new LandfallError('invalid', 'Not enough stock');
    await stock.update({ quantity: row.quantity - count });
    return row.quantity - count;
  },
});

const checked = defineMutators(schema, {
  rename: {
    args: v.object({ id: v.string(), name: v.optional(v.string(), 'Unnamed') }),
    async run(tx, args) {
      expectTypeOf(args).toEqualTypeOf<{ id: string; name: string }>();
      await tx.collection('products').doc(args.id).update({ name: args.name });
      // @ts-expect-error there is no such field
      await tx.collection('products').doc(args.id).update({ colour: 'red' });
      return { name: args.name };
    },
  },
  async open(tx) {
    // @ts-expect-error there is no such collection
    tx.collection('nothing');
    const { rows } = await tx.unrestricted
      .collection('products')
      .query({ include: { stocks: true } })
      .get();
    expectTypeOf(rows[0]!.stocks[0]!.quantity).toBeNumber();
    return (await tx.collection('orders').add({})).id;
  },
});

const options = { schema, url: '/sync', user: { id: 'u1' } };
const db = await openClient({ ...options, mutators: { ...mutators, ...checked } });
expectTypeOf((await db.mutate.take({ key: ['p', 1], count: 1 })).server).toEqualTypeOf<Promise<number>>();
expectTypeOf((await db.mutate.rename({ id: 'p' })).server).toEqualTypeOf<Promise<{ name: string }>>();
expectTypeOf((await db.mutate.open()).server).toEqualTypeOf<Promise<number>>();
// @ts-expect-error count is missing
await db.mutate.take({ key: ['p', 1] });
// @ts-expect-error id is a string
await db.mutate.rename({ id: 1 });
// @ts-expect-error it takes no arguments
await db.mutate.open(1);
// @ts-expect-error there is no such mutator
await db.mutate.close();
// @ts-expect-error this client has no mutators
await (await openClient(options)).mutate.take();
// @ts-expect-error run does not take what args gives
defineMutators(schema, { wrong: { args: v.string(), run: (_tx, count: number) => count } });

// The server's own versions see the user that `authenticate` gives.
type Member = { id: string; teamId: number };
const own = defineMutators(schema, {
  team: (tx: Transaction<typeof schema, Member>) => tx.user.teamId,
  shifted: { args: v.number(), run: (tx: Transaction<typeof schema, Member>, by) => tx.user.teamId + by },
});
await Fastify().register(syncServer<typeof schema, Member>, {
  sequelize: new Sequelize('postgres:'),
  schema,
  authenticate: async () => ({ id: 'u1', teamId: 7 }),
  mutators: {
    ...mutators,
    ...checked,
    ...own,
    async open(tx) {
      expectTypeOf(tx.unrestricted.user).toEqualTypeOf<Member>();
    },
  },
});
