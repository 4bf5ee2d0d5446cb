import fc from 'fast-check';
import { defineSchema, field } from 'landfall';
import { DataTypes } from 'sequelize';
import { expect, test } from 'vitest';
import { freshDatabase } from '../support/postgres';
import { startServer } from '../support/server';
import { push, wireWrite } from './support';

const fields = { id: field.integer(), name: field.text().nullable(), stock: field.integer().default(0) };
const schema = defineSchema({
  version: 1,
  collections: { plain: { fields }, uniques: { fields, conflicts: 'reject' } },
});
const DDL = `
  CREATE TABLE plain (id int PRIMARY KEY, name varchar(3), stock int NOT NULL DEFAULT 0 CHECK (stock >= 0));
  CREATE TABLE uniques (LIKE plain INCLUDING ALL, UNIQUE (name))`;
const RESET = `DELETE FROM plain; DELETE FROM uniques;
  INSERT INTO plain VALUES (1, 'a', 1), (2, 'b', 0), (3, NULL, 7), (4, 'c', 9), (5, NULL, 1);
  INSERT INTO uniques TABLE plain`;

/** Stock of 9 and more is hidden, and from 7 on it cannot be written. */
const rule = { read: () => ({ stock: { lt: 9 } }), write: () => ({ stock: { lt: 7 } }) };

const name = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f', 'g', null, null, null, 'long');
const stock = fc.constantFrom(0, 1, 1, 2, 2, 3, 3, 4, 7, -1);
const change = fc.record(
  {
    key: fc.integer({ min: 1, max: 10 }),
    data: fc.record({ name, stock }, { requiredKeys: [] }),
    base: fc.record({ name, stock }, { requiredKeys: [] }),
    transforms: fc.record({ stock: fc.record({ kind: fc.constant('increment'), operand: stock }) }),
  },
  { requiredKeys: ['key', 'data'] },
);
/** Operations of one kind on one table, which is what the server may apply as a set. */
const run = fc.record({
  type: fc.constantFrom('create', 'set', 'merge', 'update', 'delete'),
  collection: fc.constantFrom('plain', 'plain', 'uniques'),
  changes: fc.array(change, { minLength: 2, maxLength: 5 }),
  grouping: fc.constantFrom('writes', 'writes', 'chain', 'batch'),
});

async function start(hasModels: boolean) {
  const database = await freshDatabase();
  const model = (table: string) =>
    database.sequelize.define(
      table,
      { name: DataTypes.STRING, stock: DataTypes.INTEGER },
      { timestamps: false, freezeTableName: true },
    );
  const models = hasModels ? { plain: model('plain'), uniques: model('uniques') } : {};
  return startServer(schema, { database, ddl: DDL, models, rules: { plain: rule, uniques: rule } });
}

const mixedWrites = fc.array(run, { minLength: 1, maxLength: 4 }).map((runs) =>
  runs.flatMap(({ type, collection, changes, grouping }) => {
    const reset = type === 'set' ? ['name', 'stock'] : undefined;
    const operations = changes.map((each) => ({ type, collection, reset, ...each }));
    if (grouping === 'batch') return [wireWrite(...operations)];
    const singles = operations.map((operation) => wireWrite(operation));
    return singles.map((write, i) => (grouping === 'chain' && i ? { ...write, after: [singles[i - 1]!.id] } : write));
  }),
);

/** Most edits are harmless, so that long runs of them commit. A name that ends in spaces is stored shorter. */
const edit = fc.record({
  type: fc.constantFrom('update', 'update', 'merge', 'set'),
  change: fc.oneof(
    {
      weight: 3,
      arbitrary: fc.record(
        { data: fc.record({ name: fc.constantFrom('a', 'b', 'c    ') }), base: fc.record({ name }) },
        { requiredKeys: ['data'] },
      ),
    },
    { weight: 1, arbitrary: change },
  ),
  knowsEarlier: fc.constantFrom(true, true, true, false),
  waits: fc.constantFrom(true, false, false, false),
});
const editsToOneRow = fc
  .tuple(fc.constantFrom(1, 1, 2, 3, 4, 6), fc.array(edit, { minLength: 6, maxLength: 16 }))
  .map(([key, edits]) => {
    const writes: { id: string; after?: string[] }[] = [];
    for (const { type, change, knowsEarlier, waits } of edits) {
      const earlier = writes.map(({ id }) => id);
      const reset = type === 'set' ? ['name', 'stock'] : undefined;
      const operation = { ...change, type, collection: 'plain', key, reset, baseWrites: knowsEarlier ? earlier : [] };
      writes.push({ ...wireWrite(operation), after: waits ? earlier.slice(-1) : [] });
    }
    return writes;
  });

test.each<[string, fc.Arbitrary<object[]>]>([
  ['writes have the same outcomes in sets', mixedWrites],
  ['edits to one row have the same outcomes in a chain', editsToOneRow],
])(
  'random %s as row by row',
  async (_, arbitrary) => {
    const servers = [await start(false), await start(true)];
    const codes = new Set<string>();
    const property = fc.asyncProperty(arbitrary, async (writes) => {
      const [inSets, byRow] = await Promise.all(
        servers.map(async (server) => {
          await server.sql(RESET);
          const { receipts } = await push(server, writes);
          return {
            receipts,
            rows: await server.sql('SELECT *, 1 AS t FROM plain UNION SELECT *, 2 FROM uniques ORDER BY t, id'),
          };
        }),
      );
      expect(inSets!.receipts).toHaveLength(writes.length);
      expect(inSets).toEqual(byRow);
      for (const { error } of inSets!.receipts) codes.add(error?.code ?? 'committed');
    });
    await fc.assert(property, { numRuns: 50, endOnFailure: true });

    expect([...codes].sort().join()).toBe('already-exists,blocked,committed,conflict,denied,invalid,not-found');
    const sharedTransactions = servers.map(async ({ sql }) =>
      Boolean((await sql('SELECT FROM landfall.receipts GROUP BY xid HAVING count(*) > 1')).length),
    );
    expect(await Promise.all(sharedTransactions)).toEqual([true, false]);
    expect(servers.flatMap(({ errors }) => errors)).toEqual([]);
  },
  120_000,
);

test('a batch that is applied as a set is refused for its first fault', async () => {
  const server = await start(false);
  await server.sql(RESET);
  const update = (key: number, stock: number) => ({ type: 'update', collection: 'plain', key, data: { stock } });
  const { receipts } = await push(server, [wireWrite(update(1, 8), update(10, 1))]);
  expect(receipts).toMatchObject([{ error: { code: 'denied' } }]);
});
