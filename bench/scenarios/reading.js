// Showing rows and keeping them fresh. A sample is quick beside its set-up, so these take several for each run.
import { assertRows, firstPage, makeRows, PAGE_ROWS, scatteredChanges, STATUS, withChanges } from '../rows.js';

const CHANGES = 1000;
const CHANGES_AT_A_TIME = 100;

export const reload = {
  warmUps: 3,
  samplesPerRun: 5,
  async prepare(lab) {
    const samplers = {};
    for (const count of [10_000, 100_000]) {
      const rows = makeRows(count);
      const changes = scatteredChanges(rows, CHANGES);
      const server = await lab.landfall(rows);
      const [landfall, dexie] = [await lab.tab(server, 'landfall'), await lab.tab(server, 'dexie')];
      await landfall.call('open');
      await landfall.call('keepAll');
      // In this order the page's rows lie all over the cache.
      await landfall.call('showPage');
      for (let start = 0; start < CHANGES; start += CHANGES_AT_A_TIME) {
        await server.database.update(changes.slice(start, start + CHANGES_AT_A_TIME));
        await landfall.call('keepAll');
      }
      await dexie.call('prepareReload', count, CHANGES);
      const changed = withChanges(rows, changes);
      samplers[`Landfall, ${count.toLocaleString('en')}`] = reloader(landfall, changed);
      samplers[`Dexie, ${count.toLocaleString('en')}`] = reloader(dexie, changed);
    }
    return samplers;
  },
};

function reloader(tab, rows) {
  const otherStatus = 'status 1';
  const [page, otherPage] = [firstPage(rows), firstPage(rows, { status: otherStatus })];
  return async () => {
    const { rows: shown, shownMs, openedMs } = await tab.reload('firstPage');
    assertRows(shown, page, 'The first page');
    const heapMb = await tab.heapMb({ isCollected: true });
    const other = await tab.measure('newQuery', otherStatus);
    assertRows(other.rows, otherPage, 'The new query');
    return { ms: shownMs, fromOpenMs: shownMs - openedMs, heapMb, newQueryMs: other.ms };
  };
}

export const catchUp = {
  warmUps: 2,
  samplesPerRun: 5,
  async prepare(lab) {
    const sampler = async (count) => {
      const rows = makeRows(count);
      const server = await lab.landfall(rows);
      const tab = await lab.tab(server, 'landfall');
      await tab.call('open');
      await tab.call('keepAll');
      await tab.call('pause');
      let seed = 10;
      return async () => {
        const changes = scatteredChanges(rows, 10, ++seed);
        for (const change of changes) await server.database.update([change]);
        const { ms, rows: cached } = await tab.measure(
          'catchUp',
          changes.map(({ id }) => id),
        );
        assertRows(cached, changes, 'The changed rows');
        return { ms };
      };
    };
    return { '10,000 kept': await sampler(10_000), '100,000 kept': await sampler(100_000) };
  },
};

const MILLION_ROWS = `INSERT INTO tasks
  SELECT gen_random_uuid(), 'status ' || i % 5, left(md5(i::text), 27), repeat(md5((-i)::text) || ' ', 4), i % 1000,
    timestamptz '2024-01-01' + random() * interval '365 days'
  FROM generate_series(1, 1000000) i`;

export const deepPage = {
  warmUps: 3,
  samplesPerRun: 10,
  async prepare(lab) {
    const database = await lab.database((tasks) => tasks.sql(MILLION_ROWS));
    const tab = await lab.tab(await lab.landfallServer(database), 'landfall');
    const rowsFrom = (offset, limit) =>
      database.select(`WHERE status = '${STATUS}' ORDER BY tasks."createdAt" DESC, id OFFSET ${offset} LIMIT ${limit}`);
    const sampler = async (page) => {
      const offset = (page - 1) * PAGE_ROWS;
      const [after] = offset ? await rowsFrom(offset - 1, 1) : [];
      const expected = await rowsFrom(offset, PAGE_ROWS);
      return async () => {
        const { ms, rows } = await tab.measure('serverPage', after);
        assertRows(rows, expected, `Page ${page}`);
        return { ms };
      };
    };
    return { 'Page 1': await sampler(1), 'Page 1,000': await sampler(1000) };
  },
};
