// Compiled by ../types.test.ts, and never run.
import cors from '@fastify/cors';
import Fastify from 'fastify';
import { defineMutators, defineSchema, field, many, one } from 'landfall';
import { syncServer, type Rules, type SyncServerOptions } from 'landfall/server';
import { Model, type Sequelize } from 'sequelize';

declare const sequelize: Sequelize;
declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: 0 extends 1 & Actual ? [never] : [Actual, Expected] extends [Expected, Actual] ? [] : [never]
) => true;
class Product extends Model {}
const app = Fastify();

const schema = defineSchema({
  version: 1,
  collections: {
    products: {
      fields: { id: field.uuid(), name: field.text(), cost: field.decimal().nullable().restricted() },
      relations: { stocks: many('stocks', { id: 'productId' }) },
    },
    stocks: {
      key: ['productId', 'warehouseId'],
      fields: { productId: field.uuid(), warehouseId: field.integer(), quantity: field.integer().default(0) },
      relations: { product: one('products', { productId: 'id' }) },
    },
  },
});

const mutators = defineMutators(schema, {
  async rename(tx, { id, name }: { id: string; name: string }) {
    await tx.collection('products').doc(id).update({ name });
  },
});

await app.register(syncServer, {
  prefix: '/sync',
  sequelize,
  schema,
  models: { products: Product },
  createTables: false,
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- an untyped parameter changes the order of inference
  authenticate: async (request) => ({ id: 'u1', teamId: 7 }),
  rules: {
    products: {
      read: true,
      write: (user) => user.teamId === 7,
      fields: { cost: { read: (user) => user.teamId === 7 } },
    },
    stocks: { read: (user) => ({ warehouseId: user.teamId }), write: false },
  },
  mutators,
});

// The user and the schema are inferred, not `any`.
await app.register(syncServer, {
  sequelize,
  schema,
  logLevel: 'warn',
  authenticate: (request) => (request.headers.cookie ? { id: 1, teamId: 7 } : null),
  rules: {
    products: {
      read: async (user) => ({ stocks: { some: { warehouseId: user.teamId } } }),
      write: (user) => exactly<{ id: number; teamId: number }>()(user),
    },
  },
  mutators: {
    ...mutators,
    async count(tx) {
      exactly<number>()(tx.user.teamId);
      exactly<string>()((await tx.collection('products').query().get()).rows[0]!.name);
    },
  },
});

const base = { sequelize, schema, authenticate: () => ({ id: 'u1', teamId: 7 }) };
// @ts-expect-error no such attribute of the user
app.register(syncServer, { ...base, rules: { products: { read: (user) => user.team === 7 } } });
// @ts-expect-error a value of the wrong type
app.register(syncServer, { ...base, rules: { stocks: { read: (user) => ({ warehouseId: user.teamId > 1 }) } } });
// @ts-expect-error a user needs an id
app.register(syncServer, { sequelize, schema, authenticate: () => ({ name: 'u1' }) });

// Options and rules that are declared apart.
type Member = { id: string; teamId: number };
const rules: Rules<typeof schema, Member> = { stocks: { read: (user) => ({ warehouseId: user.teamId }) } };
const options: SyncServerOptions<typeof schema, Member> = { ...base, rules };
// @ts-expect-error no such collection
({ product: { read: true } }) satisfies Rules<typeof schema>;
// @ts-expect-error no such field
({ products: { fields: { costs: { read: false } } } }) satisfies Rules<typeof schema>;
app.register(syncServer, options);
app.register(syncServer, { ...base, rules });
app.register(syncServer<typeof schema, Member>, options);
Fastify({ http2: true }).register(syncServer, options);

// Other plugins are typed as before.
app.register(cors, { origin: (origin, done) => done(null, exactly<string | undefined>()(origin)) });
app.register(async (scope) => void exactly<string>()(scope.prefix), { prefix: '/other' });
