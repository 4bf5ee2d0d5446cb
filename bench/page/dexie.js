// Dexie, with a compound index for the query and `bulkPut` for many rows.
import Dexie from 'dexie';
import { timed } from '../harness/stats.js';
import { rowsToStore } from '../page-kit/canned.js';
import { CACHED_ROWS, timeSingleWrites } from '../page-kit/single-writes.js';
import { assertSameRows, makeRows, PAGE_ROWS, scatteredChanges, STATUS } from '../rows.js';

let db, options, response;

async function open(given = {}) {
  const { durability = 'relaxed' } = (options = given);
  db?.close();
  db = new Dexie('bench', { chromeTransactionDurability: durability });
  db.version(1).stores({ tasks: 'id, [status+createdAt]' });
  await db.open();
}

function pageOf(status) {
  return db.tasks
    .where('[status+createdAt]')
    .between([status, Dexie.minKey], [status, Dexie.maxKey])
    .reverse()
    .limit(PAGE_ROWS)
    .toArray();
}

async function storedRows() {
  await open(options);
  return db.tasks.toArray();
}

export async function checkStored(count) {
  assertSameRows(await storedRows(), makeRows(count), 'Dexie');
}

export async function prepareStore(setup) {
  await open(setup);
  response = JSON.stringify(rowsToStore(setup));
}

export function store() {
  return timed(() => db.tasks.bulkPut(JSON.parse(response)));
}

export async function prepareWrites(durability) {
  await open({ durability });
  await db.tasks.bulkPut(rowsToStore({ count: CACHED_ROWS, isInKeyOrder: true }));
}

export async function singleWrites() {
  // Keys rise, as those that Landfall makes do. No live query is open, so Dexie has none to update.
  let key = 1e6;
  const { times, expected } = await timeSingleWrites({
    insert: (data) => db.tasks.add({ ...data, id: `key ${++key}` }),
    update: (id, patch) => db.tasks.update(id, patch),
  });
  assertSameRows(await storedRows(), expected, 'Dexie');
  return times;
}

export async function prepareReload(count, changes) {
  await open();
  await db.tasks.bulkPut(rowsToStore({ count, isInKeyOrder: true }));
  await db.tasks.bulkPut(scatteredChanges(makeRows(count), changes));
}

export async function firstPage() {
  const openedMs = performance.now();
  await open();
  const rows = await pageOf(STATUS);
  return { rows, shownMs: performance.now(), openedMs };
}

export async function newQuery(status) {
  let rows;
  const ms = await timed(async () => (rows = await pageOf(status)));
  return { rows, ms };
}
