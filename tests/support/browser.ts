import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium, type BrowserContext, type Page } from 'playwright-core';
import { describe, it, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

const candidates = process.env.CHROMIUM_PATH
  ? [process.env.CHROMIUM_PATH]
  : (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = candidates.find((path) => existsSync(path));

/** A `describe` that needs Chromium. Without one it is skipped, or fails if REQUIRE_BROWSER is set. */
export function describeInBrowser(name: string, suite: () => void) {
  if (executablePath) return describe(name, { timeout: 120_000 }, suite);
  const reason = 'Chromium was not found. Install it, or set CHROMIUM_PATH to its program.';
  if (!process.env.REQUIRE_BROWSER) process.stderr.write(`Skipped "${name}": ${reason}\n`);
  it(name, ({ skip }) => {
    if (process.env.REQUIRE_BROWSER) throw new Error(reason);
    skip(reason);
  });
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
  const profile = await mkdtemp(join(tmpdir(), 'landfall-profile-'));
  const errors: Error[] = [];

  async function launch() {
    const launched = await chromium.launchPersistentContext(profile, { executablePath, args: FLAGS, viewport });
    return launched.on('weberror', (event) => errors.push(event.error()));
  }

  let context = await launch();
  onTestFinished(async () => {
    await context.close();
    await rm(profile, { recursive: true, force: true, maxRetries: 5 });
  });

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
