// The one server process under load: the built package, and a channel over which it reports on itself.
import Fastify from 'fastify';
import pg from 'pg';
import { Sequelize } from 'sequelize';
import { authenticate, rules, schemaOf } from './app.js';
import * as landfall from './dist/index.js';
import { syncServer } from './dist/server.js';

let statements = 0;
const { query } = pg.Client.prototype;
pg.Client.prototype.query = function (...args) {
  statements++;
  return query.apply(this, args);
};

const app = Fastify();
await app.register(syncServer, {
  sequelize: new Sequelize(process.env.DATABASE_URL, { logging: false, pool: { max: 10 } }),
  schema: schemaOf(landfall),
  authenticate,
  rules,
  metrics: true,
  onError: console.error,
});
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT), backlog: 8192 });

process.on('disconnect', () => process.exit());
process.on('message', async ({ collect }) => {
  if (collect) globalThis.gc();
  const { body } = await app.inject('/metrics');
  const counters = [...body.matchAll(/^landfall_(\w+) (\d+)$/gm)].map(([, name, value]) => [name, Number(value)]);
  const { user, system } = process.cpuUsage();
  const { rss, heapUsed } = process.memoryUsage();
  const peakRss = process.resourceUsage().maxRSS * 1024;
  process.send({
    ...Object.fromEntries(counters),
    statements,
    serverMs: (user + system) / 1000,
    rss,
    heapUsed,
    peakRss,
  });
});
process.send({ port: app.server.address().port });
