import { defineSchema, field } from 'landfall';
import { describe, expect, test } from 'vitest';
import { isSynced, openDevice, record } from '../support/device';
import { startServer } from '../support/server';

const everything = defineSchema({
  version: 1,
  collections: {
    things: {
      fields: {
        id: field.integer(),
        uuid: field.uuid().nullable(),
        text: field.text().nullable(),
        choice: field.enum(['low', 'high']).nullable(),
        integer: field.integer().nullable(),
        float: field.float().nullable(),
        boolean: field.boolean().nullable(),
        decimal: field.decimal().nullable(),
        bigint: field.bigint().nullable(),
        date: field.date().nullable(),
        timestamp: field.timestamp().nullable(),
        json: field.json().nullable(),
        bytes: field.bytes().nullable(),
        texts: field.array(field.text().nullable()).nullable(),
        decimals: field.array(field.decimal()).nullable(),
        times: field.array(field.timestamp()).nullable(),
        blobs: field.array(field.bytes()).nullable(),
      },
    },
  },
});

const longBytes = Buffer.from(Array.from({ length: 256 }, (_, i) => i));

/** The field, a value that an app writes, the value that it reads back, and the same value in SQL. */
const CASES: [field: string, written: unknown, read: unknown, sql: string][] = [
  [
    'uuid',
    'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11',
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
    `'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'`,
  ],
  ['text', '', '', `''`],
  [
    'text',
    `O'Neil "\\0" $1 \n\t😀 é \u0001`,
    `O'Neil "\\0" $1 \n\t😀 é \u0001`,
    `E'O\\'Neil "\\\\0" $1 \\n\\t😀 é \\001'`,
  ],
  ['text', 'NULL', 'NULL', `'NULL'`],
  ['choice', 'high', 'high', `'high'`],
  ['integer', -2147483648, -2147483648, '-2147483648'],
  ['float', 0.1 + 0.2, 0.30000000000000004, '0.30000000000000004'],
  ['float', 5e-324, 5e-324, `'5e-324'`],
  ['float', 'NaN', 'NaN', `'NaN'`],
  ['float', '-Infinity', '-Infinity', `'-Infinity'`],
  ['boolean', false, false, 'false'],
  ['decimal', '19.90', '19.90', '19.90'],
  ['decimal', 1e-7, '0.0000001', '0.0000001'],
  ['decimal', 10n ** 30n + 1n, '1000000000000000000000000000001', '1000000000000000000000000000001'],
  ['decimal', 'NaN', 'NaN', `'NaN'`],
  ['bigint', 9007199254740993n, '9007199254740993', '9007199254740993'],
  ['bigint', '-9223372036854775808', '-9223372036854775808', '-9223372036854775808'],
  ['date', '2024-02-29', '2024-02-29', `'2024-02-29'`],
  ['date', '0001-01-01', '0001-01-01', `'0001-01-01'`],
  ['date', '0000-12-31', '0000-12-31', `'0001-12-31 BC'`],
  ['date', '-000043-03-15', '-000043-03-15', `'0044-03-15 BC'`],
  ['date', '+012345-01-02', '+012345-01-02', `'12345-01-02'`],
  ['date', 'infinity', 'infinity', `'infinity'`],
  ['timestamp', '2024-03-31T02:30:00.000001+05:45', '2024-03-30T20:45:00.000001Z', `'2024-03-30 20:45:00.000001+00'`],
  ['timestamp', new Date(-1), '1969-12-31T23:59:59.999000Z', `'1969-12-31 23:59:59.999+00'`],
  ['timestamp', '-000043-03-15T12:00:00Z', '-000043-03-15T12:00:00.000000Z', `'0044-03-15 12:00+00 BC'`],
  ['timestamp', '-infinity', '-infinity', `'-infinity'`],
  [
    'json',
    { a: [1, null, { b: 'c' }], skipped: undefined },
    { a: [1, null, { b: 'c' }] },
    `'{"a":[1,null,{"b":"c"}]}'`,
  ],
  ['json', '{"not": "parsed"}', '{"not": "parsed"}', `to_jsonb('{"not": "parsed"}'::text)`],
  ['json', [], [], `'[]'`],
  ['json', false, false, `'false'`],
  ['bytes', '', '', `'\\x'`],
  ['bytes', longBytes.toString('base64'), longBytes.toString('base64'), `'\\x${longBytes.toString('hex')}'`],
  [
    'texts',
    ['a,b', null, 'NULL', '{"}\\', ''],
    ['a,b', null, 'NULL', '{"}\\', ''],
    `ARRAY['a,b', NULL, 'NULL', '{"}\\', '']`,
  ],
  ['texts', [], [], `'{}'`],
  ['decimals', [1.5, '9007199254740993.10'], ['1.5', '9007199254740993.10'], `'{1.5,9007199254740993.10}'`],
  ['times', ['2020-01-01T00:00:00.123456Z'], ['2020-01-01T00:00:00.123456Z'], `'{2020-01-01 00:00:00.123456+00}'`],
  ['times', [], [], `'{}'`],
  ['blobs', ['AAE=', ''], ['AAE=', ''], `ARRAY['\\x0001', '\\x']::bytea[]`],
];

