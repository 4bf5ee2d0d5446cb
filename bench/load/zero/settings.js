// How zero-cache is set up: as in the single-node deployment of its self-hosting guide, with the changes noted here.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';

/** What could bear on the figures. It is recorded with them. */
export function settingsOf({ workers }) {
  return {
    NODE_ENV: 'production',
    ZERO_ENABLE_CRUD_MUTATIONS: 'false',
    ZERO_NUM_SYNC_WORKERS: String(workers),
    // These two spare it work that only fills its log. Landfall's server logs nothing under load either.
    ZERO_LOG_LEVEL: 'error',
    ZERO_ENABLE_QUERY_COVERING: 'false',
    DO_NOT_TRACK: '1',
    ZERO_ENABLE_TELEMETRY: 'false',
    // Any OTEL_*_EXPORTER, even "none", would start OpenTelemetry's SDK. So they are left unset.
    OTEL_SDK_DISABLED: 'true',
    OTEL_NODE_RESOURCE_DETECTORS: 'none',
  };
}

/** Where things are in this run. Zero keeps its client records and change log in the app's database by default. */
export function addressesOf({ databaseUrl, directory, apiPort, port, streamerPort }) {
  return {
    ZERO_UPSTREAM_DB: databaseUrl,
    ZERO_REPLICA_FILE: join(directory, 'replica.db'),
    ZERO_STORAGE_DB_TMP_DIR: directory,
    ZERO_QUERY_URL: `http://127.0.0.1:${apiPort}/query`,
    ZERO_MUTATE_URL: `http://127.0.0.1:${apiPort}/mutate`,
    ZERO_PORT: String(port),
    ZERO_CHANGE_STREAMER_PORT: String(streamerPort),
    // By default it advertises the machine's outward address.
    ZERO_CHANGE_STREAMER_ADDRESS: `127.0.0.1:${streamerPort}`,
    ZERO_ADMIN_PASSWORD: randomUUID(),
    // Its reader of .env files would use an online account, if it found one in the home folder.
    DOTENVX_CONFIG: directory,
  };
}
