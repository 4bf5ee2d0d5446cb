import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { PROFILES } from './paths.js';
import { untilQuiet } from './quiet.js';

/** No name resolves, so no page can reach beyond loopback. */
const FLAGS = [
  '--disable-gpu',
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export const CHROMIUM_PATH = process.env.CHROMIUM_PATH ?? '/usr/bin/chromium';
const CALL_TIMEOUT_MS = 300_000;

/** One contender's page, in a Chromium of its own on a new on-disk profile. */
export class Tab {
  static async open(origin, script, { isProfiled }) {
    const folder = await mkdtemp(join(tmpdir(), 'landfall-bench-'));
    const context = await chromium.launchPersistentContext(folder, { executablePath: CHROMIUM_PATH, args: FLAGS });
    const [page] = context.pages();
    const tab = Object.assign(new Tab(), { folder, context, page, script, isProfiled, errors: [] });
    page.on('pageerror', (error) => tab.errors.push(error));
    await page.goto(`${origin}/page/${script}`);
    tab.devtools = await context.newCDPSession(page);
    return tab;
  }

  /** Calls a function that the page's script exports. */
  async call(name, ...args) {
    const timer = setTimeout(() => this.page.close(), CALL_TIMEOUT_MS);
    const result = await this.page
      .evaluate(([name, args]) => globalThis.subject[name](...args), [name, args])
      .finally(() => clearTimeout(timer));
    if (this.errors.length) throw this.errors[0];
    return result;
  }

  /** {@link call} for the step that is measured. It starts on an idle machine, with no garbage left from the set-up. */
  async measure(name, ...args) {
    await this.devtools.send('HeapProfiler.collectGarbage');
    await untilQuiet();
    return this.#profiled(name, () => this.call(name, ...args));
  }

  /** Loads the page anew. With `step`, the script calls that function as soon as it has loaded. */
  async reload(step = '') {
    await this.page.evaluate((step) => globalThis.sessionStorage.setItem('step', step), step);
    await untilQuiet();
    return this.#profiled('reload', async () => {
      await this.page.reload();
      return this.page.evaluate(() => globalThis.started);
    });
  }

  /** The JavaScript heap with its array buffers, in MB. */
  async heapMb({ isCollected }) {
    if (isCollected) await this.devtools.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize = 0 } = await this.devtools.send('Runtime.getHeapUsage');
    return (usedSize + backingStorageSize) / 1e6;
  }

  /** The longest task of the page's main thread during `work`, from a trace: by the clock, and in processor time. */
  async longestTask(work) {
    const { devtools } = this;
    const events = [];
    devtools.on('Tracing.dataCollected', ({ value }) => value.forEach((event) => events.push(event)));
    await devtools.send('Tracing.start', { categories: '-*,disabled-by-default-devtools.timeline,blink.user_timing' });
    await untilQuiet();
    await this.page.evaluate(() => void performance.mark('traced'));
    await work();
    const ended = new Promise((resolve) => devtools.once('Tracing.tracingComplete', resolve));
    await devtools.send('Tracing.end');
    await ended;
    const { pid, tid, ts } = events.find(({ name }) => name === 'traced');
    const tasks = events.filter(
      (each) => each.name === 'RunTask' && each.pid === pid && each.tid === tid && each.ts > ts,
    );
    if (!tasks.length) throw new Error('The trace holds no task of the page.');
    const longest = (measure) => tasks.reduce((most, task) => Math.max(most, task[measure] ?? 0), 0) / 1000;
    return { longestTaskMs: longest('dur'), longestTaskCpuMs: longest('tdur') };
  }

  async close() {
    await this.context.close();
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async #profiled(name, work) {
    if (!this.isProfiled) return work();
    await this.devtools.send('Profiler.enable');
    await this.devtools.send('Profiler.setSamplingInterval', { interval: 200 });
    await this.devtools.send('Profiler.start');
    const result = await work();
    const { profile } = await this.devtools.send('Profiler.stop');
    await mkdir(PROFILES, { recursive: true });
    await writeFile(join(PROFILES, `${this.script}-${name}.cpuprofile`), JSON.stringify(profile));
    return result;
  }
}
