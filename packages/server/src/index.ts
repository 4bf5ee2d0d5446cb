/** The `landfall/server` entry. */
export type { ServerConfig } from './cli/config';
export { startEmbeddedPostgres, type EmbeddedPostgres } from './database/embedded-postgres';
export { syncServer } from './http/plugin';
export type { SyncServerOptions } from './options';
export type { Rules } from './rules/rules';
