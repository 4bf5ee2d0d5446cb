import { DEFAULT_LIMITS, invalid, modelOf, withDefaults, type Schema, type User } from '@landfall/shared';
import type { FastifyInstance, RegisterOptions } from 'fastify';
import { LogReader } from '../changes/reader';
import { Structure } from '../changes/structure';
import { Tail } from '../changes/tail';
import { newCounters } from '../counters';
import { install } from '../database/install';
import { DEFAULT_RETENTION, prune } from '../database/prune';
import type { ServerLimits, SyncServerOptions } from '../options';
import { PullQueue } from '../pull/queue';
import { reporterFor, type Reporter } from '../reporter';
import { checkRules } from '../rules/rules';
import { addCompanions, checkCors } from './companions';
import { addRoutes } from './routes';

const DEFAULT_SERVER_LIMITS: ServerLimits = { ...DEFAULT_LIMITS, queryMs: 15_000, requestsPerMinute: 12_000 };
const PRUNE_INTERVAL_MS = 10 * 60_000;

/** The most that PostgreSQL takes for a time-out. */
const INT32_MAX = 2 ** 31 - 1;

declare module 'fastify' {
  // Fastify's own signatures fix a plugin's options before they see them, so they cannot infer a schema or a user.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- declarations merge only if their parameters match
  interface FastifyRegister<T, RawServer, TypeProviderDefault, LoggerDefault> {
    <S extends Schema, U extends User>(
      plugin: typeof syncServer,
      options: SyncServerOptions<S, U> & RegisterOptions,
    ): T;
  }
}

/**
 * The Fastify plugin that syncs devices with the app's PostgreSQL tables. It installs its own tables and triggers,
 * and refuses to start if the schema does not match the database.
 *
 * @example
 * await app.register(syncServer, { prefix: '/sync', sequelize, schema, authenticate, rules });
 */
export async function syncServer<S extends Schema, U extends User>(
  app: FastifyInstance,
  given: SyncServerOptions<S, U>,
): Promise<void> {
  const options = given as unknown as SyncServerOptions;
  const { sequelize, models, createTables, mutators } = options;
  if (sequelize?.getDialect?.() !== 'postgres')
    throw invalid('syncServer needs `sequelize`, a Sequelize instance on PostgreSQL.');
  if (typeof options.authenticate !== 'function')
    throw invalid('syncServer needs `authenticate`, a function that gives the user or null.');
  const schema = modelOf(options.schema);
  const rules = checkRules(schema, options.rules ?? {});
  const limits = serverLimits(options.limits);
  const retention = withDefaults('retention', DEFAULT_RETENTION, options.retention);
  checkCors(app, options.cors);

  const reporter = reporterFor(app.log, options.onError);
  const tables = await install(sequelize, { schema, models, createTables });
  const structure = new Structure(sequelize, tables, reporter);
  const log = new LogReader();
  const tail = new Tail(sequelize, tables, structure, log);
  const pulls = new PullQueue(sequelize);
  const stopPruning = keepPruning((isStopped) => prune(sequelize, retention, isStopped), reporter);
  app.addHook('onClose', async () => {
    await Promise.all([stopPruning(), structure.close()]);
  });

  await addCompanions(app, options.cors);
  addRoutes(
    app,
    { sequelize, schema, tables, rules, mutators, limits, structure, log, tail, pulls, counters: newCounters() },
    options,
  );
}

/** The limits with their defaults. `Infinity` becomes a number that PostgreSQL and the rate limiter understand. */
function serverLimits(given: SyncServerOptions['limits']): ServerLimits {
  const limits = withDefaults('limits', DEFAULT_SERVER_LIMITS, given);
  return {
    ...limits,
    queryMs: Math.min(limits.queryMs, INT32_MAX),
    requestsPerMinute: Math.min(limits.requestsPerMinute, INT32_MAX),
  };
}

/** Prunes now and at intervals, until the function that it returns is called. */
function keepPruning(run: (isStopped: () => boolean) => Promise<void>, reporter: Reporter): () => Promise<void> {
  let isStopped = false;
  let running = Promise.resolve();
  const next = (): void => {
    running = running
      .then(() => run(() => isStopped))
      .catch((error: unknown) => reporter.failure('Pruning failed', error));
  };
  const timer = setInterval(next, PRUNE_INTERVAL_MS).unref();
  next();
  return () => {
    isStopped = true;
    clearInterval(timer);
    return running;
  };
}
