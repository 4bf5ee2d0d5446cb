import type { Sequelize } from 'sequelize';
import { UsageError } from './command';
import type { LoadedConfig } from './config';
import { requirePeers } from './peers';

const CONNECT_TIMEOUT_MS = 10_000;

/** A URL, or the config's own instance. */
export type DatabaseSource = string | Sequelize;

/** The database that the flag, the config or the environment names, in that order. */
export function chooseDatabase(flag: string | undefined, config?: LoadedConfig): DatabaseSource | undefined {
  if (!config?.sequelize) return flag ?? (config?.databaseUrl || process.env.DATABASE_URL || undefined);
  if (flag === undefined && !config.databaseUrl) return config.sequelize;
  throw new UsageError('The config has its own `sequelize`, so it cannot be given a database URL as well.');
}

/** Lends the database to `work`, and closes it afterwards. */
export async function withDatabase<T>(
  source: DatabaseSource | undefined,
  work: (sequelize: Sequelize) => Promise<T>,
): Promise<T> {
  if (source === undefined) throw new UsageError('No database is named. Set DATABASE_URL, or pass --database-url.');
  const sequelize = typeof source === 'string' ? await connect(source) : source;
  try {
    return await work(sequelize);
  } finally {
    await sequelize.close();
  }
}

async function connect(url: string): Promise<Sequelize> {
  // The URL may hold a password, so no message repeats it.
  const malformed = new UsageError(
    'The database URL must look like postgres://user:password@host/name, with special characters percent-encoded.',
  );
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url.replace('@/', '@localhost/'))) throw malformed;
  requirePeers('sequelize', 'pg');
  const [{ Sequelize }, { default: dialectModule }] = await Promise.all([import('sequelize'), import('pg')]);
  const dialectOptions = { connectionTimeoutMillis: CONNECT_TIMEOUT_MS };
  try {
    return new Sequelize(url, { logging: false, dialectModule, dialectOptions, pool: { max: 10 } });
  } catch (error) {
    throw error instanceof URIError ? malformed : error;
  }
}
