// A pull may be judged in memory, by shared statements or its own, or from the log's index. Each way must give the same rows.
import fc from 'fast-check';
import type { User } from 'landfall';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LogIndexer } from '../../packages/server/src/changes/indexer';
import { LogReader } from '../../packages/server/src/changes/reader';
import { FlatRuleCache } from '../../packages/server/src/pull/flat-rules';
import { Pace } from '../../packages/server/src/runtime/pace';
import { Rounds } from '../../packages/server/src/runtime/rounds';
import { SharedStatements } from '../../packages/server/src/pull/shared-statements';
import { change, filter, query, rows } from '../queries/model/arbitraries';
import { KEYS, TABLES, village, VILLAGE_DDL, type Change, type Row, type Table } from '../queries/model/village';
import { startServer, type TestServer } from '../support/server';
import { Holder } from './holder';

const numRuns = Number(process.env.PATH_RUNS ?? 25);
const seed = Number(process.env.PATH_SEED ?? 1);

const PATHS = ['memory', 'statements', 'index'] as const;

const USERS = ['ada', 'bob'];

const anyTable = fc.constantFrom(...TABLES);
const id = fc.constantFrom(1, 1, 2, 3);
const some = (where: fc.Arbitrary<Row>) => where.map((inner) => ({ some: inner }));
const record = (shape: Record<string, fc.Arbitrary<unknown>>) => fc.record(shape, { noNullPrototype: true });

/** The kinds of rule that apps write: by a tenant's column, through memberships at one remove or two, and by bans. */
const USUAL_RULES: Record<Table, fc.Arbitrary<Row>[]> = {
  people: [
    record({ boss_id: id }),
    record({ OR: fc.tuple(record({ boss_id: id }), record({ nick: fc.constantFrom('a', '😀', "o'\\") })) }),
    record({ notes: some(record({ about_id: id })) }),
    record({ couples: some(record({ second_id: id })) }),
    record({ notes: record({ none: record({ about_id: id }) }) }),
  ],
  couples: [record({ first_id: id }), record({ one: record({ is: record({ boss_id: id }) }) })],
  notes: [
    record({ author_id: record({ in: fc.tuple(id, id) }) }),
    record({ author: record({ is: record({ notes: some(record({ about_id: id })) }) }) }),
    record({ author_id: id, author: record({ is: record({ id: fc.constant({ in: [1, 2, 3] }) }) }) }),
    record({ NOT: record({ author: record({ is: record({ id }) }) }) }),
  ],
};
const FIELDS: Record<Table, string[]> = { people: ['nick', 'score', 'boss_id'], couples: ['wed'], notes: ['title'] };

const rule = (table: Table) =>
  fc.oneof(fc.constant(true), filter(table, 0), filter(table, 1), ...USUAL_RULES[table], ...USUAL_RULES[table]);
const tableRules = (table: Table) =>
  record({
    read: rule(table),
    fields: record(
      Object.fromEntries(
        FIELDS[table].map((name) => [
          name,
          fc.oneof({ weight: 6, arbitrary: fc.constant(true) }, rule(table), fc.constant(false)),
        ]),
      ),
    ),
  });
const plainQuery = (table: Table) =>
  fc.tuple(filter(table, 0), query(table), fc.nat(3)).map(([where, { options }, kind]) => ({
    ...(kind > 0 && { where }),
    orderBy: options.orderBy.filter(([path]: string[]) => !path!.includes('.')),
    ...(kind === 1 && table === 'people' && { include: { notes: true, couples: true } }),
  }));
const range = anyTable.chain((table) =>
  fc.record({
    table: fc.constant(table),
    options: fc.oneof(
      plainQuery(table),
      plainQuery(table),
      query(table).map(({ options }) => options),
    ),
    fetch: fc.constantFrom(3, 8, 1000),
  }),
);
const stories = fc.record({
  world: fc.record({ people: rows('people', 60), couples: rows('couples', 40), notes: rows('notes', 80) }),
  rules: fc.record({ people: tableRules('people'), couples: tableRules('couples'), notes: tableRules('notes') }),
  ranges: fc.array(range, { minLength: 5, maxLength: 5 }),
  steps: fc.array(
    fc.record({
      transactions: fc.array(fc.array(anyTable.chain(change), { minLength: 1, maxLength: 3 }), {
        minLength: 1,
        maxLength: 3,
      }),
      indexes: fc.boolean(),
      // The others stay away, and have more to catch up on.
      pulling: fc.subarray([0, 1, 2, 3, 4], { minLength: 2 }),
    }),
    { minLength: 6, maxLength: 6 },
  ),
});

/** Most changes go to a row that a device holds, or they would seldom matter. */
function aimed(given: Change, holders: readonly Holder[]): Change {
  const held = holders.flatMap((holder) => holder.rowsOf(given.table));
  if (given.kind === 'set' || !held.length || given.aim === undefined) return given;
  const key = KEYS[given.table].map((name) => [name, held[given.aim! % held.length][name]]);
  return { ...given, row: { ...given.row, ...Object.fromEntries(key) } };
}

function sqlFor({ table, kind, row }: Change): [string, unknown[]] {
  const given = `json_populate_record(NULL::${table}, $1) given`;
  const isIt = KEYS[table].map((name) => `${table}.${name} = given.${name}`).join(' AND ');
  const assignments = Object.keys(row).map((name) => `${name} = given.${name}`);
  const text = {
    set: `INSERT INTO ${table} SELECT * FROM ${given} ON CONFLICT DO NOTHING`,
    update: `UPDATE ${table} SET ${assignments.join()} FROM ${given} WHERE ${isIt}`,
    delete: `DELETE FROM ${table} USING ${given} WHERE ${isIt}`,
  };
  return [text[kind], [JSON.stringify(row)]];
}

