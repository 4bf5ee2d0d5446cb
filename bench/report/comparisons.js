// What is set against what. A row with no target is there to be read.

const fastest = (...figures) => figures.reduce((best, each) => (each.value < best.value ? each : best));

/** Landfall against a peer. `least` is how many times as fast it must be. */
export function againstPeers(figure) {
  const versus = (work, scenario, peers, least, measure) => ({
    work,
    ours: figure(scenario, 'Landfall', measure),
    theirs: fastest(...peers.map((peer) => figure(scenario, peer, measure))),
    least,
  });
  const reload = (work, least, measure) => ({
    work,
    ours: figure('reload', 'Landfall, 100,000', measure),
    theirs: { ...figure('reload', 'Dexie, 100,000', measure), label: 'Dexie' },
    least,
  });
  const stores = ['Replicache', 'Dexie'];
  const writes = (scenario, durability) => [
    versus(`Insert, ${durability}`, scenario, ['Dexie'], 1, 'insertMs'),
    versus(`Update of a row on screen, ${durability}`, scenario, ['Dexie'], 1, 'updateShownMs'),
    versus(`Update of a row on disk, ${durability}`, scenario, ['Dexie'], 1, 'updateMs'),
  ];
  return [
    versus('Store 10,000 rows', 'store-10k', stores, 3),
    versus('Store 100,000 rows', 'store-100k', stores, 3),
    versus('Store 10,000 rows, out of key order', 'store-unordered', stores, 3),
    versus('Store 100,000 rows, peer unindexed', 'store-100k', ['Replicache, no index']),
    versus('First sync of 10,000 rows', 'first-sync', ['PouchDB'], 10),
    versus('Send 1,000 queued writes', 'send', ['PouchDB'], 2),
    ...writes('write', 'relaxed'),
    ...writes('write-strict', 'strict'),
    versus('Write to emission, 1 of 100 queries', 'emission', ['TanStack DB'], 1, 'oneMs'),
    versus('Write to emission, 25 of 100 queries', 'emission', ['TanStack DB'], 1, 'manyMs'),
    reload('Reload to first page, 100,000 rows', 1),
    reload('The same, from when scripts have run', undefined, 'fromOpenMs'),
    reload('A new query on 100,000 cached rows', undefined, 'newQueryMs'),
  ].map((row) => {
    const ratio = row.theirs.value / row.ours.value;
    return { ...row, ratio, isMet: row.least && ratio >= row.least };
  });
}

/** Landfall against itself on more data. `most` is how many times as long it may take. */
export function growth(figure) {
  const queues = ['1,000 queued', '10,000 queued'];
  return [
    ['Reload, 10,000 and 100,000 rows cached', 'reload', ['Landfall, 10,000', 'Landfall, 100,000'], 1.25],
    ['The next write, 1,000 and 10,000 queued', 'long-queue', queues, 1.5, 'nextWriteMs'],
    ['Start-up, for each queued write', 'long-queue', queues, 1.5, 'startUpMs'],
    ['Draining, for each queued write', 'long-queue', queues, 1.5, 'drainMs'],
    ...[
      ['Small', 'small rows'],
      ['5 kB', 'notes of 5 kB'],
      ['Model', 'through a model'],
    ].map(([name, rows]) => [
      `Send 300 edits to 300 rows and to one, ${rows}`,
      'one-row',
      [`${name}, 300 rows`, `${name}, one row`],
      5,
    ]),
    ['Catch up on 10 changes, 10,000 and 100,000 kept', 'catch-up', ['10,000 kept', '100,000 kept'], 2],
    ['Page 1 and page 1,000 of a million rows', 'deep-page', ['Page 1', 'Page 1,000'], 1.5],
  ].map(([work, scenario, cases, most, measure]) => {
    const [small, large] = cases.map((name) => figure(scenario, name, measure));
    const ratio = large.value / small.value;
    return { work, small, large, most, ratio, isMet: ratio <= most };
  });
}

/** Figures that must stay under a fixed `bound`. */
export function budgets(figure) {
  return [
    ['Longest task while 100,000 rows sync', figure('large-sync', '100,000 rows', 'longestTaskMs'), 50, 'ms'],
    ['Heap after a reload, 100,000 rows cached', figure('reload', 'Landfall, 100,000', 'heapMb'), 10, 'MB'],
    ['Upload in an idle hour, one server process', figure('idle-hour', 'One process', 'uploadKb'), 300, 'kB'],
    ['The same, three behind a balancer', figure('idle-hour', 'Three processes', 'uploadKb'), 300, 'kB'],
    ['Bundle without axios and rxjs', figure('size', 'Landfall', 'ownKb'), 58, 'kB'],
    ['Bundle with them', figure('size', 'Landfall', 'wholeKb')],
    ["Dexie's bundle", figure('size', 'Dexie', 'ownKb')],
  ].map(([work, ours, bound, unit]) => ({ work, ours, bound, unit, isMet: bound && ours.value < bound }));
}
