import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parsePullResponse, parsePushResponse } from '@landfall/shared';
import { IDBFactory } from 'fake-indexeddb';
import { describe, expect, test } from 'vitest';
import { MIGRATIONS } from '../../packages/server/src/database/migrations';
import { openDevice, when } from '../support/device';
import { startServer, type TestServer } from '../support/server';
import { ddl, listsWithItems, mutators, schema } from './app';
import { restoreDatabase } from './dump';
import { recordFixtures } from './record';

const { RECORD_FORMAT } = process.env;
if (RECORD_FORMAT)
  test(`records format ${RECORD_FORMAT}`, () => recordFixtures(new URL(`${RECORD_FORMAT}/`, import.meta.url)));

const fixture = (name: string) => JSON.parse(readFileSync(new URL(`1/${name}.json`, import.meta.url), 'utf8'));

async function post({ app }: TestServer, route: string, payload: object) {
  const response = await app.inject({
    method: 'POST',
    url: `/sync/${route}`,
    headers: { authorization: 'Bearer ada' },
    payload,
  });
  expect(response.statusCode, response.body).toBe(200);
  return response.json();
}

/** A server with the tables as they were when the device was recorded. */
async function recordedServer() {
  const server = await startServer(schema, { ddl, mutators });
  await server.sql(`TRUNCATE lists, items; SELECT setval('lists_id_seq', 3)`);
  for (const [table, rows] of Object.entries<object[]>(fixture('server'))) {
    const columns = Object.keys(rows[0]!)
      .filter((name) => name !== 'xid')
      .map((name) => `"${name}"`);
    await server.sql(
      `INSERT INTO ${table} (${columns}) SELECT ${columns} FROM json_populate_recordset(null::${table}, $1)`,
      [JSON.stringify(rows)],
    );
  }
  return server;
}

describe('format 1', () => {
  test("today's server gives the recorded answers to the recorded requests", async () => {
    const server = await startServer(schema, { ddl, mutators });
    const cursors = new Map<string, string>();
    for (const { sql, route, request, response } of fixture('conversation')) {
      if (sql) {
        await server.sql(sql);
        continue;
      }
      const withLiveCursors = JSON.parse(JSON.stringify(request), (key, value) =>
        key === 'cursor' && value ? cursors.get(value) : value,
      );
      const actual = await post(server, route, withLiveCursors);
      const { time, cursor, epoch, ...lasting } = response;
      expect(actual).toMatchObject(lasting);
      cursors.set(cursor, actual.cursor);
    }
    expect(cursors.size).toBeGreaterThan(3);
  });

  test("today's client accepts the recorded answers", () => {
    const exchanges = fixture('conversation').filter(({ route }: any) => route);
    for (const { route, response } of exchanges)
      expect((route === 'push' ? parsePushResponse : parsePullResponse)(response)).toEqual(response);
    expect(new Set(exchanges.map(({ route }: any) => route))).toEqual(new Set(['push', 'pull']));
  });

  test("today's server answers repeats from the recorded receipts", async () => {
    const server = await recordedServer();
    for (const { request, response } of fixture('conversation').filter(({ route }: any) => route === 'push')) {
      expect(await post(server, 'push', request)).toMatchObject({ receipts: response.receipts, replayed: true });
    }
    expect(await server.counter('writes_committed_total')).toBe(0);
  });

  test("today's client opens the recorded database whole, and syncs it", async () => {
    const { database, temporaryKey, writeIds } = fixture('device');
    const indexedDB = new IDBFactory();
    await restoreDatabase(indexedDB, database);
    const server = await recordedServer();
    const device = await openDevice(server, { mutators, platform: { indexedDB } });
    const { db } = device;
    db.pause();

    const summary = async (source: 'cache' | 'server') => {
      const { rows, complete } = await db.collection('lists').query(listsWithItems).get({ source });
      return {
        complete,
        lists: rows.map(({ title, budget, items }) => [
          title,
          budget,
          ...items.map(({ count, text }) => `${count} ${text}`),
        ]),
      };
    };
    const expected = (garden: string) => ({
      complete: true,
      lists: [
        ['Food', '20.75', '3 Oat milk'],
        [garden, '5', '1 Seeds'],
        ['Party', '0', '1 Cake', '1 Candles'],
      ],
    });
    expect(await summary('cache')).toEqual(expected('Garden'));
    expect(await db.collection('items').query().get()).toMatchObject({ complete: true, rows: { length: 4 } });
    expect(db.collection('lists').doc(temporaryKey).id).toBe(3);
    expect(await (await db.write(writeIds[0])).server).toMatchObject({ id: 3, title: 'Garden' });
    expect(await when(db.outbox$)).toHaveLength(4);
    const [problem] = await when(db.problems$);
    expect(problem!.conflict).toMatchObject({
      base: { text: 'Milk' },
      mine: { text: 'Whole milk' },
      theirs: { text: 'Oat milk' },
    });

    db.resume();
    await db.flush();
    expect(await summary('server')).toEqual(expected('Gardening'));
    expect(await (await problem!.resolve('mine')).server).toMatchObject({ text: 'Whole milk', count: 3 });
  });

  test('the first migration of the server never changes', () => {
    expect(createHash('sha256').update(MIGRATIONS[0]!).digest('hex')).toBe(
      'eb65a50572a842eb6ce25196b1c3b67a105880cf39bd34ccb3bce56ac2c6b6cd',
    );
  });
});
