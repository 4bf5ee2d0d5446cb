import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openDevice } from '../support/device';
import { describeWithNorthwind, loadNorthwind } from '../support/northwind';
import { freshDatabase } from '../support/postgres';
import { NOTES_TABLE } from './notes';
import { root, runNode, useBuild } from './project';

// Each test starts several processes.
vi.setConfig({ testTimeout: 120_000 });

const newProject = useBuild();
const WEIRD = `we"ird'; --\ntable`;

async function awkwardProject() {
  const database = await freshDatabase();
  await database.sql(await readFile(new URL('awkward.sql', import.meta.url), 'utf8'));
  return { database, project: await newProject({ url: database.url }) };
}

test('names what it leaves out, with the reason, on the terminal and in the file', async () => {
  const { project } = await awkwardProject();
  const { code, stdout, stderr } = await project.run('introspect');
  const notes = [
    'blobs: its key is binary, JSON or an array',
    'bosses: it is a view, whose changes cannot be followed',
    'column grid of kinds: a field cannot be an array of arrays',
    'column events of kinds: a field cannot be an array of JSON',
    'no\\u000akey: it has no primary key, and no unique index on columns that are NOT NULL',
    'no_key: it has no primary key, and no unique index on columns that are NOT NULL',
    'readings_2024: it is part of readings, and is synced only through that table',
    'readings_rest: it is part of readings, and is synced only through that table',
    'totals: it is a materialized view, whose changes cannot be followed',
    'foreign key uploads_hash_fkey of uploads: the table that it refers to is left out',
  ];
  expect(code).toBe(0);
  expect(stderr).toBe(notes.map((note) => `Left out ${note}.\n`).join(''));
  expect(stdout).toContain(notes.map((note) => `// - ${note}\n`).join(''));
  expect(stdout).toContain(`
    order_lines: {
      key: ['order_id', 'line'],
      fields: {
        line: field.integer(),
        order_id: field.bigint(),
        quantity: field.integer().default(1),
        price: field.decimal(),
        total: field.decimal().nullable().generated(),
      },
      relations: {
        order: one('order', { order_id: 'Order ID' }),
      },
    },`);
});

test('the schema type-checks, with the names of the database or in camel case', async () => {
  const { project } = await awkwardProject();
  await Promise.all([
    project.run('introspect', '--out', 'plain.ts'),
    project.run('introspect', '--camel', '--out', 'src/camel.ts'),
  ]);
  await project.write(
    'use.ts',
    `import type { Key, NewRow, Row, Where } from 'landfall';
     import type { schema as plain } from './plain';
     import type { schema as camel } from './src/camel';
     export const key: Key<typeof plain, 'order_lines'> = ['1', 2];
     export const user: NewRow<typeof plain, 'user'> = { email: 'a@b' };
     export const agent: Row<typeof camel, 'salesDeptUser'> = { code: 'A', fullName: null, fullName2: 'b' };
     export const where: Where<typeof camel, 'user'> = { orderByBuyer: { some: { orderId: 1 } }, boss: { is: { id: 1 } } };
     // @ts-expect-error: no value of the enum
     export const profile: Row<typeof plain, 'profile'> = { user_id: 1, mood: 'cross' };`,
  );
  const config = { extends: join(root, 'tsconfig.base.json'), compilerOptions: { lib: ['ES2022', 'DOM'] } };
  await project.write('tsconfig.json', JSON.stringify(config));
  const checked = await runNode('node_modules/typescript/bin/tsc', '-p', project.folder).catch((error) => error);
  expect([checked.stdout, checked.code]).toEqual(['', undefined]);
});

