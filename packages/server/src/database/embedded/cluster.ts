import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { program, type Installation } from './installation';

const run = promisify(execFile);

/** PostgreSQL's files on disk. */
export interface Cluster {
  dataDirectory: string;
  /** Random, since every local user can reach a loopback port. */
  password: string;
}

/** Opens the cluster in `directory`, and creates it on first use. */
export async function openCluster(directory: string, installation: Installation): Promise<Cluster> {
  const home = join(directory, 'cluster');
  if (existsSync(home)) await handOver(home, installation);
  else await createCluster(home, installation);
  return { dataDirectory: join(home, 'data'), password: await readFile(join(home, 'password'), 'utf8') };
}

/**
 * How a PostgreSQL program that starts in `directory` should name it. Its account may be barred from the folders
 * above, and Linux offers a name that does not pass through them.
 */
export function workingDirectoryName(directory: string, { account }: Installation): string {
  return account && process.platform === 'linux' ? '/proc/self/cwd' : directory;
}

/** The connection URL of the cluster's superuser. */
export function clusterUrl({ password }: Cluster, port: number): string {
  return `postgres://postgres:${password}@127.0.0.1:${port}/postgres`;
}

// Built aside and then renamed, so that an interrupted first start leaves no half-made cluster.
async function createCluster(home: string, installation: Installation): Promise<void> {
  const draft = `${home}.draft`;
  await rm(draft, { recursive: true, force: true, maxRetries: 5 });
  const data = join(draft, 'data');
  await mkdir(data, { recursive: true, mode: 0o700 });
  await writeFile(join(draft, 'password'), randomBytes(24).toString('hex'), { mode: 0o600 });
  await handOver(draft, installation);
  await run(
    program(installation, 'initdb'),
    [
      `--pgdata=${workingDirectoryName(data, installation)}`,
      '--username=postgres',
      '--pwfile=../password',
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
    ],
    { ...installation.account, cwd: data },
  );
  await rename(draft, home);
}

async function handOver(directory: string, { account }: Installation): Promise<void> {
  if (!account || (await stat(directory)).uid === account.uid) return;
  await run('chown', ['-R', `${account.uid}:${account.gid}`, directory]);
}
