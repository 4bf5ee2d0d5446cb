import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium, type BrowserContext, type Page } from 'playwright-core';
import { beforeAll, describe, it, onTestFinished, vi } from 'vitest';

/** Something that a browser test needs, and that a machine may lack. */
export interface Program {
  path: string | undefined;
  /** Says that it is missing, and how to get it. */
  remedy: string;
}

/** Looks where the environment variable `setting` points, or else on the PATH and in `otherFolders`. */
export function findProgram(title: string, setting: string, names: string[], otherFolders: string[] = []): Program {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...otherFolders];
  const chosen = process.env[setting];
  const candidates = chosen ? [chosen] : folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return {
    path: candidates.find((path) => existsSync(path)),
    remedy: `${title} was not found. Install it, or set ${setting} to its program.`,
  };
}

export const CHROMIUM = findProgram('Chromium', 'CHROMIUM_PATH', [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
]);

/** No name resolves but those under `.test`, which lead to loopback and are not secure contexts. */
export const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** A `describe` that needs a browser. Without one it is skipped, or fails if REQUIRE_BROWSER is set. */
export function describeInBrowser(name: string, suite: () => void, needs = [CHROMIUM]) {
  const reason = needs.find(({ path }) => !path)?.remedy;
  if (!reason) {
    return describe(name, { timeout: 240_000 }, () => {
      beforeAll(takeTurn, 0);
      suite();
    });
  }
  if (!process.env.REQUIRE_BROWSER) process.stderr.write(`Skipped "${name}": ${reason}\n`);
  it(name, ({ skip }) => {
    if (process.env.REQUIRE_BROWSER) throw new Error(reason);
    skip(reason);
  });
}

/** Makes the workers of one run use browsers in turn, since a browser can keep a small machine busy by itself. */
async function takeTurn() {
  const lock = join(tmpdir(), `landfall-browser-${process.ppid}`);
  await vi.waitFor(() => mkdirSync(lock), { timeout: 1_200_000, interval: 200 });
  return () => rmSync(lock, { recursive: true });
}

/** A folder that is removed when the current test ends, after whatever the test starts later has been stopped. */
export async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'landfall-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export interface TestBrowser {
  /** Replaced by `restart`. */
  readonly context: BrowserContext;
  /** Uncaught errors of every page so far. */
  readonly errors: Error[];
  open(url: string): Promise<Page>;
  /** Quits the browser and starts it again on the same profile. */
  restart(): Promise<void>;
}

/** Starts Chromium for the current test, on a new on-disk profile: a private window keeps IndexedDB in memory. */
export async function launchBrowser(viewport = { width: 1280, height: 800 }): Promise<TestBrowser> {
  const profile = await scratchFolder();
  const errors: Error[] = [];

  async function launch() {
    const options = { executablePath: CHROMIUM.path, args: CHROMIUM_FLAGS, viewport };
    const launched = await chromium.launchPersistentContext(profile, options);
    return launched.on('weberror', (event) => errors.push(event.error()));
  }

  let context = await launch();
  onTestFinished(() => context.close());

  return {
    get context() {
      return context;
    },
    errors,
    async open(url) {
      const page = await context.newPage();
      await page.goto(url);
      return page;
    },
    async restart() {
      await context.close();
      context = await launch();
    },
  };
}
