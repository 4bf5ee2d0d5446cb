// Landfall's server process: the built package, set up for one scenario.
import Fastify from 'fastify';
import { DataTypes, Sequelize } from 'sequelize';
import * as landfall from './dist/index.js';
import { syncServer } from './dist/server.js';
import { SCENARIOS } from './scenarios.js';
import { POOL_SIZE, serve } from './serve.js';

const { authenticate, collections, models, rules } = SCENARIOS[process.env.SCENARIO];
const sequelize = new Sequelize(process.env.DATABASE_URL, { logging: false, pool: { max: POOL_SIZE } });

const app = Fastify();
await app.register(syncServer, {
  sequelize,
  schema: landfall.defineSchema({ version: 1, collections: collections(landfall) }),
  models: models?.(sequelize, DataTypes),
  authenticate,
  rules,
  metrics: true,
  onError: console.error,
});
await serve(app, async () => {
  const { body } = await app.inject('/metrics');
  return Object.fromEntries([...body.matchAll(/^landfall_(\w+) (\d+)$/gm)].map(([, name, n]) => [name, Number(n)]));
});
