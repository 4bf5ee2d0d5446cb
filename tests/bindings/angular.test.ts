import { existsSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { CHROMIUM, describeInBrowser } from '../support/browser';
import { buildApp, pathOf } from './page';

const installed = pathOf('angular-app/node_modules/@angular/core');
const ANGULAR = {
  path: existsSync(installed) ? installed : undefined,
  remedy: 'Angular is not installed. Run: npm ci --prefix tests/bindings/angular-app',
};

const rows = (page: Page) => () => page.locator('app-root li').allTextContents();
const note = (page: Page) => () => page.locator('output').textContent();
const isStable = (page: Page) => () => page.evaluate(() => document.body.dataset.stable === 'true');

describeInBrowser(
  'an Angular app',
  () => {
    // As the Angular CLI does, this turns `await` into promises, which zone.js can follow.
    const setUp = buildApp('angular-app', { target: 'es2016' });

    it('shows live rows by the async pipe and toSignal, and with zone.js by a plain subscription too', async () => {
      const { server, open } = await setUp();
      const cases = [
        ...['async', 'toSignal'].map((means) => ({ means, zone: false })),
        ...['async', 'toSignal', 'subscribe', 'pager'].map((means) => ({ means, zone: true })),
      ];
      let name = 'P002';
      for (const settings of cases) {
        const page = await open(settings);
        const message = JSON.stringify(settings);
        await expect.poll(rows(page), { message }).toEqual(['P001', name]);
        await server.sql('UPDATE products SET name = $1 WHERE price = 2', [(name += '+')]);
        await expect.poll(rows(page), { message }).toEqual(['P001', name]);
        await page.close();
      }
    });

    it('is stable while a pull is held, after a reconnection, while it retries, and as a following tab', async () => {
      const { server, cable, open } = await setUp();
      const held = () => server.counter('held_pulls');
      const page = await open({ zone: true, means: 'status' });
      await expect.poll(note(page)).toBe('online');
      await expect.poll(async () => [await held(), await isStable(page)()]).toEqual([1, true]);

      const pulled = page.waitForResponse('**/pull');
      await page.getByRole('button', { name: 'Reconnect' }).click();
      await pulled;
      await expect.poll(async () => [await held(), await isStable(page)()]).toEqual([1, true]);

      cable.cut();
      await expect.poll(note(page)).toBe('offline');
      await expect.poll(isStable(page)).toBe(true);

      // The new tab leads, and both run a timer to watch each other.
      cable.mend();
      const second = await open({ zone: true, means: 'status' });
      for (const tab of [second, page]) {
        await expect.poll(note(tab)).toBe('online');
        await expect.poll(isStable(tab)).toBe(true);
      }
    });

    it('shows what follows an awaited write, and is stable while the write waits', async () => {
      const { cable, open } = await setUp();
      cable.cut();
      const page = await open({ zone: true, means: 'none' });
      await page.getByRole('button', { name: 'Add' }).click();
      await expect.poll(note(page)).toBe('stored');
      await expect.poll(isStable(page)).toBe(true);
      cable.mend();
      await expect.poll(note(page), { timeout: 60_000 }).toBe('committed');
    });
  },
  [CHROMIUM, ANGULAR],
);
