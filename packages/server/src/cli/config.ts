import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isRecord, checkSchema, type Schema, type User } from '@landfall/shared';
import type { FastifyServerOptions } from 'fastify';
import type { Sequelize } from 'sequelize';
import type { Installation } from '../database/install';
import type { SyncServerOptions } from '../http/options';
import { UsageError } from './command';

/** The default export of `landfall.config.ts`: the plugin's options, and what a standalone server needs beside them. */
export interface ServerConfig<S extends Schema = Schema, U extends User = User> extends Omit<
  SyncServerOptions<S, U>,
  'sequelize'
> {
  /** The database. Default: `DATABASE_URL`, and without that, embedded PostgreSQL. */
  readonly databaseUrl?: string;
  /** In place of `databaseUrl`: the instance that `models` are defined on. */
  readonly sequelize?: Sequelize;
  /** Where embedded PostgreSQL keeps its data. Default: `.landfall`. */
  readonly dataDirectory?: string;
  /** Default: `127.0.0.1`. */
  readonly host?: string;
  /** Default: `PORT`, or 4500. */
  readonly port?: number;
  /** Options for Fastify itself, such as `logger` and `trustProxy`. */
  readonly fastify?: FastifyServerOptions;
}

/** A config as it was loaded. Only `serve` needs more than the schema. */
export type LoadedConfig = Partial<ServerConfig> & Pick<ServerConfig, 'schema'>;

const DEFAULT_FILES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `landfall.config.${extension}`);

const OPTIONS: Record<keyof ServerConfig, true> = {
  schema: true,
  authenticate: true,
  rules: true,
  mutators: true,
  models: true,
  transactionSettings: true,
  prefix: true,
  createTables: true,
  minVersion: true,
  cors: true,
  limits: true,
  retention: true,
  metrics: true,
  onError: true,
  databaseUrl: true,
  sequelize: true,
  dataDirectory: true,
  host: true,
  port: true,
  fastify: true,
};

/** Loads the named file, or the default one if there is one. */
export async function findConfig(named: string | undefined): Promise<LoadedConfig | undefined> {
  const file = named ?? DEFAULT_FILES.find((candidate) => existsSync(candidate));
  if (file === undefined) return undefined;
  if (!existsSync(file)) throw new UsageError(`The config file ${file} does not exist.`);
  const { createJiti } = await import('jiti');
  try {
    const jiti = createJiti(import.meta.url, { interopDefault: false });
    const exported = await jiti.import<{ default?: unknown; schema?: unknown }>(resolve(file));
    return checkConfig((await exported.default) ?? { schema: exported.schema });
  } catch (cause) {
    throw new UsageError(`${file} cannot be used. ${cause instanceof Error ? cause.message : String(cause)}`, {
      cause,
    });
  }
}

/** The config, for a command that cannot do without. */
export function required(config: LoadedConfig | undefined): LoadedConfig {
  if (config) return config;
  throw new UsageError('There is no landfall.config.ts or .js here. Write one, or name a file with --config.');
}

/** What the plugin would install for this config. */
export function installationOf({ schema, models, createTables }: LoadedConfig): Installation {
  return { schema: checkSchema(schema), models, createTables };
}

function checkConfig(config: unknown): LoadedConfig {
  if (!isRecord(config) || !config.schema)
    throw new Error('It must have a default export with `schema`, or export `schema` itself.');
  // A misspelt `databaseUrl` would otherwise send the command to another database.
  const unknown = Object.keys(config).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown) throw new Error(`There is no option ${unknown}. It takes ${Object.keys(OPTIONS).join(', ')}.`);
  checkSchema(config.schema as Schema);
  return config as LoadedConfig;
}
