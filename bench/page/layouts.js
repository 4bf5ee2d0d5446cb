// Ways to lay rows out in IndexedDB. Each stores pages of rows, and reads rows by key.
import { hashText } from '@landfall/shared';
import { RowTable } from '../../packages/client/src/cache/row-table';
import { defaultPlatform } from '../../packages/client/src/platform';
import { openIndexedDb } from '../../packages/client/src/storage/indexed-db';
import { newState } from '../../packages/client/src/storage/records';
import { timed } from '../harness/stats.js';
import { assertRows, makeRows, withChanges } from '../rows.js';

const STORES = ['blocks', 'index'];

function recordForEachRow(store) {
  return {
    put: (rows) => store.transact(STORES, 'readwrite', (tx) => rows.forEach((row) => tx.put('blocks', row.id, row))),
    get: (ids) => store.transact(STORES, 'readonly', (tx) => Promise.all(ids.map((id) => tx.get('blocks', id)))),
  };
}

/** Packed, with no index: a row's key says which of 1,024 records holds it. */
function packedByKey(store) {
  async function visit(tx, ids, each) {
    const groups = Map.groupBy(ids.keys(), (i) => hashText(ids[i]) % 1024);
    await Promise.all(
      [...groups].map(async ([block, positions]) =>
        each(block, JSON.parse((await tx.get('blocks', block)) ?? '{}'), positions),
      ),
    );
  }
  return {
    put: (rows) =>
      store.transact(STORES, 'readwrite', (tx) =>
        visit(
          tx,
          rows.map(({ id }) => id),
          (block, held, positions) => {
            for (const i of positions) held[rows[i].id] = rows[i];
            tx.put('blocks', block, JSON.stringify(held));
          },
        ),
      ),
    async get(ids) {
      const found = [];
      await store.transact(STORES, 'readonly', (tx) =>
        visit(tx, ids, (_block, held, positions) => positions.forEach((i) => (found[i] = held[ids[i]]))),
      );
      return found;
    },
  };
}

/** What Landfall does. */
function packedByArrival(store) {
  const state = newState('device', 1);
  return {
    put: (rows) =>
      store.transact(STORES, 'readwrite', async (tx) => {
        const table = new RowTable(tx, state, 'rows', true);
        await table.load(rows.map(({ id }) => id));
        for (const row of rows) table.set(row.id, { id: row.id, hash: 1, tags: [1], sent: row });
        await table.save();
      }),
    get: (ids) =>
      store.transact(STORES, 'readonly', async (tx) => {
        const table = new RowTable(tx, state, 'rows');
        await table.load(ids);
        return ids.map((id) => table.get(id)?.sent);
      }),
  };
}

const LAYOUTS = {
  'a record for each row': recordForEachRow,
  'packed by key': packedByKey,
  'packed by arrival': packedByArrival,
};
const PAGE_ROWS = 3000;

export async function measureLayout(name, count) {
  const store = openIndexedDb(defaultPlatform(), 'bench', 'relaxed');
  const layout = LAYOUTS[name](store);
  const rows = makeRows(count);
  const scattered = (size) => Array.from({ length: size }, (_, i) => rows[Math.floor(((i + 0.5) * count) / size)]);
  const changed = scattered(10).map((row) => ({ ...row, title: 'changed' }));
  let read;
  const times = {
    storeMs: await timed(async () => {
      for (let start = 0; start < count; start += PAGE_ROWS) await layout.put(rows.slice(start, start + PAGE_ROWS));
    }),
    changeMs: await timed(() => layout.put(changed)),
    readMs: await timed(async () => (read = await layout.get(scattered(50).map(({ id }) => id)))),
  };
  assertRows(read, withChanges(scattered(50), changed).slice(0, 50), name);
  assertRows(await layout.get(changed.map(({ id }) => id)), changed, name);
  return times;
}
