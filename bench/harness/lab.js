import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTasks } from './database.js';
import { BENCH, PROFILES } from './paths.js';
import { Tab } from './tab.js';

/** Gives a scenario its servers and browsers, and takes them away afterwards. */
export class Lab {
  #cleanups = [];

  constructor(postgresUrl, { isProfiled }) {
    Object.assign(this, { postgresUrl, isProfiled });
  }

  /** A database of tasks that `fill` has filled. */
  async database(fill) {
    const database = await createTasks(this.postgresUrl, fill);
    this.#cleanups.push(() => database.drop());
    return database;
  }

  /** Landfall's server, in a process of its own. It serves the pages too. With `hasModel`, it writes through Sequelize. */
  landfallServer(database, { hasModel } = {}) {
    return this.#server('landfall.js', database.url, ...(hasModel ? ['--model'] : []));
  }

  /** A database that holds `rows`, behind Landfall's server. */
  async landfall(rows = []) {
    const database = await this.database((tasks) => tasks.put(rows));
    return { ...(await this.landfallServer(database)), database };
  }

  /** express-pouchdb on LevelDB, in a process of its own. It serves the pages too. */
  async pouchdb() {
    const folder = await mkdtemp(join(tmpdir(), 'landfall-bench-'));
    this.#cleanups.push(() => rm(folder, { recursive: true, force: true }));
    return this.#server('pouchdb.js', folder);
  }

  /** A tab that lasts until the scenario ends. */
  async tab({ origin }, script) {
    const tab = await Tab.open(origin, script, this);
    this.#cleanups.push(() => tab.close());
    return tab;
  }

  /** Runs `work` in a tab that lasts just as long. */
  async inNewTab({ origin }, script, work) {
    const tab = await Tab.open(origin, script, this);
    return work(tab).finally(() => tab.close());
  }

  async close() {
    for (const cleanup of this.#cleanups.splice(0).reverse()) await cleanup();
  }

  async #server(file, ...args) {
    const execArgv = this.isProfiled
      ? ['--cpu-prof', `--cpu-prof-dir=${PROFILES}`, `--cpu-prof-name=${file}.cpuprofile`]
      : [];
    const child = fork(join(BENCH, 'servers', file), args, {
      execArgv,
      env: { ...process.env, NODE_ENV: 'production' },
    });
    const exited = once(child, 'exit');
    const ended = exited.then(() => Promise.reject(new Error(`The server ${file} has ended.`)));
    const reply = async () => (await Promise.race([once(child, 'message'), ended]))[0];
    const stop = () => {
      if (child.connected) child.disconnect();
      return exited;
    };
    this.#cleanups.push(stop);
    return {
      origin: `http://127.0.0.1:${await reply()}`,
      stop,
      /** The process's resident memory in MB: now, and at its highest. */
      memory: () => (child.send('memory'), reply()),
    };
  }
}
