import { addToDigest } from '@landfall/shared';
import { expect, test } from 'vitest';
import { openDevice } from '../support/device';
import { caller, isMine, memberRules, onTask, startOffice, writeOf } from './support';

test('a field is hidden by user and by row, in queries, receipts and conflicts', async () => {
  const server = await startOffice();
  const { rows } = await (await openDevice(server)).db.collection('tasks').query().get({ source: 'server' });
  expect(rows.map((row) => 'secret' in row)).toEqual([true, false]);

  const ada = caller(server);
  const written = await ada.write(onTask('update', 't2', { rank: 5 }));
  const conflicted = await ada.write(
    onTask('update', 't2', { title: 'x' }, { base: { title: 'old', secret: 'guess' } }),
  );
  expect(conflicted.conflict).toEqual({ operation: 0, theirs: written.rows[0][2], fields: ['title'] });
  expect(written.rows[0][2]).not.toHaveProperty('secret');
});

test('a replayed receipt loses a field that has been hidden since', async () => {
  const server = await startOffice();
  const write = writeOf(onTask('update', 't1', { rank: 5 }));
  expect((await caller(server).push(write)).text).toContain('spade');
  await server.sql("UPDATE tasks SET owner = 'bob'");
  const { text } = await caller(server).push(write);
  expect([text.includes('Dig'), text.includes('spade')]).toEqual([true, false]);
});

test('a hidden field cannot be written or guessed, and a set leaves it alone', async () => {
  const server = await startOffice();
  const ada = caller(server);
  const guess = async (secret: string) => (await ada.write(onTask('update', 't2', { secret }))).error;
  expect(await guess('wrong')).toMatchObject({ code: 'denied', fields: { secret: 'not writable' } });
  expect(await guess('HIDDEN seed')).toEqual(await guess('wrong'));
  const remove = (secret: string) => ada.write(onTask('delete', 't2', {}, { base: { title: 'old', secret } }));
  expect((await remove('HIDDEN seed')).conflict).toEqual((await remove('wrong')).conflict);

  const tasks = (await openDevice(server)).db.collection('tasks');
  await (
    await tasks.doc('t2').set({ project: 'p1', owner: 'bob', title: 'New' })
  ).server;
  expect(await server.sql("SELECT title, secret FROM tasks WHERE id = 't2'")).toEqual([
    { title: 'New', secret: 'HIDDEN seed' },
  ]);
});

test('a read-only field may be written back unchanged, and may depend on the row', async () => {
  const fields = { rank: { write: false }, title: { write: isMine } };
  const ada = caller(await startOffice({ rules: { tasks: { ...memberRules.tasks, fields } } }));
  const codeOf = async (operation: object) => (await ada.write(operation)).error?.code;
  expect(await codeOf(onTask('update', 't1', { rank: 9 }))).toBe('denied');
  expect(await codeOf(onTask('create', 't9', { project: 'p1', rank: 9 }))).toBe('denied');
  expect(await codeOf(onTask('update', 't2', { title: 'Mine' }))).toBe('denied');
  expect(await codeOf(onTask('update', 't1', { rank: 1, title: 'Mine' }))).toBeUndefined();
  expect(await codeOf(onTask('create', 't9', { project: 'p1' }))).toBeUndefined();
});

test('filters, orders, counts, hashes and digests are the same whatever is hidden', async () => {
  const server = await startOffice();
  const queries = [
    ...[null, 'HIDDEN seed', { ne: null }, { gt: 'A' }, { lt: 'I' }, { contains: 'seed' }, { notIn: ['zzz'] }].map(
      (secret) => ({
        collection: 'tasks',
        where: { secret },
      }),
    ),
    { collection: 'tasks', orderBy: 'secret' },
    { collection: 'tasks', orderBy: [['secret', 'desc']] },
    { collection: 'tasks', orderBy: 'secret', after: ['I', 't0'] },
    { collection: 'projects', where: { tasks: { some: { secret: { startsWith: 'HIDDEN' } } } } },
  ];
  const ranges = [
    ...queries.flatMap((query) => [1, 9].map((fetch) => ({ query, fetch, total: null }))),
    { query: { collection: 'tasks' }, held: { through: null, digests: [[0, 0, 0, 0]] } },
  ];
  const observe = async () => (await caller(server).pull({ ranges })).body.ranges;
  const first = await observe();
  expect(first.filter(({ error }: any) => error)).toEqual([]);
  for (const value of ["'zzz'", 'NULL']) {
    await server.sql(`UPDATE tasks SET secret = ${value} WHERE owner = 'bob'`);
    expect(await observe()).toEqual(first);
  }
  await server.sql("UPDATE tasks SET secret = 'fork' WHERE owner = 'ada'");
  expect(await observe()).not.toEqual(first);
});

test.each(['id', 'secret'])('a change to what is hidden brings no news to a range in order of %s', async (orderBy) => {
  const server = await startOffice();
  const query = { collection: 'tasks', orderBy };
  const { cursor, ranges } = (await caller(server).pull({ ranges: [{ query, fetch: 9 }] })).body;
  const digest = ranges[0].nodes[0].put.reduce((sum: number, [hash]: [number]) => addToDigest(sum, hash), 0);
  await server.sql(`UPDATE tasks SET secret = 'HIDDEN too' WHERE owner = 'bob'; DELETE FROM tasks WHERE id = 'HIDDEN-t';
    INSERT INTO members VALUES ('p1', 'eve')`);
  const { body } = await caller(server).pull({
    cursor,
    ranges: [{ query, held: { through: null, digests: [[digest]] }, total: 2 }],
  });
  expect([body.ranges, body.accessChanged]).toEqual([[], undefined]);
});
