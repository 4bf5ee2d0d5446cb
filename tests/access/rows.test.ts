import { expect, test } from 'vitest';
import { openDevice, userNamed } from '../support/device';
import { startServer } from '../support/server';
import { caller, isMine, memberRules, office, onTask, startOffice, writeOf } from './support';

const ids = ({ rows }: { rows: readonly { id: string }[] }) => rows.map(({ id }) => id);

test('a row rule across relations applies to the root, includes, relation filters, orders and counts', async () => {
  const server = await startOffice({ rules: { ...memberRules, projects: { read: true } } });
  await server.sql(`UPDATE projects SET id = 'p2', name = 'Attic' WHERE team = 2;
    UPDATE tasks SET project = 'p2' WHERE rank = 3; UPDATE members SET project = 'p2' WHERE project <> 'p1'`);
  const { db, wire } = await openDevice(server);
  const get = (name: any, options: any): Promise<any> => db.collection(name).query(options).get({ source: 'server' });

  expect(await get('tasks', { count: true, orderBy: 'parent.name' })).toMatchObject({
    rows: [{ id: 't1' }, { id: 't2' }],
    total: 2,
  });
  expect((await get('projects', { include: { tasks: true } })).rows.map((row: any) => row.tasks.length)).toEqual([
    2, 0,
  ]);
  expect(ids(await get('projects', { where: { tasks: { some: {} } } }))).toEqual(['p1']);
  expect(ids(await get('projects', { where: { tasks: { none: { rank: 3 } } } }))).toEqual(['p1', 'p2']);
  expect(await get('projects', { where: { tasks: { every: { rank: 9 } } }, count: true })).toMatchObject({
    rows: [{ id: 'p2' }],
    total: 1,
  });
  expect(JSON.stringify(wire.exchanges)).not.toContain('HIDDEN');

  const bob = await openDevice(server, { user: userNamed('bob') });
  expect(ids(await bob.db.collection('tasks').query().get({ source: 'server' }))).toContain('HIDDEN-t');
});

test('what no rule allows is denied, and create, update and delete override write', async () => {
  const ada = caller(
    await startOffice({ rules: { tasks: { read: true, write: true, delete: false }, members: { read: true } } }),
  );
  expect(await ada.read({ collection: 'projects' })).toEqual({ index: 0, through: null, total: 0 });
  expect((await ada.write({ type: 'create', collection: 'members', key: ['p1', 'eve'], data: {} })).error.code).toBe(
    'denied',
  );
  expect((await ada.write(onTask('update', 't1', { rank: 5 }))).error).toBeUndefined();
  expect((await ada.write(onTask('delete', 't1'))).error.code).toBe('denied');
});

test('a write is checked against the row before and after', async () => {
  const server = await startOffice({ rules: { tasks: { read: true, write: isMine } } });
  const before = await server.sql('SELECT * FROM tasks ORDER BY id');
  for (const operation of [
    onTask('update', 't2', { owner: 'ada' }),
    onTask('update', 't1', { owner: 'bob' }),
    onTask('create', 't9', { project: 'p1', owner: 'bob' }),
    onTask('set', 't2', { project: 'p1', owner: 'ada' }),
    onTask('delete', 't2'),
  ]) {
    expect((await caller(server).write(onTask('update', 't1', { rank: 7 }), operation)).error.code).toBe('denied');
  }
  expect(await server.sql('SELECT * FROM tasks ORDER BY id')).toEqual(before);
});

test('a refusal reads the same for a hidden row as for a missing one, as far as unique keys allow', async () => {
  const server = await startOffice();
  await server.sql('ALTER TABLE tasks ADD FOREIGN KEY (project) REFERENCES projects');
  const outcome = async (make: (key: string) => object, key: string) =>
    JSON.stringify({ ...(await caller(server).write(make(key))), id: 0 }).replaceAll(key, 'KEY');
  const base = { base: { title: 'old' } };
  for (const make of [
    (key: string) => onTask('update', key, { title: 'x' }),
    (key: string) => onTask('update', key, { title: 'x' }, base),
    (key: string) => onTask('merge', key, { title: 'x' }, base),
    (key: string) => onTask('delete', key),
    (key: string) => onTask('delete', key, {}, base),
  ]) {
    expect(await outcome(make, 'HIDDEN-t')).toBe(await outcome(make, 'absent'));
  }
  for (const make of [
    (project: string) => onTask('create', 't9', { project }),
    (project: string) => onTask('update', 't1', { project }),
  ])
    expect(await outcome(make, 'HIDDEN-p')).toBe(await outcome(make, 'absent'));

  const taken = await outcome((key) => onTask('set', key, { project: 'p1' }), 'HIDDEN-t');
  expect(taken).toContain('already-exists');
  expect(taken).not.toContain('HIDDEN');
  expect(await server.sql("SELECT title FROM tasks WHERE id = 'HIDDEN-t'")).toEqual([{ title: 'HIDDEN title' }]);
});

