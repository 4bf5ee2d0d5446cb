// `http` owns the Fastify plugin: its options, its routes, authentication, and the limits on requests.
// It may use every folder but `cli`. This file alone makes the parts, and hands each what it needs.
import { invalid, checkSchema, withDefaults, type Schema, type User } from '@landfall/shared';
import type { FastifyInstance, RegisterOptions } from 'fastify';
import { LogIndexer } from '../changes/indexer';
import { LogReader } from '../changes/reader';
import { Structure } from '../changes/structure';
import { Tail } from '../changes/tail';
import { install } from '../database/install';
import { DEFAULT_RETENTION, prune } from '../database/prune';
import { budgetOf } from '../memory/budget';
import { FlatRuleCache } from '../pull/flat-rules';
import { Plans } from '../pull/plans';
import { pull, type PullDeps } from '../pull/pull';
import { PullQueue } from '../pull/queue';
import { RememberedRanges } from '../pull/remembered-ranges';
import { SharedRounds } from '../pull/shared-rounds';
import type { PushDeps } from '../push/deps';
import { WriteGroups } from '../push/groups';
import { push } from '../push/push';
import { RunningWrites, type Postponement } from '../push/running';
import { Confirmations } from '../receipts/confirmations';
import { RuleCache } from '../rules/rule-cache';
import { checkRules } from '../rules/rules';
import { AppCode } from '../runtime/app-code';
import { newCounters } from '../runtime/counters';
import type { Reporter } from '../runtime/reporter';
import { checkCors, registerPlugins } from './fastify-plugins';
import { serverLimits } from './limits';
import type { SyncServerOptions } from './options';
import { reporterFor } from './reporter';
import { addRoutes, type RouteDeps } from './routes';

const PRUNE_INTERVAL_MS = 10 * 60_000;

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
  if (options.transactionSettings !== undefined && typeof options.transactionSettings !== 'function')
    throw invalid('transactionSettings must be a function of the user that gives settings by name.');
  const schema = checkSchema(options.schema);
  const rules = checkRules(schema, options.rules ?? {});
  const limits = serverLimits(options.limits);
  const retention = withDefaults('retention', DEFAULT_RETENTION, options.retention);
  checkCors(app, options.cors);

  const reporter = reporterFor(app.log, options.onError);
  const tables = await install(sequelize, { schema, models, createTables });
  const structure = new Structure(sequelize, tables, reporter);
  const log = new LogReader(tables);
  const indexer = new LogIndexer(sequelize, tables, log, reporter);
  const confirmations = new Confirmations(sequelize, reporter);
  const tail = new Tail(sequelize, tables, structure, log);
  const counters = newCounters();
  const appCode = new AppCode(limits.appCodeMs);
  const running = new RunningWrites<Postponement | undefined>();
  const memory = budgetOf(limits.memoryBytes);
  const remembered = new RememberedRanges(memory, limits.memoryBytes);
  const stopPruning = keepPruning((isStopped) => prune(sequelize, retention, isStopped), reporter);
  app.addHook('onClose', async () => {
    appCode.close();
    remembered.clear();
    await Promise.all([stopPruning(), structure.close(), indexer.close(), confirmations.flush(), running.idle()]);
  });

  const common = { sequelize, tables, limits, counters };
  const queue = new PullQueue({ ...common, schema, structure, log });
  const shared = new SharedRounds({ ...common, schema, structure, log, memory });
  const plans = new Plans({ schema, limits, tables }, limits.memoryBytes);
  const flatRules = new FlatRuleCache({ sequelize, tables, structure, reporter }, limits.memoryBytes);
  const pullDeps: PullDeps = {
    ...common,
    tail,
    log,
    indexer,
    plans,
    flatRules,
    shared,
    queue,
    remembered,
    confirmations,
  };
  const transactionSettings = options.transactionSettings?.bind(options);
  const pushDeps: PushDeps = { ...common, schema, mutators, transactionSettings, appCode, running, structure, tail };
  const groups = new WriteGroups();
  const routeDeps: RouteDeps = {
    ...common,
    rules,
    ruleCache: new RuleCache(tables, limits.memoryBytes),
    appCode,
    memory,
    push: (caller, incoming) => push(pushDeps, groups, caller, incoming),
    pull: (caller, body, connection) => pull(pullDeps, caller, body, connection),
    releaseHeldPulls: () => tail.close(),
  };

  await registerPlugins(app, options.cors);
  addRoutes(app, routeDeps, options);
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
