import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import Fastify from 'fastify';
import type * as shared from 'landfall';
import type * as client from 'landfall/client';
import type * as server from 'landfall/server';
import { expect, onTestFinished, vi } from 'vitest';
import { DATABASE } from '../devices/support';
import { ddl, listsWithItems, MILK, mutators, schema } from '../formats/app';
import { dumpDatabase } from '../formats/dump';
import { isSynced, record, userNamed, when, Wire } from '../support/device';
import { freshDatabase } from '../support/postgres';
import { openRules } from '../support/server';

/** The public entries of one copy of the package. The schema and the mutators always come from the source's. */
export type Copy = typeof shared & typeof client & typeof server;

/** A server of this copy, an empty device, and a way to open tabs of any copy on it. */
export async function setUp({ syncServer }: Copy) {
  const { sql, sequelize } = await freshDatabase();
  await sql(ddl);
  const app = Fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  const authenticate = () => ({ id: 'ada' });
  await app.register(syncServer, { sequelize, schema, mutators, authenticate, rules: openRules(schema) });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const indexedDB = new IDBFactory();
  vi.stubGlobal('indexedDB', indexedDB);
  onTestFinished(() => void vi.unstubAllGlobals());
  const wire = new Wire();
  async function openTab({ openClient }: Copy) {
    const db = await openClient({ schema, mutators, url, http: wire.http, user: userNamed('ada') });
    onTestFinished(() => db.close());
    return db;
  }
  return { sql, indexedDB, wire, openTab };
}

/**
 * Uses relations, writes, a mutator, a conflict, two tabs and a reload. The tab that is opened last leads, and is of
 * the copy `leader`. It gives what the app saw, and all that was stored, sent to the server and posted between tabs.
 */
export async function runScenario(copy: Copy, leader = copy) {
  const { sql, indexedDB, wire, openTab } = await setUp(copy);
  const posting = vi.spyOn(BroadcastChannel.prototype, 'postMessage');
  const seen: unknown[] = [];

  const db = await openTab(copy);
  const [lists, items] = [db.collection('lists'), db.collection('items')];
  await db.keep(items.query());
  const other = await openTab(leader);
  const view = record(lists.query(listsWithItems).watch());
  seen.push(await view.until(isSynced));
  const garden = await lists.add({ title: 'Garden' });
  seen.push(await garden.server);
  await (
    await db.mutate.addItem({ listId: garden.ref.id, text: 'Seeds' })
  ).server;
  seen.push(await view.until((snapshot) => isSynced(snapshot) && snapshot.rows.length === 3));

  const base = (await items.doc(MILK).get()).row!;
  await sql(`UPDATE items SET text = 'Oat milk' WHERE id = '${MILK}'`);
  await when(items.doc(MILK).watch(), ({ row }) => row?.text === 'Oat milk');
  const refused = await items.doc(MILK).update({ text: 'Whole milk' }, { base });
  await expect(refused.server).rejects.toBeInstanceOf(copy.LandfallError);
  seen.push(await when(other.problems$, ({ length }) => length));

  await other.close();
  db.pause();
  const party = await lists.add({ title: 'Party' });
  await db.batch((batch) => {
    batch.set(items.doc(), { listId: party.ref.id, text: 'Candles' });
    batch.update(items.doc(MILK), { count: copy.increment(1) });
  });
  await db.mutate.addItem({ listId: party.ref.id, text: 'Cake' });
  await db.close();
  const { stores } = await dumpDatabase(indexedDB, DATABASE);

  const reloaded = await openTab(copy);
  await reloaded.flush();
  const [problem] = await when(reloaded.problems$);
  seen.push(await (await problem!.resolve('mine')).server);
  seen.push((await reloaded.collection('lists').query(listsWithItems).get({ source: 'server' })).rows);
  await reloaded.close();

  const posted = posting.mock.calls.map(([message]) => message);
  posting.mockRestore();
  return { seen, stores, posted, exchanges: wire.exchanges };
}