test.each([
  ['a membership', memberRules, "DELETE FROM members WHERE person = 'ada'"],
  ["the row's own values", { tasks: { read: isMine, write: isMine } }, "UPDATE tasks SET owner = 'bob'"],
])('receipts and conflict details lose a row that %s has hidden since', async (_, rules, revoke) => {
  const server = await startOffice({ rules });
  const ada = caller(server);
  const writes = [
    writeOf(onTask('update', 't1', { rank: 5 })),
    writeOf(onTask('update', 't1', { title: 'x' }, { base: { title: 'old' } })),
  ];
  const row = { secret: 'spade' };
  expect((await ada.push(...writes)).body.receipts).toMatchObject([
    { rows: [['tasks', 't1', row]] },
    { conflict: { theirs: row } },
  ]);

  await server.sql(revoke);
  for (const { body, text } of [await ada.push(...writes), await ada.pull()]) {
    expect(body.receipts).toHaveLength(2);
    expect(text).not.toMatch(/spade|Dig/);
  }
});

test('a replayed receipt keeps the row of a write, even if that has been deleted since', async () => {
  const server = await startOffice({ rules: { tasks: { read: isMine, write: isMine } } });
  const write = writeOf(onTask('update', 't1', { rank: 5 }));
  const { receipts } = (await caller(server).push(write)).body;
  await server.sql('DELETE FROM tasks');
  expect((await caller(server).push(write)).body.receipts).toEqual(receipts);
});

test.each([null, undefined])('a user whose team is %s matches no row, not those without a team', async (team) => {
  const server = await startOffice({
    authenticate: () => ({ id: 'ada' }),
    rules: { tasks: { read: () => ({ extra: team }) } },
  });
  expect((await caller(server).read({ collection: 'tasks' })).total).toBe(0);
  expect(String(server.errors[0])).toContain('tasks.extra');
});

test('a rule may list more values than a device may', async () => {
  const many = ['t1', ...Array.from({ length: 10_000 }, (_, i) => `other${i}`)];
  const server = await startOffice({ rules: { tasks: { read: () => ({ id: { in: many } }) } } });
  expect((await caller(server).read({ collection: 'tasks' })).total).toBe(1);
});

test('a read rule that throws fails its own queries, and does not pass for lost access', async () => {
  let isBroken = false;
  const read = async () => (isBroken ? Promise.reject(new Error('directory is down')) : true);
  const { db } = await openDevice(await startOffice({ rules: { tasks: { read }, projects: { read: true } } }));
  const tasks = db.collection('tasks').query();
  await tasks.get({ source: 'server' });
  db.pause();
  isBroken = true;
  db.resume();
  expect((await db.collection('projects').query().get({ source: 'server' })).rows).toHaveLength(2);
  expect((await tasks.get({ source: 'cache' })).rows).toHaveLength(3);
});

test.each([
  [{ task: { read: true } }, /task/],
  [{ tasks: { reed: true } }, /rules.tasks has no rule "reed"/],
  [{ tasks: { read: { owner: 'ada' } } }, /must be true, false or a function/],
  [{ tasks: { fields: () => ({}) } }, /fields must be an object/],
  [{ tasks: { fields: { secrets: { read: false } } } }, /names no field/],
  [{ tasks: { fields: { secret: false } } }, /must be an object/],
  [{ tasks: { fields: { id: { read: false } } } }, /part of the key/],
])('the plugin refuses to start with the rules %j', async (rules: any, message) => {
  await expect(startServer(office, { rules })).rejects.toThrow(message);
});
