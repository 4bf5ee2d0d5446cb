import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdir, readFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { availablePort } from '../../packages/server/src/database/embedded/port';
import { root, type Project, type useBuild } from '../operations/project';

const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
const locate = (name: string) => folders.map((folder) => join(folder, name)).find((path) => existsSync(path));

/** A `describe` that needs both programs. It is skipped without one, or fails under REQUIRE_NGINX or REQUIRE_PGBOUNCER. */
export function describeWithProxies(name: string, suite: () => void) {
  const missing = ['nginx', 'pgbouncer'].filter((program) => !locate(program));
  if (!missing.length) return describe(name, suite);
  const reason = `Not found: ${missing.join(' and ')}. Install what is missing, and put it on the PATH.`;
  const isRequired = missing.some((program) => process.env[`REQUIRE_${program.toUpperCase()}`]);
  if (!isRequired) process.stderr.write(`Skipped "${name}": ${reason}\n`);
  it(name, ({ skip }) => {
    if (isRequired) throw new Error(reason);
    skip(reason);
  });
}

/** Runs examples/scale-out as its README says, until the test ends. Only the addresses in its files are changed. */
export async function deploy(createProject: ReturnType<typeof useBuild>, databaseUrl: string) {
  const database = new URL(databaseUrl);
  const poolerPort = await availablePort();
  const project = await createProject({
    url: Object.assign(new URL(database), { hostname: '127.0.0.1', port: poolerPort }).href,
    files: {
      'landfall.config.ts': await shipped('landfall.config.ts'),
      'schema.ts': await shipped('schema.ts'),
      'userlist.txt': `"${database.username}" "${decodeURIComponent(database.password)}"\n`,
      'pgbouncer.ini': await shipped('pgbouncer.ini', {
        'host=127.0.0.1 port=5432': `host=${database.hostname} port=${database.port || 5432}`,
        'listen_port = 6432': `listen_port = ${poolerPort}`,
      }),
    },
  });
  // Started as root, both programs go on as another user.
  await chmod(project.folder, 0o755);
  await mkdir(join(project.folder, 'temp'));
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  await run(project, poolerPort, 'pgbouncer', [...user, 'pgbouncer.ini']);

  const servers = await Promise.all([serve(project, 0), serve(project, 0)]);
  const port = await availablePort();
  const addresses = { ':4501': `:${servers[0].port}`, ':4502': `:${servers[1].port}`, ':8080': `:${port}` };
  await project.write('nginx.conf', await shipped('nginx.conf', addresses));
  const nginx = await run(project, port, 'nginx', ['-p', project.folder, '-c', 'nginx.conf', '-e', 'stderr']);
  return { url: `http://127.0.0.1:${port}/sync`, servers, nginx, serve: (again: number) => serve(project, again) };
}

async function shipped(name: string, addresses: Record<string, string> = {}) {
  const text = await readFile(join(root, 'examples/scale-out', name), 'utf8');
  for (const address of Object.keys(addresses)) expect(text).toContain(address);
  const any = new RegExp(Object.keys(addresses).join('|') || '(?!)', 'g');
  return text.replace(any, (address) => addresses[address]!);
}

async function serve(project: Project, port: number) {
  const { url, child, output } = await project.serve('--port', String(port));
  return {
    port: Number(new URL(url).port),
    output,
    kill: () => (child.kill('SIGKILL'), once(child, 'exit')),
    async counter(name: string) {
      const text = await (await fetch(`${url}/metrics`)).text();
      return Number(new RegExp(`^landfall_${name} (\\d+)$`, 'm').exec(text)![1]);
    },
  };
}

async function run({ folder }: Project, port: number, program: string, args: string[]) {
  const child = spawn(locate(program)!, args, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  const output = { log: '' };
  child.stderr.setEncoding('utf8').on('data', (text) => (output.log += text));
  const ended = once(child, 'close');
  onTestFinished(async () => {
    // SIGKILL would orphan nginx's workers, and on SIGTERM a newer PgBouncer waits for its clients.
    child.kill(program === 'nginx' ? 'SIGTERM' : 'SIGKILL');
    await ended;
  });
  await expect.poll(async () => child.exitCode !== null || (await isListening(port))).toBe(true);
  if (child.exitCode !== null) throw new Error(`${program} did not start: ${output.log}`);
  return output;
}

function isListening(port: number) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(Boolean, () => false)
    .finally(() => socket.destroy());
}