/** Gives the way to choose a path for the pulls that follow, and the server's indexer. */
function takeOverPaths() {
  const chosen: { path: (typeof PATHS)[number]; indexer?: LogIndexer } = { path: 'memory' };
  const unless = (prototype: any, method: string, isOff: () => boolean, instead: unknown) => {
    const real = prototype[method];
    prototype[method] = function (this: unknown, ...args: unknown[]) {
      if (this instanceof LogIndexer) chosen.indexer = this;
      return isOff() ? instead : real.apply(this, args);
    };
    onTestFinished(() => void (prototype[method] = real));
  };
  const nothing = Promise.resolve(undefined);
  unless(FlatRuleCache.prototype, 'of', () => chosen.path === 'statements', nothing);
  unless(Rounds.prototype, 'join', () => chosen.path === 'statements', nothing);
  unless(LogReader.prototype, 'recall', () => chosen.path === 'index', undefined);
  unless(LogIndexer.prototype, 'want', () => false, undefined);
  unless(Pace.prototype, 'wait', () => true, nothing);
  return chosen;
}

test('every path brings a device to the rows that SQL selects', { timeout: 30_000 + numRuns * 10_000 }, async () => {
  let current: any;
  const rulesOf = (table: Table) => ({
    read: ({ id }: User) => current[id][table].read,
    fields: Object.fromEntries(
      FIELDS[table].map((name) => [name, { read: ({ id }: User) => current[id][table].fields[name] }]),
    ),
  });
  const server: TestServer<any> = await startServer(village, {
    ddl: VILLAGE_DDL,
    rules: Object.fromEntries(TABLES.map((table) => [table, rulesOf(table)])),
    limits: { requestsPerMinute: Infinity },
  });
  const connection = await server.database.connect();
  const chosen = takeOverPaths();
  const flattened = vi.spyOn(FlatRuleCache.prototype as any, 'read');
  const merged = vi.spyOn(SharedStatements.prototype as any, 'run');
  onTestFinished(() => void vi.restoreAllMocks());
  const tally = { changed: 0, changedInMemory: 0 };

  await fc.assert(
    fc.asyncProperty(stories, async ({ world, rules, ranges, steps }) => {
      // A rule may not hold a bare null, which a query may.
      const text = JSON.stringify(rules).replaceAll('{"is":null}', '{"none":{}}');
      // The other user's rules have the same shape, and other values.
      current = {
        ada: JSON.parse(text),
        bob: JSON.parse(text.replace(/(?<=id":)[12]\b/g, (n) => String(3 - Number(n)))),
      };
      for (const table of TABLES) {
        await connection.query(`DELETE FROM ${table}`);
        const source = `json_populate_recordset(NULL::${table}, $1)`;
        await connection.query(`INSERT INTO ${table} SELECT * FROM ${source}`, [JSON.stringify(world[table])]);
      }
      const holders = await Promise.all(
        ranges.map(({ table, options: { where, orderBy, include }, fetch }: any) => {
          const asked = JSON.parse(JSON.stringify({ collection: table, where, orderBy, include }));
          const join = (user: string) => new Holder(server, user, asked).fetch(fetch);
          return Promise.all(PATHS.map((path) => Promise.all((path === 'memory' ? USERS : ['ada']).map(join))));
        }),
      );
      for (const { transactions, indexes, pulling } of steps) {
        for (const changes of transactions) {
          await connection.query('BEGIN');
          for (const each of changes) await connection.query(...sqlFor(aimed(each, holders.flat(2))));
          await connection.query('COMMIT');
        }
        if (indexes) await chosen.indexer!.catchUp(1);
        for (const [i, path] of PATHS.entries()) {
          chosen.path = path;
          const pullers = pulling.flatMap((position) => holders[position]![i]!);
          const judged = await server.counter('pulls_judged_in_memory_total');
          // At the same time, so that they share a snapshot and its statements.
          const changed = (await Promise.all(pullers.map((holder) => holder.pull()))).filter(
            ({ ranges }) => ranges.length,
          );
          const inMemory = (await server.counter('pulls_judged_in_memory_total')) - judged;
          for (const holder of pullers)
            expect({ path, differences: await holder.differences() }).toEqual({ path, differences: [] });
          if (path !== 'memory') expect(inMemory).toBe(0);
          tally.changed += path === 'memory' ? changed.length : 0;
          tally.changedInMemory += Math.max(inMemory - (pullers.length - changed.length), 0);
        }
      }
    }),
    { numRuns, seed, endOnFailure: true, unbiased: true },
  );
  if (process.env.PATH_RUNS) console.info(tally);
  expect(server.errors).toEqual([]);
  // A server that always took the slow path would pass all of the above.
  expect(tally.changedInMemory).toBeGreaterThan(tally.changed / 10);
  expect(flattened).toHaveBeenCalled();
  expect(merged.mock.calls.filter(([, , , calls]: any) => calls.length > 1).length).toBeGreaterThan(numRuns / 2);
  expect(merged.mock.settledResults.filter(({ type, value }) => type === 'rejected' && value.code !== '57014')).toEqual(
    [],
  );
  expect(await server.sql('SELECT FROM landfall.change_index LIMIT 1')).toHaveLength(1);
});
