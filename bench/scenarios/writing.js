// Making writes, showing them and sending them.
import { EMISSION_DATA } from '../page-kit/emission.js';
import { CACHED_ROWS } from '../page-kit/single-writes.js';
import { assertRows, assertSameRows, firstPage, makeRows } from '../rows.js';

const singleWrites = (durability) => ({
  async prepare(lab) {
    const server = await lab.landfall(makeRows(CACHED_ROWS));
    const sampler = (script) => () =>
      lab.inNewTab(server, script, async (tab) => {
        await tab.call('prepareWrites', durability);
        return tab.measure('singleWrites');
      });
    return { Landfall: sampler('landfall'), Dexie: sampler('dexie') };
  },
});

export const write = singleWrites('relaxed');
export const writeStrict = singleWrites('strict');

export const emission = {
  async prepare(lab) {
    const server = await lab.landfall(makeRows(...EMISSION_DATA));
    const sampler = (script) => () =>
      lab.inNewTab(server, script, async (tab) => {
        await tab.call('prepareEmissions');
        return tab.measure('writeToEmission');
      });
    return { Landfall: sampler('landfall'), 'TanStack DB': sampler('tanstack') };
  },
};

/** Checks that the server holds just these rows, and empties it for the next sample. */
async function takeFromServer({ database }, expected) {
  assertSameRows(await database.select(), expected, 'The server');
  await database.sql('DELETE FROM tasks');
  await database.sql('VACUUM ANALYZE');
}

export const send = {
  warmUps: 1,
  async prepare(lab) {
    const count = 1000;
    const [landfall, pouchdb] = [await lab.landfall(), await lab.pouchdb()];
    let seed = 10;
    return {
      Landfall: () =>
        lab.inNewTab(landfall, 'landfall', async (tab) => {
          await tab.call('connect');
          await tab.call('pause');
          await tab.call('queue', count, ++seed);
          const ms = await tab.measure('send');
          await takeFromServer(landfall, makeRows(count, { seed }));
          return { ms };
        }),
      PouchDB: () =>
        lab.inNewTab(pouchdb, 'pouchdb', async (tab) => {
          await tab.call('queue', count, ++seed);
          const ms = await tab.measure('send');
          await tab.call('checkSent', count, seed);
          return { ms };
        }),
    };
  },
};

/** The query is open throughout, and a fifth of the writes pass its filter. */
export const longQueue = {
  warmUps: 1,
  async prepare(lab) {
    const server = await lab.landfall();
    const timedWrites = 100;
    const sampler = (count) => () =>
      lab.inNewTab(server, 'landfall', async (tab) => {
        const rows = [...makeRows(count - timedWrites, { seed: 4 }), ...makeRows(timedWrites, { seed: 5 })];
        await tab.call('open');
        await tab.call('showPage');
        await tab.call('pause');
        await tab.call('queue', count - timedWrites, 4);
        const nextWriteMs = await tab.measure('nextWrites', timedWrites, 5);
        await tab.reload();
        const started = await tab.measure('startUp');
        assertRows(started.rows, firstPage(rows), 'The page of queued writes');
        const drainMs = await tab.measure('drain');
        await takeFromServer(server, rows);
        return { nextWriteMs, startUpMs: started.ms / count, drainMs: drainMs / count };
      });
    return { '1,000 queued': sampler(1000), '10,000 queued': sampler(10_000) };
  },
};
