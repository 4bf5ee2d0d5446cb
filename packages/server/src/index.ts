/** The `landfall/server` entry. */
export { startEmbeddedPostgres, type EmbeddedPostgres } from './database/embedded-postgres';
export { syncServer } from './http/plugin';
export type { ServerLimits, SyncServerOptions } from './options';
export type { Rules } from './rules/rules';
