import fc from 'fast-check';
import { defineSchema, field, many, one } from 'landfall';
import { expect, test } from 'vitest';
import { Cursors } from '../../packages/server/src/changes/cursor';
import { startServer } from '../support/server';
import { caller, DEVICE, envelope, writeOf } from './support';

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const timeout = 60_000 + numRuns * 200;

const schema = defineSchema({
  version: 1,
  collections: {
    things: {
      fields: {
        id: field.integer().generated(),
        up: field.integer().nullable(),
        ...{ text: field.text().nullable(), uuid: field.uuid().nullable(), kind: field.enum(['a', 'b']).nullable() },
        ...{ float: field.float().nullable(), decimal: field.decimal().nullable(), big: field.bigint().nullable() },
        ...{ date: field.date().nullable(), time: field.timestamp().nullable(), bytes: field.bytes().nullable() },
        ...{
          json: field.json().nullable(),
          list: field.array(field.text()).nullable(),
          flag: field.boolean().nullable(),
        },
      },
      relations: { parent: one('things', { up: 'id' }), children: many('things', { id: 'up' }) },
    },
  },
});
const data = {
  ...{ up: 1, text: 'x', uuid: DEVICE, kind: 'a', float: 1.5, decimal: '1.50', big: '9', date: '2020-02-29' },
  ...{ time: '2020-02-29T00:00:00Z', bytes: 'AA==', json: { a: [1] }, list: ['x'], flag: true },
};

const awkward = fc.constantFrom<unknown>(
  ...[
    null,
    true,
    [],
    {},
    [[]],
    [null],
    '',
    '\0',
    '\ud800',
    '__proto__',
    'constructor',
    "'; --",
    'things',
    'mutate',
    'NaN',
  ],
  ...[0, -1, 0.5, 2 ** 31, 2 ** 53 - 1, -(2 ** 41), 1e308, 5e-324, '1e999999', '9'.repeat(30), 'infinity', DEVICE],
  ...[
    '0000-01-01',
    '-271821-04-20',
    '+275760-09-13T00:00:00Z',
    '2021-02-29',
    { '\0': 1 },
    { toString: 1 },
    { length: 1e9 },
  ],
);
const anything = fc.oneof(
  { weight: 4, arbitrary: awkward },
  { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' }) },
);
const damage = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.option(anything, { nil: undefined, freq: 10 })), {
  minLength: 1,
  maxLength: 2,
});

/** A valid message with some of its parts replaced or removed, which gets much further in than noise does. */
function damaged(message: object, faults: [number, unknown][]) {
  const copy = JSON.parse(JSON.stringify(message));
  const places = (owner: any): [any, string][] =>
    owner && typeof owner === 'object'
      ? Object.keys(owner).flatMap((name) => [[owner, name] as [any, string], ...places(owner[name])])
      : [];
  const all = places(copy);
  for (const [position, value] of faults) {
    const [owner, name] = all[position % all.length]!;
    owner[name] = value;
  }
  return copy;
}

async function fuzz<T>(route: string, inputs: fc.Arbitrary<T>, bodyOf: (input: T, cursor: string) => unknown) {
  const server = await startServer(schema, { mutators: { echo: (_tx, args: unknown) => args } });
  const ada = caller(server);
  await ada.write({ type: 'set', collection: 'things', key: 1, data });
  const { cursor } = (await ada.pull()).body;
  await server.sql("UPDATE things SET text = 'y'");
  const statuses = new Set<number>();
  await fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      const body = bodyOf(input, cursor);
      const { status } = await ada.post(route, body);
      statuses.add(status);
      // Nor may a failure of the server hide in the answer for one write or one range.
      expect([status < 500, server.errors.splice(0).map(String)], JSON.stringify(body)).toEqual([true, []]);
    }),
    { numRuns, endOnFailure: true },
  );
  return statuses;
}

