import { afterAll, beforeAll, expect, test } from 'vitest';
import { ACTIONS, startSimulator, type Simulator } from './run';
import { CHOICES } from './world/setup';
import type { Counts } from './world/world';

const SEEDS = 100;

const CHECKS = [
  '1 a write resolves after it is stored',
  '1 a stored write outlives its tab',
  '2 a write takes effect once',
  '2 values survive',
  '2 a write reaches its own row',
  '2 a committed write is there',
  '2 a refused write leaves no trace',
  '2 dependent writes keep their order',
  '2 a sent write never changes',
  '2 joining loses no call',
  '2 only coalescing calls to one row are joined',
  '3 joined calls end alike',
  '3 a saved row conflicts only where it was changed',
  '3 a refused write is kept',
  '3 a committed write is no problem',
  '3 only related writes are blocked',
  '3 the server never stalls',
  '3 write.server settles',
  '3 write.server tells the truth',
  '4 a row shows each write once',
  '4 a row never goes back',
  '4 a transaction shows whole',
  '5 a complete page is true, in sync',
  '5 a complete page is true, from the cache',
  '5 a complete page is true, with pending writes',
  '6 every tab converges',
  '6 a commit wakes the held pulls',
  '7 no hidden row is sent',
  '7 no hidden field is sent',
  '7 no hidden key is sent',
  '7 no forbidden write is committed',
  '7 a lost row leaves the cache',
  '7 a lost field leaves the cache',
  '8 only PostgreSQL',
  "8 the app's own SQL never fails",
];

const FAULTS = [
  ...['lost', 'hangs', 'repeated', 'late'].map((fault) => `request ${fault}`),
  ...['lost', 'hangs', 'late', 'cut'].map((fault) => `reply ${fault}`),
  ...['quota', 'aborted', 'disconnected', 'unreported'].map((fault) => `storage ${fault}`),
  'calls from several tabs are joined',
  'a blocked call joins a problem',
  'a pending delete hides comments',
  'portal',
  'gateway',
  'a gateway refuses a push',
  'a refused push gets through',
  'requests run together',
  'copies of a request run together',
  'a request waits while the app holds a lock',
];

const SETUPS = Object.entries(CHOICES).flatMap(([name, values]) => values.map((value) => `${name}=${value}`));

let simulator: Simulator;
beforeAll(async () => void (simulator = await startSimulator()));
afterAll(() => simulator.close());

test('the promises hold, and each check, setup, action and fault has its turn', { timeout: 900_000 }, async () => {
  const seen: Counts = {};
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { failure, counts } = await simulator.run(seed);
    expect(failure, `Replay it with: npm run simulate -- ${seed}`).toBeUndefined();
    Object.assign(seen, counts);
  }
  const expected = [...CHECKS, ...FAULTS, ...SETUPS, ...ACTIONS.map(([name]) => name)];
  expect(expected.filter((name) => !seen[name])).toEqual([]);
});

test('with a serial server, a seed replays its trace, whatever ran before it', { timeout: 300_000 }, async () => {
  const seeds = [1, 2, 3, 4, 5, 6, 7, 8];
  const traceOf = async (seed: number) => (await simulator.run(seed, { pins: { server: 'serial' } })).trace;
  const traces = new Map<number, string[]>();
  for (const seed of seeds) traces.set(seed, await traceOf(seed));
  for (const seed of seeds.reverse()) expect(await traceOf(seed)).toEqual(traces.get(seed));
  expect(new Set([...traces.values()].map(String)).size).toBe(seeds.length);
});

test('with a concurrent server, a seed repeats its setup and its actions', { timeout: 300_000 }, async () => {
  const scriptOf = async (seed: number) => {
    const { trace, failure } = await simulator.run(seed, { pins: { server: 'concurrent' } });
    expect(failure).toBeUndefined();
    return trace.flatMap((line) => /(setup|step): .*/.exec(line)?.[0] ?? []);
  };
  const [first, other, again] = [await scriptOf(1), await scriptOf(2), await scriptOf(1)];
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});
