import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyInstance, type FastifyRequest, type FastifyServerOptions } from 'fastify';
import type { Schema, User } from 'landfall';
import { syncServer, type SyncServerOptions } from 'landfall/server';
import { onTestFinished } from 'vitest';
import { freshDatabase, type TestDatabase } from './postgres';

export interface TestServer<S extends Schema = Schema> {
  schema: S;
  app: FastifyInstance;
  database: TestDatabase;
  sql: TestDatabase['sql'];
  url: string;
  /** What reached `onError`. */
  errors: unknown[];
  /** One of the plugin's counters, without its prefix. */
  counter(name: string): Promise<number>;
}

export interface ServerSetup<S extends Schema, U extends User> extends Partial<
  Omit<SyncServerOptions<S, U>, 'schema'>
> {
  /** Runs before the plugin starts. Tables that it does not create are created from the schema. */
  ddl?: string;
  /** A database that another server uses or used. */
  database?: TestDatabase;
  port?: number;
  fastify?: FastifyServerOptions;
}

/** Rules that allow everything. */
export function openRules(schema: Schema): any {
  return Object.fromEntries(Object.keys(schema.collections).map((name) => [name, { read: true, write: true }]));
}

/** By default a token is the user's id. */
export function bearerToken(request: FastifyRequest) {
  return request.headers.authorization?.replace('Bearer ', '');
}

/** The plugin on a loopback port and a database of its own, for the current test. */
export async function startServer<S extends Schema, U extends User = User>(
  schema: S,
  setup: ServerSetup<S, U> = {},
): Promise<TestServer<S>> {
  const { ddl, database = await freshDatabase(), port = 0, fastify, ...options } = setup;
  if (ddl) await database.sql(ddl);
  const app = Fastify({ forceCloseConnections: true, ...fastify });
  const errors: unknown[] = [];
  onTestFinished(() => app.close());
  await app.register(syncServer<S, U>, {
    prefix: '/sync',
    sequelize: database.sequelize,
    schema,
    createTables: true,
    authenticate: (request) => (bearerToken(request) ? ({ id: bearerToken(request) } as U) : null),
    rules: openRules(schema),
    metrics: true,
    onError: (error) => errors.push(error),
    ...options,
  });
  await app.listen({ host: '127.0.0.1', port });
  return {
    schema,
    app,
    database,
    sql: database.sql,
    url: `http://127.0.0.1:${(app.server.address() as AddressInfo).port}/sync`,
    errors,
    async counter(name) {
      const { body } = await app.inject('/sync/metrics');
      return Number(new RegExp(`^landfall_${name} (\\d+)$`, 'm').exec(body)![1]);
    },
  };
}
