import type { Browser, Page } from 'puppeteer-core';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { collectErrors, launchChromium, type Session } from './engines';
import { NotesTab, startNotesServer } from './notes';
import { buildNotesApp } from './script-build';
import { serveFolder } from './static-files';

export type ChromiumTab = NotesTab<Session & Page>;

/**
 * One Chromium for a suite, on an on-disk profile. The result sets up one test, with a server and an origin of its
 * own. `isOldWebView` serves the app on plain http, which takes Web Locks and `crypto.randomUUID` away, and removes
 * BroadcastChannel.
 */
export function shareChromium() {
  const folder = buildNotesApp();
  let browser: Browser;

  beforeAll(async () => {
    browser = await launchChromium();
    return () => browser.close();
  }, 120_000);

  return async function setUp({ isOldWebView = false } = {}) {
    const server = await startNotesServer();
    const origin = (await serveFolder(folder())).replace('127.0.0.1', isOldWebView ? 'notes.test' : '$&');
    const errors: string[] = [];
    onTestFinished(() => expect(errors).toEqual([]));

    /** A window of its own keeps a tab visible. `prepare` runs before the app loads. */
    async function open(name: string, prepare?: (page: Page) => Promise<unknown>) {
      const page = await browser.newPage({ type: 'window' });
      onTestFinished(async () => void (page.isClosed() || (await page.close())));
      collectErrors(page, errors);
      if (isOldWebView) await page.evaluateOnNewDocument(() => Reflect.deleteProperty(window, 'BroadcastChannel'));
      await prepare?.(page);
      await page.goto(`${origin}/${server.search(name)}`);
      await page.evaluate(() => opened);
      return new NotesTab(page) as ChromiumTab;
    }

    return { server, origin, open };
  };
}

/** Minimizes a tab's window. */
export async function hide({ page }: ChromiumTab) {
  await page.browser().setWindowBounds(await page.windowId(), { windowState: 'minimized' });
  await expect.poll(() => page.evaluate(() => document.visibilityState)).toBe('hidden');
}
