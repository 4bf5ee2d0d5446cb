import { expect, test } from 'vitest';
import { Entry } from '../../packages/server/src/changes/entry';
import { ReadSet } from '../../packages/server/src/pull/read-set';
import { countCalls, join, joinTeam, startBoard } from './support';

test('a write wakes its own team, and the other teams are not even asked', async () => {
  const server = await startBoard();
  const teams = await Promise.all(Array.from({ length: 20 }, (_, i) => joinTeam(server, `t${i}`, 3)));
  const pulls = teams.map((team) => Promise.all(team.map((device) => device.pull())));
  await server.holding(60);
  const risen = await server.mark('pull_wakes_total');
  const asked = countCalls(ReadSet.prototype, 'isTouchedBy');
  await server.add(1, 't7');
  expect((await pulls[7]!).map(({ ids }) => ids)).toEqual([[1], [1], [1]]);
  // The three have one plan between them.
  expect([await risen(), await server.counter('held_pulls'), asked.calls.length]).toEqual([[3], 57, 1]);
});

test('a row that moves wakes the team that it left and the one that it joined', async () => {
  const server = await startBoard();
  await server.add(1, 'red');
  const devices = await Promise.all(['red/a', 'blue/a', 'green/a'].map((user) => join(server, user)));
  const [left, joined] = devices.map((device) => device.pull());
  await server.holding(3);
  await server.sql("UPDATE cards SET team = 'blue'");
  expect([(await left).ranges[0].nodes, (await joined).ids]).toEqual([[{ gone: [1] }], [1]]);
  expect(await server.counter('pull_wakes_total')).toBe(2);
});

const LONG = 'x'.repeat(200);

test.each([
  ['one of a list', { team: { in: ['a', 'b'] } }, 'b'],
  ['either of two fields', { OR: [{ owner: 'ada' }, { team: 'b' }] }, 'b'],
  ['a branch that is no equality', { OR: [{ team: 'a' }, { owner: null }] }, 'b'],
  ['a negation', { NOT: { team: 'a' } }, 'b'],
  ['a value that is too long for the log', { team: LONG }, LONG],
])('a query wakes for %s', async (_, where, team) => {
  const server = await startBoard({ rules: { cards: { read: true } } });
  const pull = (await join(server, 'any/ada', where)).pull();
  await server.holding(1);
  await server.add(1, team);
  expect((await pull).ids).toEqual([1]);
});

test('an idle device renews its pull without a snapshot, and misses nothing between two pulls', async () => {
  const server = await startBoard();
  const [idle, busy] = [await join(server, 'red/a'), await join(server, 'blue/a')];
  void (await join(server, 'green/a')).pull();
  await server.holding(1);
  await idle.pull(0);
  const seenByTail = async (id: number, team: string) => {
    await server.add(id, team);
    await server.add(100 + id, 'blue');
    await busy.pull();
  };
  await seenByTail(1, 'grey');

  const risen = await server.mark('pull_snapshots_total');
  const renewed = idle.pull();
  await server.holding(2);
  expect(await risen()).toEqual([0]);
  await server.add(2, 'red');
  expect((await renewed).ids).toEqual([2]);

  await seenByTail(3, 'red');
  expect((await idle.pull()).ids).toEqual([3]);
});

test('a wait that ends before the tail has looked again is answered from the database', async () => {
  const server = await startBoard();
  const device = await join(server, 'red/a');
  void (await join(server, 'green/a')).pull();
  await server.holding(1);
  for (let id = 1; id <= 10; id++) {
    await server.add(id, 'red');
    expect((await device.pull(3)).ids).toEqual([id]);
  }
});

test('devices that catch up from different cursors parse each entry of the log once', async () => {
  const server = await startBoard();
  const devices = [];
  for (let id = 0; id < 10; id++) {
    devices.push(await join(server, `t${id}/a`));
    await server.add(id, `t${id}`);
  }
  const parsed = countCalls(Entry.prototype, 'parse');
  for (const [id, device] of devices.entries()) expect((await device.pull(0)).ids).toEqual([id]);
  expect(parsed.calls).toHaveLength(10);
});
