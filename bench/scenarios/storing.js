// Getting many rows onto the device.
import { setTimeout as delay } from 'node:timers/promises';
import { makeRows } from '../rows.js';

const STORERS = {
  Landfall: ['landfall'],
  Replicache: ['replicache', true],
  Dexie: ['dexie', true],
  'Replicache, no index': ['replicache', false],
};

const storing = (count, isInKeyOrder) => ({
  async prepare(lab) {
    const server = await lab.landfall();
    const sampler = (script, isIndexed) => () =>
      lab.inNewTab(server, script, async (tab) => {
        await tab.call('prepareStore', { count, isInKeyOrder, isIndexed });
        const ms = await tab.measure('store');
        await tab.call('checkStored', count);
        return { ms };
      });
    return Object.fromEntries(Object.entries(STORERS).map(([name, setup]) => [name, sampler(...setup)]));
  },
});

export const store10k = storing(10_000, true);
export const store100k = storing(100_000, true);
export const storeUnordered = storing(10_000, false);

export const firstSync = {
  warmUps: 1,
  async prepare(lab) {
    const count = 10_000;
    const [landfall, pouchdb] = [await lab.landfall(makeRows(count)), await lab.pouchdb()];
    await lab.inNewTab(pouchdb, 'pouchdb', (tab) => tab.call('fillServer', count));
    const sampler = (server, script) => () =>
      lab.inNewTab(server, script, async (tab) => {
        const ms = await tab.measure('firstSync');
        await tab.call('checkStored', count);
        return { ms };
      });
    return { Landfall: sampler(landfall, 'landfall'), PouchDB: sampler(pouchdb, 'pouchdb') };
  },
};

/** Each sample has a new server process, so that its peak memory is that of this one download. */
export const largeSync = {
  async prepare(lab) {
    const sampler = async (count) => {
      const database = await lab.database((tasks) => tasks.put(makeRows(count)));
      return async () => {
        const server = await lab.landfallServer(database);
        return lab.inNewTab(server, 'landfall', (tab) => watchSync(tab, server, count)).finally(server.stop);
      };
    };
    return { '10,000 rows': await sampler(10_000), '100,000 rows': await sampler(100_000) };
  },
};

async function watchSync(tab, server, count) {
  await tab.call('open');
  await tab.call('showPage');
  const serverBeforeMb = (await server.memory()).nowMb;
  let ms;
  let pagePeakMb = 0;
  const tasks = await tab.longestTask(async () => {
    const syncing = tab.call('keepAll');
    do pagePeakMb = Math.max(pagePeakMb, await tab.heapMb({ isCollected: false }));
    while (!(ms = await Promise.race([syncing, delay(25)])));
  });
  const pageAfterMb = await tab.heapMb({ isCollected: true });
  const serverPeakMb = (await server.memory()).peakMb;
  await tab.call('checkStored', count);
  return { ms, ...tasks, pagePeakMb, pageAfterMb, serverBeforeMb, serverPeakMb };
}

/** Ways to lay rows out in IndexedDB, below the public API, with rows that arrive in random key order. */
export const layout = {
  isOptional: true,
  async prepare(lab) {
    const server = await lab.landfall();
    const sampler = (name) => () =>
      lab.inNewTab(server, 'layouts', (tab) => tab.measure('measureLayout', name, 30_000));
    const names = ['a record for each row', 'packed by key', 'packed by arrival'];
    return Object.fromEntries(names.map((name) => [name, sampler(name)]));
  },
};
