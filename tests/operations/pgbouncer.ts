import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { availablePort } from '../../packages/server/src/database/embedded/port';

const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
const program = folders.map((folder) => join(folder, 'pgbouncer')).find((path) => existsSync(path));

/** A `describe` that needs PgBouncer. Without it, it is skipped, or fails if REQUIRE_PGBOUNCER is set. */
export function describeWithPgBouncer(name: string, suite: () => void) {
  if (program) return describe(name, suite);
  const reason = 'PgBouncer was not found. Install it, and put it on the PATH.';
  if (!process.env.REQUIRE_PGBOUNCER) process.stderr.write(`Skipped "${name}": ${reason}\n`);
  it(name, ({ skip }) => {
    if (process.env.REQUIRE_PGBOUNCER) throw new Error(reason);
    skip(reason);
  });
}

/** Puts PgBouncer in transaction mode before a database, for the current test, and gives the URL to use. */
export async function startPgBouncer(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const port = await availablePort();
  const folder = await mkdtemp(join(tmpdir(), 'landfall-pgbouncer-'));
  await chmod(folder, 0o755);
  await writeFile(join(folder, 'users'), `"${url.username}" "${decodeURIComponent(url.password)}"\n`);
  // Wiping the session after every transaction makes any reliance on it fail each time, not by chance.
  const settings = `[databases]
${url.pathname.slice(1)} = host=${url.hostname} port=${url.port || 5432}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${join(folder, 'users')}
pool_mode = transaction
default_pool_size = 2
server_reset_query = DISCARD ALL
server_reset_query_always = 1
`;
  await writeFile(join(folder, 'pgbouncer.ini'), settings);
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  const child = spawn(program!, [...user, join(folder, 'pgbouncer.ini')], { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
    await rm(folder, { recursive: true, force: true });
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await expect.poll(() => log).toContain('process up');
  return Object.assign(url, { hostname: '127.0.0.1', port }).href;
}