test('an awkward database is served, read and written through its generated schema', async () => {
  const { project, database } = await awkwardProject();
  await project.run('introspect', '--out', 'schema.mjs');
  const { url, output } = await project.serve('--open', '--config', 'schema.mjs');
  const db: any = (await openDevice({ schema: await project.schemaIn('schema.mjs'), url })).db;
  const read = async (name: string, query = {}) =>
    (await db.collection(name).query(query).get({ source: 'server' })).rows;
  const add = async (name: string, row: object) => (await db.collection(name).add(row)).server;
  const update = async (name: string, key: unknown, patch: object) =>
    (await db.collection(name).doc(key).update(patch)).server;

  expect(await read('order', { include: { buyer: true, 'Sales Dept_user': true, order_lines: true } })).toMatchObject([
    {
      'Order ID': '1',
      buyer: { email: 'ada@example.com', select: "it's", AND_: true, __proto___: 'plain' },
      'Sales Dept_user': { code: 'AB', 'Full Name': 'Spaced', full_name: 'snake' },
      order_lines: [{ line: 1, quantity: 3, price: '2.50', total: '7.50' }],
    },
  ]);

  expect(await add('user', { email: 'bo@example.com', boss_id: 1, first_name: 'Bo' })).toMatchObject({ id: 2 });
  expect(await update('user', 2, { AND_: false })).toMatchObject({ AND_: false, revision: 1 });
  await expect(add('user', { email: 'no address' })).rejects.toMatchObject({ code: 'invalid' });
  expect(await add('profile', { user_id: 2 })).toEqual({ user_id: 2, mood: "it's ok" });
  expect(await read('user', { where: { id: 2 }, include: { boss: true, profile: true } })).toMatchObject([
    { boss: { id: 1 }, profile: { mood: "it's ok" } },
  ]);
  expect(await add('order', { buyer_id: 2, agent: 'AB' })).toMatchObject({ 'Order ID': '2', agent: 'AB' });
  expect(await update('order', 2, { seller_id: 1 })).toMatchObject({ seller_id: 1 });
  expect(await update('order_lines', [1, 1], { quantity: 4 })).toMatchObject({ total: '10.00' });
  expect(await update('Sales Dept_user', 'AB', { 'Full Name': 'New' })).toMatchObject({ 'Full Name': 'New' });
  await add('readings', { day: '2024-05-01', sensor: 1, value: 0.1 });
  await add('alarms', { id: 1, day: '2024-05-01', sensor: 1 });
  expect(await read('alarms', { include: { readings: true } })).toMatchObject([{ readings: { value: 0.1 } }]);
  expect(await database.sql('SELECT value FROM readings_2024')).toEqual([{ value: 0.1 }]);

  const weird = { 'a\\b $landfall$ $1 %s': 'k', größe: 1, new: 'n', constructor: 'c' };
  expect(await add(WEIRD, weird)).toEqual(weird);
  expect(await update(WEIRD, 'k', { größe: 2 })).toEqual({ ...weird, größe: 2 });

  const kinds = {
    id: '00000000-0000-4000-8000-000000000001',
    zoned: '2024-03-31T01:30:00.123456Z',
    naive: '2024-03-31T02:30:00.000001Z',
    day: '2024-02-29',
    clock: '23:59:01',
    span: '1 day 02:00:00',
    address: '10.0.0.1/24',
    ratio: 0.1,
    pair: '(1,"a b")',
    place: '(1,2.5)',
    during: '[1,5)',
    bits: '101',
    moods: ['happy', "it's ok"],
    counts: [1, 2],
    tags: ['a,b', ''],
    codes: ['abc', 'd'],
    settings: { on: [1] },
    document: 'text',
    picture: 'AAE=',
  };
  expect(await add('kinds', kinds)).toEqual(kinds);
  expect(await read('kinds', { where: { address: kinds.address, span: kinds.span } })).toEqual([kinds]);
  expect(await database.sql('SELECT naive::text, (pair).b FROM kinds')).toEqual([
    { naive: '2024-03-31 02:30:00.000001', b: 'a b' },
  ]);
  expect(await add('kinds', {})).toMatchObject({ ratio: -1.5, moods: [], settings: {}, zoned: expect.any(String) });
  await expect(add('kinds', { address: 'nowhere' })).rejects.toMatchObject({ code: 'invalid' });
  expect(output.stderr).toBe('');
});

test('an existing file is replaced only with --force, and an empty database is a failure', async () => {
  const database = await freshDatabase();
  const project = await newProject({ url: database.url, files: { 'schema.ts': 'edited' } });
  expect(await project.run('introspect')).toMatchObject({ code: 1, stderr: expect.stringContaining('no table') });
  await database.sql(NOTES_TABLE);
  expect(await project.run('introspect', '--out', 'schema.ts')).toMatchObject({ code: 2 });
  expect(await project.read('schema.ts')).toBe('edited');
  expect(await project.run('introspect', '--out', 'schema.ts', '--force')).toMatchObject({ code: 0 });
  expect(await project.read('schema.ts')).toContain('export const schema');
});

describeWithNorthwind('Northwind', () => {
  test('is introspected, served and read through the client, equal to SQL value for value', async () => {
    const database = await freshDatabase();
    await loadNorthwind(database);
    const project = await newProject({ url: database.url });
    expect(await project.run('introspect', '--out', 'schema.ts')).toMatchObject({
      code: 0,
      stderr: 'Wrote 14 collections to schema.ts.\n',
    });
    const schema = await project.schemaIn('schema.ts');
    const db: any = (await openDevice({ schema, url: (await project.serve('--open')).url })).db;

    const tables = await database.sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
    let total = 0;
    for (const { tablename } of tables) {
      const expected = (await database.sql(`SELECT to_json(t) AS row FROM ${tablename} t`)).map(({ row }) => row);
      for (const row of expected) {
        for (const image of ['picture', 'photo'].filter((name) => row[name]))
          row[image] = Buffer.from(row[image].slice(2), 'hex').toString('base64');
      }
      const { rows, complete } = await db.collection(tablename).query().get({ source: 'server' });
      const key = [schema.collections[tablename].key].flat();
      const byKey = (all: any[]) => Object.fromEntries(all.map((row) => [key.map((part) => row[part]), row]));
      expect([complete, rows.length]).toEqual([true, expected.length]);
      expect(byKey(rows)).toEqual(byKey(expected));
      total += rows.length;
    }
    expect([tables.length, total]).toEqual([14, 3362]);

    const query = { where: { order_id: 10248 }, include: { customer: true, order_details: true } };
    const [order] = (await db.collection('orders').query(query).get({ source: 'server' })).rows;
    expect([order.customer.customer_id, order.order_details.length]).toEqual(['VINET', 3]);
  });
});
