// Replicache, with an index for the query. Left alone it writes to disk when the page is idle, up to a second later.
// `ReplicacheImpl` is the same class with `persist()` exposed, so that this wait is not counted against it.
import { ReplicacheImpl } from 'replicache/impl';
import { timed } from '../harness/stats.js';
import { rowsToStore } from '../page-kit/canned.js';
import { assertRows, assertSameRows, firstPage, makeRows, PAGE_ROWS, STATUS } from '../rows.js';

let replicache, isIndexed;

async function open(puller) {
  await replicache?.close();
  replicache = new ReplicacheImpl(
    {
      name: 'bench',
      puller,
      pullInterval: null,
      requestOptions: { minDelayMs: 0 },
      indexes: isIndexed ? { byStatus: { jsonPointer: '/byStatus' } } : {},
    },
    { enableScheduledPersist: false, enablePullAndPushInOpen: false },
  );
  await replicache.query(() => undefined);
}

/** An index reads one string, in ascending order. */
const withIndexKey = (row) => ({ ...row, byStatus: `${row.status}/${9e12 - Date.parse(row.createdAt)}` });

export async function prepareStore(setup) {
  ({ isIndexed } = setup);
  const text = JSON.stringify({
    cookie: 1,
    lastMutationIDChanges: {},
    patch: rowsToStore(setup).map((row) => ({ op: 'put', key: row.id, value: isIndexed ? withIndexKey(row) : row })),
  });
  await open(async () => ({
    response: JSON.parse(text),
    httpRequestInfo: { httpStatusCode: 200, errorMessage: '' },
  }));
}

export function store() {
  return timed(async () => {
    await replicache.pull({ now: true });
    await replicache.persist();
  });
}

export async function checkStored(count) {
  await open();
  const rows = makeRows(count);
  const scan = (options) => replicache.query((tx) => tx.scan(options).values().toArray());
  assertSameRows(await scan(), rows, 'Replicache');
  if (isIndexed)
    assertRows(
      await scan({ indexName: 'byStatus', prefix: `${STATUS}/`, limit: PAGE_ROWS }),
      firstPage(rows),
      'Its index',
    );
}
