/** The `landfall/server` entry. */
export {
  startEmbeddedPostgres,
  type EmbeddedPostgres,
  type EmbeddedPostgresOptions,
} from './database/embedded-postgres';
export type { ServerConfig } from './cli/config';
export { syncServer } from './http/plugin';
export type { ServerLimits, SyncServerOptions } from './options';
export type { Rules } from './rules/rules';
