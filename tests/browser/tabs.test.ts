import { describe, expect, it } from 'vitest';
import type { CDPSession, Page } from 'puppeteer-core';
import { describeInBrowser } from '../support/browser';
import { PATIENCE } from './support/demo-screen';
import { hide, shareChromium } from './support/shared-chromium';

/** Less than the minute for which Chromium lets a frozen tab's transaction block the others. */
const UNBLOCKED = { timeout: 30_000 };

/** A tab that stops inside a transaction blocks the others, which is a stated limit. This one stops outside any. */
const PAUSE_BETWEEN_TRANSACTIONS = `(async () => {
  const open = new Set();
  const begin = IDBDatabase.prototype.transaction;
  IDBDatabase.prototype.transaction = function (...args) {
    const transaction = begin.apply(this, args);
    open.add(transaction);
    for (const end of ['complete', 'abort']) transaction.addEventListener(end, () => open.delete(transaction));
    return transaction;
  };
  // One that writes to every store ends only after all that began unseen.
  const [{ name }] = await indexedDB.databases();
  const request = indexedDB.open(name);
  await new Promise((resolve) => (request.onsuccess = resolve));
  request.result.transaction([...request.result.objectStoreNames], 'readwrite');
  request.result.close();
  do await new Promise((resolve) => setTimeout(resolve));
  while (open.size);
  debugger;
})()`;

interface Fate {
  strike(devTools: CDPSession, page: Page): Promise<unknown>;
  revive?(devTools: CDPSession): Promise<unknown>;
}

const FATES: Record<string, Fate> = {
  closed: { strike: (_, page) => page.close() },
  killed: {
    async strike(devTools, page) {
      const crashed = new Promise((resolve) => page.once('error', resolve));
      // A renderer that crashes gives no answer.
      devTools.send('Page.crash').catch(() => {});
      await crashed;
    },
  },
  'frozen by the browser': {
    strike: (devTools) => devTools.send('Page.setWebLifecycleState', { state: 'frozen' }),
    revive: (devTools) => devTools.send('Page.setWebLifecycleState', { state: 'active' }),
  },
  // As when a phone suspends a process: no event tells the page.
  'frozen without notice': {
    async strike(devTools) {
      const paused = new Promise((resolve) => devTools.once('Debugger.paused', resolve));
      await devTools.send('Debugger.enable');
      devTools.send('Runtime.evaluate', { expression: PAUSE_BETWEEN_TRANSACTIONS }).catch(() => {});
      await paused;
    },
    revive: (devTools) => devTools.send('Debugger.resume'),
  },
};

describeInBrowser('tabs in Chromium', () => {
  const setUp = shareChromium();

  describe.each([
    ['as it is', false],
    ['without Web Locks, BroadcastChannel and crypto.randomUUID', true],
  ])('%s', (_, isOldWebView) => {
    it('share one cache, one outbox and one held request', async () => {
      const { server, open } = await setUp({ isOldWebView });
      const first = await open('first');
      await first.shows('First 0');
      expect(
        await first.page.evaluate(() => ['locks' in navigator, 'BroadcastChannel' in window, 'randomUUID' in crypto]),
      ).toEqual([!isOldWebView, !isOldWebView, !isOldWebView]);

      server.cable.cut();
      const tabs = [first, await open('second'), await open('third')];
      for (const tab of tabs) await tab.shows('First 0');
      await Promise.all(tabs.map((tab) => tab.like()));
      await tabs[1]!.add('Second');
      for (const tab of tabs) {
        await tab.shows('First 3 pending', 'Second 0 pending');
        await tab.reports({ connection: 'offline', pending: 4 });
      }

      server.cable.mend();
      for (const tab of tabs) await tab.shows('First 3', 'Second 0');
      expect(await server.notes()).toEqual(['First 3', 'Second 0']);
      for (const [i, count] of [1, 2, 1].entries()) await expect.poll(tabs[i]!.outcomes).toHaveLength(count);

      await server.sql(`UPDATE notes SET likes = 9 WHERE text = 'Second'`);
      for (const tab of tabs) await tab.shows('First 3', 'Second 9');
      await expect.poll(() => server.waiting('pull')).toHaveLength(1);
      for (const tab of tabs) await tab.reports({ connection: 'online', pending: 0 });
    });

    // Tabs that talk through the database are often inside a transaction, and the browser may freeze one just then.
    const options = { retry: isOldWebView ? 2 : 0 };
    it.for(Object.keys(FATES))('go on when the leader is %s in mid-push', options, async (fate, { annotate }) => {
      const { strike, revive } = FATES[fate]!;
      const { server, open } = await setUp({ isOldWebView });
      const writer = await open('writer');
      await hide(writer);
      const heir = await open('heir');
      const leader = await open('leader');
      await leader.shows('First 0');
      await expect.poll(() => server.waiting('pull')).toEqual(['leader']);
      const admitLatePush = server.delayPushes('leader');
      await writer.like();
      await expect.poll(() => server.waiting('push')).toEqual(['leader']);

      const devTools = await leader.page.createCDPSession();
      const struckAt = performance.now();
      await strike(devTools, leader.page);
      await expect.poll(() => server.waiting('pull'), { ...PATIENCE, interval: 10 }).toContain('heir');
      const takenOverAt = performance.now();
      await expect.poll(writer.outcomes, UNBLOCKED).toMatchObject([{ text: 'First', likes: 1 }]);
      const since = (time: number) => Math.round(time - struckAt);
      await annotate(`taken over after ${since(takenOverAt)} ms, settled after ${since(performance.now())} ms`);

      admitLatePush();
      await heir.like();
      await expect.poll(heir.outcomes, UNBLOCKED).toMatchObject([{ likes: 2 }]);
      for (const tab of [writer, heir]) await expect.poll(tab.lines, UNBLOCKED).toEqual(['First 2']);
      if (revive) {
        await revive(devTools);
        await leader.shows('First 2');
        await leader.like();
        for (const tab of [writer, heir, leader]) await tab.shows('First 3');
      }
      await expect.poll(() => server.waiting('pull')).toHaveLength(1);
      expect(await server.notes()).toEqual([revive ? 'First 3' : 'First 2']);
    });
  });
});
