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

/** Each edit adds a character to the notes, of one row or of a row of its own. */
export const oneRow = {
  warmUps: 1,
  async prepare(lab) {
    const count = 300;
    const database = await lab.database(() => {});
    const tabOn = async (options) => lab.tab(await lab.landfallServer(database, options), 'landfall');
    const [plain, withModel] = [await tabOn(), await tabOn({ hasModel: true })];
    let devices = 0;
    const sampler = (tab, rowCount, noteLength) => async () => {
      const rows = makeRows(count).map((row) => ({ ...row, notes: row.notes.padEnd(noteLength, ` ${row.notes}`) }));
      await database.put(rows);
      await tab.call('connect', { name: `device-${++devices}` });
      await tab.call('keepAll');
      await tab.call('pause');
      const edits = rows.map((_, i) => [rows[i % rowCount].id, { notes: (rows[i % rowCount].notes += 'x') }]);
      await tab.call('queueEdits', edits);
      const ms = await tab.measure('send');
      await tab.call('pause');
      await takeFromServer({ database }, rows);
      return { ms };
    };
    const pair = (name, tab, noteLength) => ({
      [`${name}, 300 rows`]: sampler(tab, count, noteLength),
      [`${name}, one row`]: sampler(tab, 1, noteLength),
    });
    return { ...pair('Small', plain, 0), ...pair('5 kB', plain, 5000), ...pair('Model', withModel, 0) };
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
