import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startEmbeddedPostgres, type EmbeddedPostgresOptions } from './embedded-postgres';

async function start(options?: EmbeddedPostgresOptions) {
  const postgres = await startEmbeddedPostgres(options);
  onTestFinished(() => postgres.stop());
  return postgres;
}

/** A folder that only its owner may enter. */
async function privateFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'landfall test '));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

async function sql(url: string, text: string) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  return client
    .query(text)
    .then((result) => result.rows)
    .finally(() => client.end());
}

const answers = (url: string) =>
  sql(url, 'SELECT 1').then(
    () => true,
    () => false,
  );

const lockFile = (directory: string) => join(directory, 'cluster/data/postmaster.pid');

async function startInAnotherProcess(directory: string) {
  const script = `
    const [, file, directory] = process.argv;
    const { startEmbeddedPostgres } = await require('jiti').createJiti(file).import(file);
    console.log((await startEmbeddedPostgres({ directory })).url);`;
  const file = fileURLToPath(new URL('embedded-postgres.ts', import.meta.url));
  const owner = spawn(process.execPath, ['-e', `(async () => {${script}})()`, file, directory], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void owner.kill('SIGKILL'));
  const [line] = await once(owner.stdout, 'data');
  return { owner, url: String(line).trim() };
}

describe('startEmbeddedPostgres', { timeout: 60_000 }, () => {
  it('serves UTF-8 on loopback only, behind a password, and leaves nothing in the temporary folder', async () => {
    const temporary = await privateFolder();
    vi.stubEnv('TMPDIR', temporary);
    onTestFinished(() => void vi.unstubAllEnvs());
    const postgres = await start();

    expect(await sql(postgres.url, 'SHOW listen_addresses')).toEqual([{ listen_addresses: '127.0.0.1' }]);
    expect(await sql(postgres.url, 'SHOW server_encoding')).toEqual([{ server_encoding: 'UTF8' }]);
    await expect(sql(postgres.url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(/password/);
    expect(await readdir(temporary)).not.toEqual([]);

    await postgres.stop();
    expect(await answers(postgres.url)).toBe(false);
    expect(await readdir(temporary)).toEqual([]);
  });

  it('keeps data beneath a private folder with spaces, and refuses a second start while it runs', async () => {
    const directory = join(await privateFolder(), 'my data');
    const first = await start({ directory });
    await sql(first.url, 'CREATE TABLE kept AS SELECT 7 AS n');
    await expect(start({ directory })).rejects.toThrow(/in use by another process/);
    await first.stop();

    const second = await start({ directory, port: Number(new URL(first.url).port) });
    expect(second.url).toBe(first.url);
    expect(await sql(second.url, 'TABLE kept')).toEqual([{ n: 7 }]);
  });

  it('stops with a process that is killed, and starts again with its data', async () => {
    const directory = await privateFolder();
    const { owner, url } = await startInAnotherProcess(directory);
    await sql(url, 'CREATE TABLE kept AS SELECT 7 AS n');

    owner.kill('SIGKILL');
    await expect.poll(() => answers(url)).toBe(false);

    expect(await sql((await start({ directory })).url, 'TABLE kept')).toEqual([{ n: 7 }]);
  });

  it('replaces a server that has lost its owner', async () => {
    const directory = await privateFolder();
    const abandoned = await start({ directory });
    await sql(abandoned.url, 'CREATE TABLE kept AS SELECT 7 AS n');
    await sql(
      abandoned.url,
      `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE application_name LIKE '%owner'`,
    );

    expect(await sql((await start({ directory })).url, 'TABLE kept')).toEqual([{ n: 7 }]);
  });

  it('recovers from a killed server, even if its process id now belongs to another program', async () => {
    const directory = await privateFolder();
    const killed = await start({ directory });
    await sql(killed.url, 'CREATE TABLE kept AS SELECT 7 AS n');
    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    const lock = await readFile(lockFile(directory), 'utf8');

    process.kill(Number.parseInt(lock), 'SIGKILL');
    await writeFile(lockFile(directory), lock.replace(/^\d+/, String(bystander.pid)));

    expect(await sql((await start({ directory })).url, 'TABLE kept')).toEqual([{ n: 7 }]);
    expect(bystander.signalCode).toBeNull();
  });

  it('names a busy port', async () => {
    const occupant = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void occupant.close());
    await once(occupant, 'listening');
    const { port } = occupant.address() as AddressInfo;

    await expect(start({ port })).rejects.toThrow(`port ${port} is already in use`);
  });

  it('names a bad option', async () => {
    await expect(start({ port: 70_000 })).rejects.toThrow(/"port" must be .* not 70000/);
    await expect(start({ directory: '' })).rejects.toThrow(/"directory" must be/);
  });
});
