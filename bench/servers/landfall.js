import Fastify from 'fastify';
import { DataTypes, Sequelize } from 'sequelize';
import * as landfall from '../.data/built/index.js';
import { syncServer } from '../.data/built/server.js';
import { schemaFrom } from '../schema.js';
import { reportTo, servePage } from './common.js';

const sequelize = new Sequelize(process.argv[2], { logging: false });
const { DATE, INTEGER, TEXT, UUID } = DataTypes;
const attributes = {
  id: { type: UUID, primaryKey: true },
  status: TEXT,
  title: TEXT,
  notes: TEXT,
  ownerId: INTEGER,
  createdAt: DATE,
};
const models = process.argv.includes('--model')
  ? { tasks: sequelize.define('tasks', attributes, { timestamps: false }) }
  : {};

const app = Fastify();
app.get('/page/*', (request, reply) => servePage(request.raw, reply.hijack().raw));
await app.register(syncServer, {
  prefix: '/sync',
  sequelize,
  models,
  schema: schemaFrom(landfall),
  authenticate: () => ({ id: 'user' }),
  rules: { tasks: { read: true, write: true } },
  onError: console.error,
});
await app.listen({ host: '127.0.0.1', port: 0 });
reportTo(app.server);
