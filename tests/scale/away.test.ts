import { expect, test } from 'vitest';
import { Entry } from '../../packages/server/src/changes/entry';
import { LogIndexer } from '../../packages/server/src/changes/indexer';
import { prune } from '../../packages/server/src/database/prune';
import { Holder } from './holder';
import { countCalls, startBoard, type Board } from './support';

/** More changed rows than the process reads for all tenants together, in statements that the log spells out. */
async function othersWrite({ sql }: Board) {
  for (let start = 1000; start < 13_000; start += 1000)
    await sql(
      `INSERT INTO cards SELECT n, 'other' || n % 50, NULL, 'red' FROM generate_series(${start}, ${start + 999}) n`,
    );
}

function isIndexed({ sql }: Board) {
  const unlisted = `SELECT (SELECT count(*) FROM landfall.changes WHERE size > 100 AND NOT pg_visible_in_snapshot(xid, through))::int AS n
    FROM landfall.indexed_columns WHERE name = 'team'`;
  return expect.poll(() => sql(unlisted)).toEqual([{ n: 0 }]);
}

async function goAway(team = 'red') {
  const server = await startBoard();
  for (const id of [1, 2, 3, 4]) await server.add(id, team);
  const holder = await new Holder(server as any, `${encodeURIComponent(team)}/a`, { collection: 'cards' }).fetch();
  return { server, holder };
}

test.each([
  ['the index has caught up', isIndexed],
  ['it may not have', () => undefined],
])("a device reads its own changes among many of other tenants', when %s", async (_, wait) => {
  const { server, holder } = await goAway();
  await server.sql("UPDATE cards SET team = 'blue' WHERE id = 1; UPDATE cards SET text = 'edited' WHERE id = 2");
  await othersWrite(server);
  await server.sql("DELETE FROM cards WHERE id IN (1, 3, 1001); UPDATE cards SET team = 'red' WHERE id = 1002");
  await wait(server);
  await server.add(5, 'red');
  const parsed = countCalls(Entry.prototype, 'parse');
  const [{ nodes }] = (await holder.pull()).ranges;
  expect([holder.ids, nodes[0].gone.sort()]).toEqual([
    ['1002', '2', '4', '5'],
    [1, 3],
  ]);
  expect(parsed.results.flatMap(({ value }) => value)).toHaveLength(6);
  expect(await server.counter('reconciliations_total')).toBe(0);
  expect([await holder.differences(), server.errors]).toEqual([[], []]);
});

test('a transaction that commits after the index has passed it is not missed', async () => {
  const { server, holder } = await goAway();
  const late = await server.database.connect();
  await late.query("BEGIN; INSERT INTO cards VALUES (5, 'red', NULL, 'late')");
  await othersWrite(server);
  await isIndexed(server);
  await late.query('COMMIT');
  await server.sql("UPDATE cards SET text = 'again' WHERE id BETWEEN 1000 AND 1999");
  await isIndexed(server);
  await holder.pull();
  expect([holder.ids, await server.counter('reconciliations_total')]).toEqual([['1', '2', '3', '4', '5'], 0]);
});

test('a tenant whose name is too long for the log misses nothing', async () => {
  const { server, holder } = await goAway('x'.repeat(200));
  await server.add(5, 'x'.repeat(200));
  await server.add(6, 'y'.repeat(200));
  await othersWrite(server);
  await isIndexed(server);
  await holder.pull();
  expect(holder.ids).toEqual(['1', '2', '3', '4', '5']);
});

test('a statement whose rows the log does not spell out still reaches the device', async () => {
  const { server, holder } = await goAway();
  await othersWrite(server);
  await server.sql("UPDATE cards SET text = 'all'");
  await isIndexed(server);
  await holder.pull();
  expect([...holder.nodes[0]!.values()].map(([, { text }]) => text)).toEqual(Array(4).fill('all'));
});

test.each([
  ['from memory', () => undefined],
  ['from the index', othersWrite],
])('a statement of too many rows for the log makes only its own tenants reconcile, %s', async (_, more) => {
  const { server, holder } = await goAway();
  const mover = await new Holder(server as any, 'big1/a', { collection: 'cards' }).fetch();
  await isIndexed(server);
  await server.sql("INSERT INTO cards SELECT n, 'big' || n % 3, NULL, 'x' FROM generate_series(20000, 26000) n");
  await server.sql("UPDATE cards SET team = 'big1', text = 'y' WHERE id >= 20000; DELETE FROM cards WHERE id > 20001");
  await more(server);
  await server.add(5, 'red');
  await holder.pull();
  expect([holder.ids, await server.counter('reconciliations_total')]).toEqual([['1', '2', '3', '4', '5'], 0]);
  await mover.pull();
  expect(mover.ids).toEqual(['20000', '20001']);
});

test('a column whose values do not repeat, or that is gone, does not keep a large statement from sparing a tenant', async () => {
  const { server, holder } = await goAway();
  await isIndexed(server);
  await server.sql(`INSERT INTO landfall.indexed_columns
    SELECT source, unnest(ARRAY['id', 'dropped']), since, through, basis FROM landfall.indexed_columns`);
  await server.sql("INSERT INTO cards SELECT n, 'big', NULL, 'x' FROM generate_series(20000, 26000) n");
  await holder.pull();
  expect(await server.counter('reconciliations_total')).toBe(0);
});

test('one large transaction is indexed in short steps, and none of it is missed', async () => {
  const { server, holder } = await goAway();
  await isIndexed(server);
  const steps = countCalls(LogIndexer.prototype, 'step');
  await server.sql(`DO $$ BEGIN FOR part IN 1..40 LOOP
    INSERT INTO cards SELECT part * 1000 + n, CASE n WHEN 1 THEN 'red' ELSE 'blue' END, NULL, '' FROM generate_series(1, 500) n;
  END LOOP; END $$`);
  await isIndexed(server);
  await holder.pull();
  expect([steps.calls.length >= 4, holder.ids.length, await server.counter('reconciliations_total')]).toEqual([
    true,
    44,
    0,
  ]);
});

test('the tenant is told from a constant that stands beside it in the rule', async () => {
  const server = await startBoard({ rules: { cards: { read: ({ team }) => ({ owner: 'nobody', team }) } } });
  const holder = await new Holder(server as any, 'red/a', { collection: 'cards' }).fetch();
  await isIndexed(server);
  await othersWrite(server);
  await server.sql("UPDATE cards SET owner = 'nobody'");
  await server.add(1, 'red', 'nobody');
  await holder.pull();
  expect([holder.ids, await server.counter('reconciliations_total')]).toEqual([['1'], 0]);
});

test('an index that was truncated is not trusted', async () => {
  const { server, holder } = await goAway();
  await server.sql("UPDATE cards SET team = 'blue' WHERE id = 2");
  await othersWrite(server);
  await isIndexed(server);
  await server.sql('TRUNCATE landfall.change_index');
  await holder.pull();
  expect(holder.ids).toEqual(['1', '3', '4']);
});

test('the index is pruned with the log', async () => {
  const { server } = await goAway();
  await othersWrite(server);
  await isIndexed(server);
  const listed = async () => (await server.sql('SELECT count(*)::int AS n FROM landfall.change_index'))[0].n;
  await prune(server.database.sequelize, { changeDays: 1, receiptDays: 1, deviceDays: 1 });
  expect(await listed()).toBe(12 * 50);
  await prune(server.database.sequelize, { changeDays: 0, receiptDays: 1, deviceDays: 1 });
  expect(await listed()).toBe(0);
});
