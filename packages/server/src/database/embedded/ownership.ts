import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { clusterUrl, type Cluster } from './cluster';
import type { Installation } from './installation';
import { requestShutdown } from './postmaster';

// A running server belongs to the process that holds a session of this name. Unlike a process id in a file, a
// session ends with its process and is never mistaken for another.
const OWNER = 'landfall-embedded-owner';
const STARTING_OR_STOPPING = new Set(['57P01', '57P02', '57P03', 'ECONNRESET']);
const CONNECT_TIMEOUT_MS = 5_000;

/** Marks the server at `url` as in use, until the returned session or this process ends. */
export function claimServer(url: string): Promise<pg.Client> {
  return connect(url, OWNER);
}

/**
 * Clears away what a killed process left of an earlier server. Gives false while that server is still on its way
 * out, and throws if it is in use.
 */
export async function evictAbandonedServer(cluster: Cluster, installation: Installation): Promise<boolean> {
  const lockFile = join(cluster.dataDirectory, 'postmaster.pid');
  const [pid, , , port, , , , status] = (await readFile(lockFile, 'utf8').catch(() => '')).split('\n');
  if (!pid || !port) return true;

  let session: pg.Client;
  try {
    session = await connect(clusterUrl(cluster, Number(port)), 'landfall-embedded-probe');
  } catch (error) {
    if (STARTING_OR_STOPPING.has((error as { code?: string }).code ?? '')) return false;
    // It claims to be ready and is not there. PostgreSQL would trust the lock if its process id had been reused.
    if (status?.trim() === 'ready') await rm(lockFile, { force: true });
    return true;
  }

  // The password was accepted, so the process id is that of this cluster's server.
  const owners = await session
    .query('SELECT 1 FROM pg_stat_activity WHERE application_name = $1', [OWNER])
    .catch(() => undefined);
  await session.end();
  if (owners?.rowCount) {
    throw new Error(
      `The database in ${cluster.dataDirectory} is in use by another process, on port ${port}. ` +
        'Stop that process, or choose another directory.',
    );
  }
  if (owners) requestShutdown(Number(pid), installation);
  return false;
}

async function connect(url: string, name: string): Promise<pg.Client> {
  const client = new pg.Client({
    connectionString: url,
    application_name: name,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    ssl: false,
  });
  // A shutdown ends the session with an error, which is no news to anyone.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}
