import fastifyStatic from '@fastify/static';
import Fastify, { type FastifyInstance } from 'fastify';
import { syncServer, type SyncServerOptions } from 'landfall/server';
import type { Sequelize } from 'sequelize';
import { DEMO_ACCOUNT } from '../shared/account';
import { mutators } from '../shared/mutators';
import { schema } from '../shared/schema';
import { migrate } from './migrate';
import { seed } from './seed';

/** Where the Cordova app runs: on Android, on iOS, and under `cordova run browser`. */
const CORDOVA_ORIGINS = ['https://localhost', 'app://localhost', 'http://localhost:8000'];

/** The demo's server: the sync routes under `/sync`, open to `appOrigins` too, and the built web app in `webRoot`. */
export async function createApp(
  sequelize: Sequelize,
  webRoot: string,
  appOrigins = CORDOVA_ORIGINS,
): Promise<FastifyInstance> {
  const app = Fastify({ logger: { level: 'warn' }, forceCloseConnections: true });

  await migrate(sequelize);
  await app.register(syncServer, {
    prefix: '/sync',
    sequelize,
    schema,
    mutators,
    createTables: true,
    cors: { origin: appOrigins },
    authenticate: async (request) =>
      request.headers.authorization === `Bearer ${DEMO_ACCOUNT.token}` ? { id: DEMO_ACCOUNT.id } : null,
    rules: {
      products: { read: true, write: true },
      stocks: { read: true, write: true },
      warehouses: { read: true },
    },
  } satisfies SyncServerOptions<typeof schema>);

  await app.register(async (web) => {
    web.addHook('onRequest', async (_request, reply) => {
      reply.header('content-security-policy', "default-src 'self'");
    });
    await web.register(fastifyStatic, { root: webRoot });
  });

  app.addHook('onReady', () => seed(sequelize));
  return app;
}
