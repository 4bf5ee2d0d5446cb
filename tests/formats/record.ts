import { writeFile } from 'node:fs/promises';
import { increment } from 'landfall';
import { DATABASE } from '../devices/support';
import { openDevice, when } from '../support/device';
import { startServer } from '../support/server';
import { ddl, listsWithItems, MILK, mutators, NAILS, schema } from './app';
import { dumpDatabase } from './dump';

/** Records the fixtures of a new format into `folder`. Those of a released format are never recorded again. */
export async function recordFixtures(folder: URL) {
  const server = await startServer(schema, { ddl, mutators });
  const { db, wire, indexedDB } = await openDevice(server, { mutators });
  const [lists, items] = [db.collection('lists'), db.collection('items')];
  // The conversation is kept in strict turns, so that it can be replayed: pulls are neither held nor sent beside a push.
  const conversation: ({ sql: string } | { route: string; request: unknown; response: unknown })[] = [];
  let mayPull = true;
  let turn: Promise<unknown> = Promise.resolve();
  wire.tamper = ({ route, request }, send) => {
    if (request.waitMs || (route === 'pull' && !mayPull)) return new Promise(() => {});
    const answer = turn
      .then(send)
      .then((response) => (conversation.push({ route, request, response: JSON.parse(response.data) }), response));
    turn = answer.catch(() => {});
    return answer;
  };
  const sync = () => lists.query(listsWithItems).get({ source: 'server' });
  const change = async (sql: string) => {
    await server.sql(sql);
    conversation.push({ sql });
  };

  await db.keep(items.query());
  await sync();
  const created = await lists.add({ title: 'Garden' });
  const temporaryKey = created.ref.id;
  await created.server;
  const mutated = await db.mutate.addItem({ listId: temporaryKey, text: 'Seeds' });
  await mutated.server;
  await sync();
  await change(`UPDATE items SET text = 'Oat milk' WHERE id = '${MILK}'; DELETE FROM items WHERE id = '${NAILS}'`);
  await (await items.doc(MILK).update({ text: 'Whole milk' })).server.catch(() => {});
  await sync();
  // These two stay unconfirmed: the first as it was stored, and the second by its preview.
  mayPull = false;
  await (
    await lists.doc(1).update({ budget: increment('0.25') })
  ).server;
  await change(`UPDATE lists SET title = 'Gardening' WHERE id = 3`);
  await (
    await lists.doc(3).update({ budget: increment(5) })
  ).server;

  db.pause();
  const waiting = await lists.add({ title: 'Party' });
  await db.batch((batch) => {
    batch.set(items.doc(), { listId: waiting.ref.id, text: 'Candles' });
    batch.update(items.doc(MILK), { count: increment(1) });
  });
  await db.mutate.addItem({ listId: waiting.ref.id, text: 'Cake' });
  await lists.doc(1).update({ title: 'Food' });
  await when(db.problems$, ({ length }) => length);
  await db.close();

  const tables = ['lists', 'items', 'landfall.receipts', 'landfall.real_keys'];
  const rows = await Promise.all(
    tables.map(async (table) => (await server.sql(`SELECT json_agg(t) AS rows FROM ${table} t`))[0].rows),
  );
  const fixtures = {
    'conversation.json': conversation,
    'device.json': {
      temporaryKey,
      writeIds: [created.id, mutated.id],
      database: await dumpDatabase(indexedDB, DATABASE),
    },
    'server.json': Object.fromEntries(tables.map((table, i) => [table, rows[i]])),
  };
  for (const [name, value] of Object.entries(fixtures))
    await writeFile(new URL(name, folder), `${JSON.stringify(value, null, 1)}\n`);
}
