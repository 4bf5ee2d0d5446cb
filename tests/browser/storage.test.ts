import type { Page } from 'puppeteer-core';
import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser';
import { PATIENCE } from './support/demo-screen';
import { shareChromium, type ChromiumTab } from './support/shared-chromium';

const QUOTA_BYTES = 2_000_000;

/** Files of 16 kB each, which the browser cannot compress much. */
const insertFiles = (count: number) => `INSERT INTO files (id, content)
  SELECT id, string_agg(md5(id || ' ' || n), '') FROM generate_series(1, ${count}) id, generate_series(1, 500) n GROUP BY id`;

const cachedFileIds = ({ page }: ChromiumTab, from: number) =>
  page.evaluate(async (gte) => {
    const query = db.collection('files').query({ where: { id: { gte } } });
    return (await query.get({ source: 'cache' })).rows.map(({ id }) => id);
  }, from);

/** Adds files until one is refused. */
async function fillOutbox(firstId: number) {
  const accepted: number[] = [];
  for (let id = firstId; id < firstId + 200; id++) {
    const content = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(30_000))));
    try {
      await db.collection('files').add({ id, content });
      accepted.push(id);
    } catch (error) {
      return { accepted, code: (error as { code: string }).code };
    }
  }
  return { accepted };
}

describeInBrowser('storage in Chromium', () => {
  const setUp = shareChromium();

  /** The quota is set before the app opens, since Chromium remembers for a while how much room there was. */
  async function setUpWithQuota() {
    const { server, origin, open } = await setUp();
    let lift!: () => Promise<unknown>;
    const limit = async (page: Page) => {
      const devTools = await page.createCDPSession();
      await devTools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: QUOTA_BYTES });
      lift = () => devTools.send('Storage.overrideQuotaForOrigin', { origin });
    };
    const tab = await open('only', limit);
    await tab.shows('First 0');
    return { server, tab, lift };
  }

  async function setUpNearlyFull(read: 'get' | 'keep') {
    const { server, tab } = await setUpWithQuota();
    await expect.poll(() => tab.page.evaluate(async () => (await indexedDB.databases()).length), PATIENCE).toBe(4);
    await server.sql(insertFiles(85));
    await tab.page.evaluate(async (how) => {
      const query = db.collection('files').query({ where: { id: { lt: 1000 } } });
      await (how === 'keep' ? db.keep(query) : query.get({ source: 'server' }));
    }, read);
    server.cable.cut();
    return { tab, ...(await tab.page.evaluate(fillOutbox, 1000)) };
  }

  it('gives the room of closed queries to writes once the quota is full', async () => {
    const { tab, accepted } = await setUpNearlyFull('get');
    expect(await cachedFileIds(tab, 1)).toEqual(accepted);
    expect(accepted.length * 40_000).toBeGreaterThan(QUOTA_BYTES / 2);
  });

  it('lets a kept query be released when the quota is full, and takes writes again', async () => {
    const { tab, accepted } = await setUpNearlyFull('keep');
    expect(accepted.length).toBeLessThan(10);
    await tab.page.evaluate(() => db.release(db.collection('files').query({ where: { id: { lt: 1000 } } })));
    expect((await tab.page.evaluate(fillOutbox, 2000)).accepted.length).toBeGreaterThan(10);
  });

  it('empties an outbox that has filled the quota', async () => {
    const { server, tab } = await setUpWithQuota();
    await expect.poll(() => tab.page.evaluate(async () => (await indexedDB.databases()).length), PATIENCE).toBe(4);
    server.cable.cut();
    const { accepted } = await tab.page.evaluate(fillOutbox, 1000);
    server.cable.mend();
    await tab.page.evaluate(() => db.resume());
    await tab.reports({ pending: 0, problems: 0 });
    expect(await server.sql('SELECT id FROM files')).toHaveLength(accepted.length);
  });

  it('signs out when the quota is full', async () => {
    const { tab } = await setUpNearlyFull('keep');
    await tab.page.evaluate(() => db.signOut({ force: true }));
    await tab.shows();
    await tab.page.reload();
    await tab.reports({ pending: 0 });
    expect(await cachedFileIds(tab, 1)).toEqual([]);
  });

  it('refuses and withdraws a write when the quota is full, and loses none that it took', async () => {
    const { server, tab, lift } = await setUpWithQuota();
    await server.sql(insertFiles(40));
    await tab.page.evaluate(async () => void (await db.collection('files').query({}).get({ source: 'server' })));
    expect(await cachedFileIds(tab, 1)).toHaveLength(40);

    server.cable.cut();
    await tab.like();
    const { accepted, code } = await tab.page.evaluate(fillOutbox, 1000);
    expect(code).toBe('storage-full');
    expect(accepted).not.toEqual([]);
    expect(await cachedFileIds(tab, 1000)).toEqual(accepted);
    await tab.shows('First 1 pending');

    await tab.page.reload();
    await tab.reports({ pending: accepted.length + 1 });
    expect(await cachedFileIds(tab, 1000)).toEqual(accepted);

    // The writes reach the server while the device is still full.
    server.cable.mend();
    const arrived = async () =>
      (await server.sql('SELECT id FROM files WHERE id >= 1000 ORDER BY id')).map(({ id }) => id);
    await expect.poll(arrived, PATIENCE).toEqual(accepted);
    await lift();
    await tab.reports({ connection: 'online', pending: 0, problems: 0 });
    await tab.shows('First 1');
    expect(await server.notes()).toEqual(['First 1']);
  });

  it('loses nothing of a pull that does not fit, and takes it once there is room', async () => {
    const { server, tab, lift } = await setUpWithQuota();
    await tab.page.evaluate(() => {
      const transaction = IDBDatabase.prototype.transaction;
      IDBDatabase.prototype.transaction = function (...args) {
        const tx = transaction.apply(this, args);
        tx.addEventListener('abort', () => tx.error && (document.title = tx.error.name));
        return tx;
      };
      db.collection('files').query({}).watch().subscribe();
    });
    await server.sql(`${insertFiles(250)}; UPDATE notes SET likes = 7`);
    await expect.poll(() => tab.page.title(), PATIENCE).toBe('QuotaExceededError');
    await tab.reports({ error: { code: 'storage-full' } });

    await lift();
    await expect.poll(() => cachedFileIds(tab, 1), PATIENCE).toHaveLength(250);
    await tab.shows('First 7');
  });

  it.for([false, true])('starts again in each tab after a wipe (old WebView: %s)', async (isOldWebView) => {
    const { server, origin, open } = await setUp({ isOldWebView });
    const [follower, leader] = [await open('follower'), await open('leader')];
    const tabs = [follower, leader];
    for (const tab of tabs) await tab.shows('First 0');
    server.cable.cut();
    await follower.add('Wiped');
    await leader.shows('First 0', 'Wiped 0 pending');

    const devTools = await leader.page.createCDPSession();
    await devTools.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
    for (const tab of tabs) {
      await tab.shows();
      await tab.reports({ pending: 0, durable: true });
    }
    await expect.poll(follower.outcomes).toEqual(['storage-unavailable']);

    await follower.add('Later');
    await leader.shows('Later 0 pending');
    server.cable.mend();
    for (const tab of tabs) {
      await tab.shows('First 0', 'Later 0');
      expect(await tab.page.evaluate(() => resets)).toBe(1);
    }
    expect(await server.notes()).toEqual(['First 0', 'Later 0']);
    await expect.poll(() => server.waiting('pull')).toHaveLength(1);
  });
});
