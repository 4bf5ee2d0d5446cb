// PostgreSQL and the server process, both on loopback.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { createTasks } from './app.js';
import { familyCpuMs, machineCpuMs } from './cpu-time.js';
import { startEmbeddedPostgres } from './dist/server.js';
import { SCENARIOS } from './scenarios.js';

const EXTRA_EXEC_ARGV = process.env.SERVER_EXEC_ARGV?.match(/\S+/g) ?? [];

export class Rig {
  templates = new Set();
  /** Over all measurements: their length, and the CPU time that other programs took meanwhile. */
  measured = { elapsedMs: 0, othersMs: 0 };

  async start() {
    this.directory = await mkdtemp(join(tmpdir(), 'landfall-load-'));
    await this.startPostgres();
    // Delivery is timed from PostgreSQL's own record of each commit. The setting needs a restart.
    await this.sql('ALTER SYSTEM SET track_commit_timestamp = on');
    await this.stopPostgres();
    await this.startPostgres();
  }

  async stop() {
    await this.killServer();
    await this.stopPostgres();
    await rm(this.directory, { recursive: true, force: true });
  }

  /**
   * Runs `work` with a new database and a new server process, so that no contender pays for another's triggers, log or
   * dead rows. `extraSql` runs before the server starts.
   */
  async withScenario(name, { teams, extraSql }, work) {
    Object.assign(this, { scenarioName: name, scenario: SCENARIOS[name], port: 0 });
    await this.sql(`CREATE DATABASE app TEMPLATE ${await this.templateFor(teams)} STRATEGY FILE_COPY`);
    await this.useDatabase('app');
    for (const text of [this.scenario.createTables?.(teams), extraSql]) if (text) await this.sql(text);
    // Or autovacuum and the checkpointer would tidy up after the set-up during the measurement.
    await this.sql('VACUUM');
    await this.sql('CHECKPOINT');
    await this.startServer();
    const result = await work();
    await this.stopServer();
    await this.useDatabase();
    await this.sql('DROP DATABASE app WITH (FORCE)');
    return result;
  }

  async sql(text, values) {
    return (await this.client.query(text, values)).rows;
  }

  /** A new process takes the port of the one before it. */
  async startServer() {
    const env = { ...process.env, DATABASE_URL: this.url, PORT: this.port, SCENARIO: this.scenarioName };
    const execArgv = ['--expose-gc', ...EXTRA_EXEC_ARGV];
    this.server = fork(new URL(this.scenario.program, import.meta.url), { env, execArgv });
    this.exited = once(this.server, 'exit');
    this.port = (await this.reply()).port;
  }

  async stopServer() {
    if (this.server.connected) this.server.disconnect();
    await this.exited;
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
    return { ...(await this.reply()), ...others, ownSqlMs, machineMs: machineCpuMs(), elapsedMs: performance.now() };
  }

  /** By how much each figure of {@link sample} rises during `work`. */
  async during(work) {
    const before = await this.sample();
    await work();
    const after = await this.sample();
    const used = Object.fromEntries(Object.keys(after).map((name) => [name, after[name] - before[name]]));
    used.othersMs = used.machineMs - used.serverMs - used.databaseMs - used.generatorMs - used.ownSqlMs;
    this.measured.othersMs += used.othersMs;
    this.measured.elapsedMs += used.elapsedMs;
    return used;
  }

  async reply() {
    const stop = new AbortController();
    const next = (event) => once(this.server, event, { signal: stop.signal });
    const died = next('exit').then(([code]) => Promise.reject(new Error(`The server exited with ${code}.`)));
    const [message] = await Promise.race([next('message'), died]).finally(() => stop.abort());
    return message;
  }

  /** Copying a database takes less time than filling one. */
  async templateFor(teams) {
    const name = `tasks_of_${teams}_teams`;
    if (this.templates.has(name)) return name;
    await this.sql(`CREATE DATABASE ${name}`);
    await this.useDatabase(name);
    await this.sql(createTasks('tasks', teams));
    await this.sql('VACUUM ANALYZE');
    await this.useDatabase();
    this.templates.add(name);
    return name;
  }

  /** Points {@link sql} and the next server at a database; by default, the cluster's own. */
  async useDatabase(name) {
    await this.client?.end();
    this.url = name ? Object.assign(new URL(this.postgres.url), { pathname: name }).href : this.postgres.url;
    this.client = new pg.Client(this.url);
    await this.client.connect();
  }

  async startPostgres() {
    this.postgres = await startEmbeddedPostgres({ directory: this.directory });
    await this.useDatabase();
    const [{ pid }] = await this.sql(`SELECT split_part(pg_read_file('postmaster.pid'), chr(10), 1) AS pid`);
    this.postmaster = pid;
  }

  async stopPostgres() {
    await this.client?.end();
    await this.postgres?.stop();
  }
}