test('no damaged push makes the server fail', { timeout }, async () => {
  const on = (type: string, key: number, rest: object) => ({ type, collection: 'things', key, ...rest });
  const operations = fc.constantFrom<object>(
    on('create', -(2 ** 42), { data }),
    on('set', 1, { data, reset: ['text'] }),
    on('update', 1, { data: { text: 'z' }, base: data, baseWrites: [DEVICE] }),
    on('merge', 1, {
      data: {},
      transforms: {
        float: { kind: 'increment', operand: 1 },
        list: { kind: 'arrayUnion', operand: ['y'] },
        time: { kind: 'serverTimestamp', operand: null },
      },
    }),
    on('delete', 2, { base: { text: 'x' } }),
    { type: 'mutate', name: 'echo', args: { a: [1] }, seed: DEVICE },
  );
  const statuses = await fuzz('push', fc.tuple(operations, damage), ([operation, faults]) =>
    damaged({ ...envelope(), writes: [{ ...writeOf(operation), after: [DEVICE], failures: 0 }] }, faults),
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
});

test('no damaged pull makes the server fail', { timeout }, async () => {
  const { json, list, bytes, ...ordered } = data;
  const each = (test: (value: unknown) => unknown) =>
    Object.fromEntries(Object.entries(ordered).map(([name, value]) => [name, test(value)]));
  const held = { cursor: null, through: ['x', 1], digests: [[1, 2]], least: 1, most: 5 };
  const ranges = fc.constantFrom<object>(
    {
      query: {
        collection: 'things',
        where: { ...each((eq) => ({ eq })), json: { eq: json }, list: { eq: list, has: 'x' }, bytes },
      },
      fetch: 5,
    },
    { query: { collection: 'things', where: { OR: [each((value) => ({ gt: value, in: [value] }))] } }, total: null },
    { query: { collection: 'things', orderBy: Object.keys(ordered), after: [...Object.values(ordered), 1] }, fetch: 5 },
    { query: { collection: 'things', orderBy: [['parent.text', 'desc']], offset: 1, limit: 2 }, fetch: 5 },
    {
      query: {
        collection: 'things',
        include: { children: { limit: 1, where: { parent: { is: { text: { contains: 'x' } } } } } },
      },
      fetch: 5,
    },
    { query: { collection: 'things', orderBy: 'text' }, held, fetch: 5, total: 1 },
    { query: { collection: 'things', orderBy: 'text' }, held: { ...held, cursor: undefined } },
  );
  const statuses = await fuzz('pull', fc.tuple(ranges, damage), ([range, faults], cursor) => ({
    ...damaged({ ...envelope(), cursor, ranges: [range], acknowledged: [DEVICE], confirm: true }, faults),
    waitMs: 0,
  }));
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
});

test('no text makes the server fail, as a body or spliced into a cursor', { timeout }, async () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[\d:,.]*$/), fc.json());
  const statuses = await fuzz(
    'pull',
    fc.tuple(fc.boolean(), text, fc.nat(40), fc.nat(40)),
    ([isBody, given, from, to], cursor) =>
      isBody
        ? given
        : { ...envelope(), waitMs: 0, ranges: [], cursor: cursor.slice(0, from) + given + cursor.slice(to) },
  );
  expect([...statuses].sort()).toEqual([200, 400]);
});

test('a cursor opens only as it was signed, for the same context and within the log', () => {
  const moment = { snapshot: '900:900:', timeMs: 0, history: 'h', secret: 's', prunedXid: 100n };
  const reader = { signature: 'rules' };
  const cursors = new Cursors(moment, 'tables', 'ada', reader);
  const cursor = cursors.sign('700:705:701,703');
  fc.assert(
    fc.property(fc.nat(40), fc.nat(40), fc.string({ unit: 'binary', maxLength: 3 }), (from, to, text) => {
      const given = cursor.slice(0, from) + text + cursor.slice(to);
      expect(cursors.open(given)).toBe(given === cursor ? '700:705:701,703' : undefined);
    }),
    { numRuns: 5000, examples: [[0, 0, '']] },
  );
  for (const other of [
    new Cursors(moment, 'tables', 'bob', reader),
    new Cursors(moment, 'altered', 'ada', reader),
    new Cursors(moment, 'tables', 'ada', { signature: 'other rules' }),
    new Cursors({ ...moment, history: 'restored' }, 'tables', 'ada', reader),
    new Cursors({ ...moment, secret: 'new' }, 'tables', 'ada', reader),
  ])
    expect([other.open(cursor), other.resume(cursors.epoch, '700:705:')]).toEqual([undefined, undefined]);
  expect(['100:705:', '700:901:'].map((snapshot) => cursors.open(cursors.sign(snapshot)))).toEqual([
    undefined,
    undefined,
  ]);
});
