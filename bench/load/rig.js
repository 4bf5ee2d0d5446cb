// PostgreSQL and the server process, both on loopback.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { createTasks } from './app.js';
import { startEmbeddedPostgres } from './dist/server.js';

export class Rig {
  port = 0;

  async start(teams) {
    this.directory = await mkdtemp(join(tmpdir(), 'landfall-load-'));
    await this.startPostgres();
    // Delivery is timed from PostgreSQL's own record of each commit. The setting needs a restart.
    await this.sql('ALTER SYSTEM SET track_commit_timestamp = on');
    await this.stopPostgres();
    await this.startPostgres();
    await this.sql(createTasks('tasks', teams));
    await this.startServer();
  }

  async stop() {
    await this.killServer();
    await this.stopPostgres();
    await rm(this.directory, { recursive: true, force: true });
  }

  async sql(text, values) {
    return (await this.client.query(text, values)).rows;
  }

  /** A new process takes the port of the one before it. */
  async startServer() {
    const env = { ...process.env, DATABASE_URL: this.postgres.url, PORT: this.port };
    this.server = fork(new URL('server.js', import.meta.url), { env, execArgv: ['--expose-gc'] });
    this.exited = once(this.server, 'exit');
    this.port = (await this.reply()).port;
  }

  async killServer() {
    this.server?.kill('SIGKILL');
    await this.exited;
  }

  /**
   * The server's counters and memory, and the CPU time of all three parties. The database's leaves out what
   * {@link sql} took. `collect` runs the server's garbage collector first.
   */
  async sample({ collect = false } = {}) {
    this.server.send({ collect });
    const { user, system } = process.cpuUsage();
    const ownSqlMs = familyCpuMs(this.client.processID);
    const others = { databaseMs: familyCpuMs(this.postmaster) - ownSqlMs, generatorMs: (user + system) / 1000 };
    return { ...(await this.reply()), ...others, elapsedMs: performance.now() };
  }

  /** By how much each figure of {@link sample} rises during `work`. */
  async during(work) {
    const before = await this.sample();
    await work();
    const after = await this.sample();
    return Object.fromEntries(Object.keys(after).map((name) => [name, after[name] - before[name]]));
  }

  async reply() {
    const stop = new AbortController();
    const next = (event) => once(this.server, event, { signal: stop.signal });
    const died = next('exit').then(([code]) => Promise.reject(new Error(`The server exited with ${code}.`)));
    const [message] = await Promise.race([next('message'), died]).finally(() => stop.abort());
    return message;
  }

  async startPostgres() {
    this.postgres = await startEmbeddedPostgres({ directory: this.directory });
    this.client = new pg.Client(this.postgres.url);
    await this.client.connect();
    const [{ pid }] = await this.sql(`SELECT split_part(pg_read_file('postmaster.pid'), chr(10), 1) AS pid`);
    this.postmaster = pid;
  }

  async stopPostgres() {
    await this.client?.end();
    await this.postgres?.stop();
  }
}

const TICK_MS = 10;

/** The CPU time of a process and of its children, living and dead, from Linux's /proc. */
function familyCpuMs(pid) {
  const ticksOf = (each) => {
    const fields = readFileSync(`/proc/${each}/stat`, 'utf8').split(') ')[1].split(' ');
    return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
  };
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return TICK_MS * [pid, ...children].reduce((sum, each) => sum + ticksOf(each), 0);
  } catch (error) {
    // A child has just ended, and its time has passed to the parent.
    return error.code === 'ENOENT' && !error.path.startsWith(`/proc/${pid}/`) ? familyCpuMs(pid) : NaN;
  }
}