describe('every kind of field is lossless', () => {
  test('from a device to PostgreSQL', async () => {
    const server = await startServer(everything);
    const device = await openDevice(server);
    const things = device.db.collection('things');
    await device.goOffline();
    const writes = await Promise.all(CASES.map(([name, written], id) => things.doc(id).create({ [name]: written })));
    const previews = (await things.query().get()).rows as any[];
    await device.goOnline();
    for (const [id, [name, , read, sql]] of CASES.entries()) {
      expect(previews[id][name], `preview of ${sql}`).toEqual(read);
      expect(((await writes[id]!.server) as any)[name], `receipt of ${sql}`).toEqual(read);
      expect(await server.sql(`SELECT FROM things WHERE id = ${id} AND "${name}" = ${sql}`), sql).toHaveLength(1);
    }
  });

  test("from PostgreSQL to a device, whatever the writer's and the server's settings", async () => {
    const settings = [
      `TimeZone = 'Pacific/Kiritimati'`,
      `DateStyle = 'SQL, DMY'`,
      'extra_float_digits = 0',
      'bytea_output = escape',
    ];
    const ddl = settings.map(
      (setting) => `DO $$ BEGIN EXECUTE format($f$ALTER DATABASE %I SET ${setting}$f$, current_database()); END $$`,
    );
    const server = await startServer(everything, { ddl: ddl.join(';') });
    const device = await openDevice(server);
    const live = record(device.db.collection('things').query().watch());
    await live.until(isSynced);
    const writer = await server.database.connect();
    await writer.query(
      CASES.map(([name, , , sql], id) => `INSERT INTO things (id, "${name}") VALUES (${id}, ${sql})`).join(';'),
    );

    const pushed = await live.until(({ rows }) => rows.length);
    await device.goOffline();
    const reloaded = await (await device.restart()).collection('things').query().get();
    for (const { rows } of [pushed, reloaded]) {
      expect(CASES.map(([name], id) => (rows[id] as any)[name])).toEqual(CASES.map(([, , read]) => read));
    }
  });

  test('in a filter', async () => {
    const server = await startServer(everything);
    await server.sql(
      CASES.map(([name, , , sql], id) => `INSERT INTO things (id, "${name}") VALUES (${id}, ${sql})`).join(';'),
    );
    const things = (await openDevice(server)).db.collection('things');
    const found = await Promise.all(
      CASES.map(([name, written]) => things.query({ where: { [name]: { eq: written } } }).get({ source: 'server' })),
    );
    expect(found.map(({ rows }) => rows.map(({ id }) => id))).toEqual(CASES.map((_, id) => [id]));
  });
});

test('rows are deeply frozen, and hold no column that the schema does not name', async () => {
  const notes = defineSchema({
    version: 1,
    collections: { notes: { fields: { id: field.integer(), body: field.json<{ tags: string[] }>() } } },
  });
  const ddl = `CREATE TABLE notes (id int PRIMARY KEY, body json NOT NULL, secret text); INSERT INTO notes VALUES (1, '{"tags":\n["a"]}', 'hush')`;
  const { db, wire } = await openDevice(await startServer(notes, { ddl }));
  const { row } = await db.collection('notes').doc(1).get({ source: 'server' });
  expect(row).toStrictEqual({ id: 1, body: { tags: ['a'] } });
  expect([row, row!.body, row!.body.tags].map(Object.isFrozen)).toEqual([true, true, true]);
  expect(JSON.stringify(wire.exchanges)).not.toMatch(/hush|secret/);
});

test('a timestamp without a zone is taken as UTC', async () => {
  const events = defineSchema({
    version: 1,
    collections: { events: { fields: { id: field.integer(), at: field.timestamp() } } },
  });
  const server = await startServer(events, { ddl: 'CREATE TABLE events (id int PRIMARY KEY, at timestamp NOT NULL)' });
  const collection = (await openDevice(server)).db.collection('events');
  await (
    await collection.add({ id: 1, at: '2024-01-01T03:00:00.000001+03:00' })
  ).server;
  expect(await server.sql('SELECT at::text FROM events')).toEqual([{ at: '2024-01-01 00:00:00.000001' }]);
  const { rows } = await collection.query({ where: { at: { gt: '2024-01-01T00:00:00Z' } } }).get({ source: 'server' });
  expect(rows).toEqual([{ id: 1, at: '2024-01-01T00:00:00.000001Z' }]);
});
