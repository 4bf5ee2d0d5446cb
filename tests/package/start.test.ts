import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freshDatabase } from '../support/postgres';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs `npm start` in a process group of its own, as a terminal does. */
function npmStart(settings: Record<string, string>) {
  const env = { ...process.env, NODE_ENV: undefined, DATABASE_URL: '', PORT: '0', ...settings };
  const npm = spawn('npm', ['start'], { cwd: root, env, detached: true });
  let output = '';
  let running = true;
  const ended = once(npm, 'close').then(([code]) => ((running = false), { code, output }));
  const address = new Promise<string>((resolve, reject) => {
    for (const stream of [npm.stdout, npm.stderr]) {
      stream.on('data', (text) => {
        const found = /running at (\S+) /.exec((output += text));
        if (found) resolve(found[1]!);
      });
    }
    void ended.then(() => reject(new Error(`npm start ended early:\n${output}`)));
  });
  address.catch(() => {});

  function signal(name: NodeJS.Signals) {
    if (running) process.kill(-npm.pid!, name);
    return ended;
  }
  onTestFinished(async () => void (await signal('SIGTERM')));
  return { pid: npm.pid!, address, ended, signal };
}

function liveProcesses() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).trim().split('\n');
  const fields = lines.map((line) => line.trim().split(/\s+/)).filter(([, , state]) => !state!.startsWith('Z'));
  return fields.map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

function family(pid: number, all = liveProcesses()): number[] {
  return [pid, ...all.filter(({ parent }) => parent === pid).flatMap((child) => family(child.pid, all))];
}

async function dataFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'stockroom data '));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

async function queryEmbedded(folder: string, text: string) {
  const [pid, , , port] = (await readFile(join(folder, 'cluster/data/postmaster.pid'), 'utf8')).split('\n');
  const password = await readFile(join(folder, 'cluster/password'), 'utf8');
  const client = new pg.Client({ host: '127.0.0.1', port: Number(port), user: 'postgres', password });
  await client.connect();
  const { rows } = await client.query(text).finally(() => client.end());
  return { rows, pid: Number(pid) };
}

describe('npm start', { timeout: 180_000 }, () => {
  it('serves the demo, keeps its data through kill -9, and leaves no process after Ctrl-C', async () => {
    const STOCKROOM_DATA = await dataFolder();
    const first = npmStart({ STOCKROOM_DATA });
    const address = await first.address;
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(await (await fetch(address)).text()).toContain('<title>Stockroom</title>');
    await queryEmbedded(STOCKROOM_DATA, `UPDATE warehouses SET name = 'Renamed' WHERE id = 1`);
    await first.signal('SIGKILL');

    const second = npmStart({ STOCKROOM_DATA, PORT: new URL(address).port });
    expect(await second.address).toBe(address);
    const postgres = await queryEmbedded(STOCKROOM_DATA, 'SELECT name FROM warehouses WHERE id = 1');
    expect(postgres.rows).toEqual([{ name: 'Renamed' }]);

    const started = family(second.pid);
    expect(started).toContain(postgres.pid);
    await second.signal('SIGINT');
    await expect.poll(() => liveProcesses().filter(({ pid }) => started.includes(pid))).toEqual([]);
  });

  it('uses DATABASE_URL', async () => {
    const { url, sql } = await freshDatabase();
    await npmStart({ DATABASE_URL: url }).address;
    expect(await sql('SELECT count(*)::int FROM products')).toEqual([{ count: 2880 }]);
  });

  it('names a busy port and the remedy', async () => {
    const occupant = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void occupant.close());
    await once(occupant, 'listening');
    const { port } = occupant.address() as AddressInfo;

    const { code, output } = await npmStart({ STOCKROOM_DATA: await dataFolder(), PORT: String(port) }).ended;
    expect(code).toBe(1);
    expect(output).toContain(`port ${port} is already in use. Stop the program that holds it, or set PORT`);
  });
});
