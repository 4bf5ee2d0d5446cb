import puppeteer, { type Browser, type Page } from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import { CHROMIUM, CHROMIUM_FLAGS, findProgram, scratchFolder, type Program } from '../../support/browser';
import { MINI_BROWSER, startWebKit, XVFB } from './webkit';

/** A browser that shows one page. This is as much as all three engines have in common. */
export interface Session {
  /** Runs a function in the page. It cannot use the variables around it, and what goes in and out must be JSON. */
  evaluate<A extends unknown[], R>(script: (...args: A) => R, ...args: A): Promise<Awaited<R>>;
  quit(): Promise<void>;
}

export interface Engine {
  name: string;
  needs: Program[];
  /** Starts the browser on an on-disk profile, and adds the page's uncaught errors and CSP violations to `errors`. */
  start(profile: string, url: string, errors: string[]): Promise<Session>;
}

const FIREFOX = findProgram('Firefox', 'FIREFOX_PATH', ['firefox-esr', 'firefox']);
const LAUNCH_TIMEOUT_MS = 120_000;

/** Puppeteer, unlike Playwright, lets a tab in the background be hidden. */
export function launchChromium(userDataDir?: string) {
  const args = [...CHROMIUM_FLAGS, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
  return puppeteer.launch({ executablePath: CHROMIUM.path, userDataDir, args, timeout: LAUNCH_TIMEOUT_MS });
}

function launchFirefox(userDataDir: string) {
  return puppeteer.launch({
    browser: 'firefox',
    executablePath: FIREFOX.path,
    userDataDir,
    timeout: LAUNCH_TIMEOUT_MS,
    // Without names, Firefox reaches nothing but the addresses that a test gives it.
    extraPrefsFirefox: { 'network.dns.disabled': true, 'network.proxy.type': 0, 'network.trr.mode': 5 },
  });
}

export function collectErrors(page: Page, errors: string[]) {
  // Firefox reports a request that met a cut cable as if it were an uncaught error.
  page.on('pageerror', (error) => /CORS request did not succeed/.test(String(error)) || errors.push(String(error)));
  page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()));
}

async function show(browser: Browser, url: string, errors: string[]): Promise<Session> {
  const quit = async () => void (browser.connected && (await browser.close()));
  onTestFinished(quit);
  const page = (await browser.pages())[0]!;
  collectErrors(page, errors);
  await page.goto(url, { timeout: LAUNCH_TIMEOUT_MS });
  return { evaluate: page.evaluate.bind(page) as Session['evaluate'], quit };
}

export const chromium: Engine = {
  name: 'Chromium',
  needs: [CHROMIUM],
  start: async (profile, url, errors) => show(await launchChromium(profile), url, errors),
};

export const ENGINES: Engine[] = [
  chromium,
  {
    name: 'Firefox',
    needs: [FIREFOX],
    start: async (profile, url, errors) => show(await launchFirefox(profile), url, errors),
  },
  { name: 'WebKit', needs: [MINI_BROWSER, XVFB], start: startWebKit },
];

/** A new profile for the current test. Each call of the result starts the browser on it. */
export async function newProfile(engine: Engine, errors: string[]) {
  const profile = await scratchFolder();
  return (url: string) => engine.start(profile, url, errors);
}
