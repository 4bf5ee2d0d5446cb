import { defineSchema, field } from 'landfall';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { startServer } from '../support/server';
import { caller, onTask, startOffice, writeOf } from './support';

const SQL = `x'); DROP TABLE tasks; --"\\' $1 $$ :name ? %_`;

test('a __proto__ key is plain data inside JSON, from one device to another', async () => {
  const server = await startOffice();
  const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}';
  const [mine, theirs] = [await openDevice(server), await openDevice(server)];
  await (
    await mine.db
      .collection('tasks')
      .doc('__proto__')
      .set({ project: 'p1', extra: JSON.parse(text) })
  ).server;
  const { row } = await theirs.db.collection('tasks').doc('__proto__').get({ source: 'server' });
  expect(JSON.stringify(row!.extra)).toBe(text);
  expect(({} as any).polluted).toBeUndefined();
});

test.each(['__proto__', 'constructor', 'toString', SQL])('%s is refused wherever a name belongs', async (name) => {
  const server = await startOffice({ mutators: {} });
  const ada = caller(server);
  const named = (value: unknown) => Object.fromEntries([[name, value]]);
  for (const options of [
    { collection: name },
    named({ polluted: 1 }),
    { where: named({ polluted: 1 }) },
    { where: { title: named('x') } },
    { where: { parent: named({}) } },
    { orderBy: name },
    { orderBy: [['title', name]] },
    { include: named(true) },
    { limit: name },
  ]) {
    expect((await ada.read({ collection: 'tasks', ...options })).error?.code, JSON.stringify(options)).toBe('invalid');
  }
  for (const operation of [
    onTask(name, 't1'),
    onTask('update', 't1', {}, { collection: name }),
    onTask('update', 't1', named({ polluted: 1 })),
    onTask('update', 't1', {}, { transforms: named({ polluted: 1 }) }),
    { type: 'mutate', name },
  ]) {
    expect((await ada.write(operation)).error?.code, JSON.stringify(operation)).toBe('invalid');
  }
  expect([({} as any).polluted, server.errors, (await server.sql('SELECT FROM tasks')).length]).toEqual([
    undefined,
    [],
    3,
  ]);
});

test("SQL stays text in a table's and a column's name, a key, a value, a filter and a user's id", async () => {
  const schema = defineSchema({
    version: 1,
    collections: { notes: { table: SQL, fields: { id: field.text(), body: field.text().column(SQL) } } },
  });
  const isOwn = ({ id }: { id: string }) => ({ body: id });
  const server = await startServer(schema, {
    authenticate: () => ({ id: SQL }),
    rules: { notes: { read: isOwn, write: isOwn } },
  });
  const notes = async () => (await openDevice(server, { user: { id: SQL } })).db.collection('notes');
  await (
    await (await notes()).doc(SQL).set({ body: SQL })
  ).server;
  const query = (await notes()).query({ where: { body: { contains: SQL, in: [SQL] } }, orderBy: 'body' });
  expect((await query.get({ source: 'server' })).rows).toEqual([{ id: SQL, body: SQL }]);
});

test("a forged cursor, or another user's, only leads to a comparison with what the rules allow", async () => {
  const server = await startOffice();
  const [own, bobs] = [(await caller(server).pull()).body.cursor, (await caller(server, 'bob').pull()).body.cursor];
  await server.sql("DELETE FROM tasks WHERE id = 'HIDDEN-t'");
  const ranges = [{ query: { collection: 'tasks' }, held: { through: null, digests: [[0]] } }];
  expect((await caller(server).pull({ cursor: own, ranges })).body.ranges).toEqual([]);
  const signature = own.split('.')[1];
  for (const cursor of [bobs, `3:3:.${signature}`, own.split('.')[0], `${own}x`, `${SQL}.${signature}`, '.', '']) {
    const { body, text } = await caller(server).pull({ cursor, ranges });
    expect(body.ranges).toMatchObject([
      {
        nodes: [
          {
            replace: [0],
            put: [
              [expect.anything(), {}],
              [expect.anything(), {}],
            ],
          },
        ],
      },
    ]);
    expect(text).not.toContain('HIDDEN');
  }
});

test("another user's write id and device id find nothing, and block nothing", async () => {
  const server = await startOffice();
  const [ada, bob] = [caller(server), caller(server, 'bob')];
  const bobs = writeOf(onTask('update', 'HIDDEN-t', { rank: 5 }));
  const { receipts } = (await bob.push(bobs)).body;
  expect((await ada.pull({ acknowledged: [bobs.id] })).body).toMatchObject({ receipts: [], touched: [] });

  const answer = await ada.push({ ...writeOf(onTask('update', 't1', { rank: 6 })), id: bobs.id });
  expect(answer.body.receipts).toMatchObject([{ rows: [['tasks', 't1', { rank: 6 }]] }]);
  expect(answer.text).not.toContain('HIDDEN');
  expect((await bob.push(bobs)).body.receipts).toEqual(receipts);
});
