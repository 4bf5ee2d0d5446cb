// A sync server in a process of its own, for tests that kill one. It reports its port to its parent.
import type { AddressInfo } from 'node:net';
import Fastify from 'fastify';
import { syncServer } from 'landfall/server';
import { Sequelize } from 'sequelize';
import { shop } from '../support/shop';

const app = Fastify();
await app.register(syncServer, {
  prefix: '/sync',
  sequelize: new Sequelize(process.env.DATABASE_URL!, { logging: false }),
  schema: shop,
  createTables: true,
  authenticate: () => ({ id: 'ada' }),
  rules: { products: { read: true, write: true } },
});
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
process.send!((app.server.address() as AddressInfo).port);
process.on('disconnect', () => process.exit());
