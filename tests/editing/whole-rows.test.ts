import { defineSchema, field, serverTimestamp } from 'landfall';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { dumpDatabase } from '../formats/dump';
import { DATABASE } from '../devices/support';
import { isSynced, openDevice, when } from '../support/device';
import { startServer } from '../support/server';
import { committed, problemsOf, push, refused, watched, wireWrite } from '../writes/support';
import { openNotebook } from './support';

const DUE_LATER = `SELECT title, "dueAt" > now() + '29 days' AND "dueOn" > current_date + 28 AS later FROM notes WHERE id = 3`;

test('only the changed field travels, and included rows are ignored', async () => {
  const { device, note, shown } = await openNotebook();
  await committed(note.update({ ...shown(), title: 'B' }));
  const [{ data, base }] = device.wire.of('push').at(-1)!.request.writes[0].operations;
  expect([data, base]).toEqual([{ title: 'B' }, { title: 'A' }]);
  await committed(note.set(structuredClone({ ...shown(), title: 'C' })));
  await expect(note.update({ comments: [{ text: 'new' }] } as never)).rejects.toThrow('it is a relation');
});

test.each([
  ['while it waits', false, false],
  ['after it has synced', true, false],
  ['with a base, after it has synced', true, true],
])("a new row that is saved whole %s keeps the database's defaults", async (_, syncs, hasBase) => {
  const { server, device, db, notes, list } = await openNotebook();
  await device.goOffline();
  const { ref } = await notes.add({ title: 'New' });
  const row = (await ref.get({ source: 'cache' })).row!;
  if (syncs) await device.goOnline().then(() => list.until(isSynced));
  for (const title of ['Once', 'Twice']) await ref.update({ ...row, title }, hasBase ? { base: row } : {});
  await device.goOnline();
  await db.flush();
  expect(await problemsOf(db)).toEqual([]);
  expect(await server.sql(DUE_LATER)).toEqual([{ title: 'Twice', later: true }]);
});

test('a value that is typed is written, though a preview once guessed it', async () => {
  const { notes, list } = await openNotebook();
  const { ref, server } = await notes.add({ title: 'New' });
  const { dueOn } = (await ref.get({ source: 'cache' })).row!;
  const row = await server;
  await list.until(isSynced);
  expect(row.dueOn).not.toBe(dueOn);
  expect(await committed(ref.update({ ...row, dueOn }))).toMatchObject({ dueOn });
});

test.each([{}, { hasBase: true }])('one copy of a row is saved again and again with %j', async ({ hasBase }) => {
  const { server, note, shown } = await openNotebook();
  const row = shown();
  for (const stars of [1, 2, 0, 3])
    expect(await committed(note.update({ ...row, stars }, hasBase ? { base: row } : {}))).toMatchObject({
      stars,
      double: 2 * stars,
    });
  expect(await server.sql('SELECT * FROM updates WHERE touched')).toEqual([]);
  expect(await refused(note.update({ double: 1 }))).toMatchObject({ code: 'invalid' });
});

test("an estimate of the server's time is not saved over the real one", async () => {
  const { device, note, shown, stored } = await openNotebook();
  await device.goOffline();
  const write = await note.update({ dueAt: serverTimestamp() });
  const row = shown();
  await device.goOnline();
  const { dueAt } = await write.server;
  expect(await committed(note.update({ ...row, title: 'B' }))).toMatchObject({ dueAt });
  expect((await stored()).title).toBe('B');
});

test.each(['other writes', 'a restart', 'a copy of the base'])(
  'a form takes back its own save after %s',
  async (between) => {
    const { device, db, note, shown, stored } = await openNotebook({}, { cache: { maxBytes: 300_000 } });
    const base = shown();
    await committed(note.update({ ...base, title: 'B' }, { base }));
    if (between === 'a restart') await device.restart();
    if (between === 'other writes') {
      const comments = db.collection('comments');
      for (let i = 0; i < 3; i++)
        await committed(
          db.batch((b) => Array.from({ length: 200 }, () => b.create(comments.doc(), { note: 2, text: '' }))),
        );
    }
    await committed(
      device.db
        .collection('notes')
        .doc(1)
        .update({ ...base }, { base: structuredClone(base) }),
    );
    expect((await stored()).title).toBe('A');
  },
);

test('a form leaves alone what was changed elsewhere: by SQL, in this tab, in another, or since its own save', async () => {
  const { device, note, list, shown, stored, change } = await openNotebook();
  const tab = await device.openTab();
  const base = shown();
  await committed(note.update({ ...base, title: 'B' }, { base }));
  await committed(note.update({ state: 'done' }));
  await committed(
    tab
      .collection('notes')
      .doc(1)
      .update({ ...base, tags: ['x'] }, { base }),
  );
  expect((await stored()).title).toBe('B');
  await change(`title = 'C', body = 'theirs'`);
  await list.until(({ rows }) => rows[0]!.title === 'C');
  await committed(note.update({ ...base, title: 'B', stars: 1 }, { base }));
  expect(await stored()).toMatchObject({ title: 'C', body: 'theirs', state: 'done', tags: ['x'], stars: 1 });
  expect(await refused(note.update({ ...base, stars: 1 }, { base }))).toMatchObject({ code: 'conflict' });
});

test('a form saves a value again that was refused, or that was set back meanwhile', async () => {
  const { server, db, note, list, shown, stored, change } = await openNotebook();
  const base = shown();
  await server.sql(`ALTER TABLE notes ADD CHECK (stars < 5)`);
  await refused(note.update({ ...base, title: 'B', stars: 9 }, { base }));
  await (await problemsOf(db))[0]!.dismiss();
  await committed(note.update({ ...base, title: 'B', stars: 4 }, { base }));
  await change(`title = 'A'`);
  await list.until(({ rows }) => rows[0]!.title === 'A');
  await committed(note.update({ title: 'B' }, { base: { ...base } }));
  expect(await stored()).toMatchObject({ title: 'B', stars: 4 });
});

test('what the database already holds is no reason to refuse, but the same value is when it is written', async () => {
  const deep = JSON.stringify(Array.from({ length: 200 }).reduce((value) => [value], 1));
  const limits = { rowBytes: 5000 };
  const { notes, note, list, shown, stored, change } = await openNotebook({ limits }, { limits });
  await change(`state = 'archived', meta = '${deep}', body = repeat('x', 9000), tags = '{NULL}'`);
  await list.until(({ rows }) => rows[0]!.body.length === 9000);
  await committed(note.update({ ...shown(), title: 'Longer' }));
  await committed(note.set({ ...shown(), title: 'Longer still' }, { base: shown() }));
  expect(await stored()).toMatchObject({ title: 'Longer still', state: 'archived' });
  const other = list.last.rows[1]!;
  await expect(notes.doc(2).update({ ...other, state: shown().state })).rejects.toMatchObject({
    fields: { state: expect.any(String) },
  });
  await expect(notes.doc(2).update({ ...other, body: shown().body })).rejects.toMatchObject({ code: 'too-large' });
});

test("a validator's old complaints do not stop a save, and its new ones do", async () => {
  const validate = v.pipe(
    v.looseObject({ name: v.pipe(v.string(), v.minLength(3, 'too short')), low: v.number(), high: v.number() }),
    v.forward(
      v.check(({ low, high }) => low <= high, 'below low'),
      ['high'],
    ),
  );
  const fields = { id: field.integer(), name: field.text(), low: field.integer(), high: field.integer() };
  const server = await startServer(defineSchema({ version: 1, collections: { spans: { fields, validate } } }));
  await server.sql(`INSERT INTO spans VALUES (1, 'x', 1, 5)`);
  const spans = (await openDevice(server)).db.collection('spans');
  const [row] = (await watched(spans.query())).last.rows;
  await committed(spans.doc(1).update({ ...row, low: 2 }));
  for (const [data, fields] of [
    [{ name: 'y' }, { name: 'too short' }],
    [{ low: 6 }, { high: 'below low' }],
  ] as const) {
    expect(
      (
        await spans
          .doc(1)
          .update(data)
          .catch((error) => error)
      ).fields,
    ).toEqual(fields);
    const { receipts } = await push(server, [wireWrite({ type: 'update', collection: 'spans', key: 1, data })]);
    expect(receipts[0].error.fields).toEqual(fields);
  }
});

test.each([
  ['overwrite', 'mine'],
  ['merge', 'theirs'],
] as const)('under %s, a field that equals its base ends as %s', async (conflicts, name) => {
  const fields = { id: field.integer(), name: field.text() };
  const server = await startServer(defineSchema({ version: 1, collections: { people: { fields, conflicts } } }));
  await server.sql(`INSERT INTO people VALUES (1, 'theirs')`);
  const base = { id: 1, name: 'mine' };
  const { db } = await openDevice(server);
  expect(await committed(db.collection('people').doc(1).update(base, { base }))).toMatchObject({ name });
});

test('a whole row as release 1 sends it writes no guess and no unchanged field', async () => {
  const { server } = await openNotebook();
  const guess = { dueAt: new Date().toISOString(), dueOn: '2020-01-01', title: 'New' };
  const key = -(2 ** 41);
  const add = wireWrite({ type: 'create', collection: 'notes', key, data: { title: 'New' } });
  const save = wireWrite({ type: 'update', collection: 'notes', key, data: guess, base: guess, baseWrites: [add.id] });
  await push(server, [add, save]);
  expect(await server.sql(DUE_LATER)).toEqual([{ title: 'New', later: true }]);
  expect(await server.sql('SELECT * FROM updates')).toEqual([]);
});

test('a row that was deleted under a form comes back whole', async () => {
  const { server, device, db, note, shown } = await openNotebook();
  await device.goOffline();
  await note.set({ ...shown(), title: 'B' }, { base: shown() });
  await server.sql('DELETE FROM notes WHERE id = 1');
  await device.goOnline();
  const [problem] = await when(db.problems$, ({ length }) => length);
  expect(await (await problem!.resolve('mine')).server).toMatchObject({ title: 'B', body: 'one two three four five' });
});

test('a form does not take back a lone field that was saved from the same row', async () => {
  const { note, shown, stored } = await openNotebook();
  const base = shown();
  await note.update({ state: 'done' }, { base });
  await committed(note.update({ ...base, title: 'B' }, { base }));
  expect(await stored()).toMatchObject({ title: 'B', state: 'done' });
});

test('a form does not save again what a colleague has set back, and a new form starts afresh', async () => {
  const { note, list, shown, stored, change, server } = await openNotebook();
  await server.sql('DROP TRIGGER touch ON notes');
  const setState = async (state: string) => {
    await change(`state = '${state}'`);
    await list.until(({ rows }) => rows[0]!.state === state);
  };
  const first = shown();
  await committed(note.update({ ...first, state: 'done' }, { base: first }));
  await setState('open');
  const second = shown();
  expect(await committed(note.update({ ...first, state: 'done' }, { base: first }))).toMatchObject({ state: 'open' });
  await setState('done');
  await committed(note.update({ ...second, title: 'B' }, { base: second }));
  expect(await stored()).toMatchObject({ title: 'B', state: 'done' });
});

test.each([false, true])('each of two editors keeps its own saves, with coalesce: %s', async (coalesce) => {
  const { device, db, note, shown, stored } = await openNotebook();
  const base = shown();
  await device.goOffline();
  await note.update({ ...base, title: 'B', stars: 1 }, { base, coalesce });
  await note.update({ body: 'elsewhere' }, { coalesce });
  await note.update({ ...shown(), stars: 2 }, { base: shown(), coalesce });
  await note.update({ ...base, stars: 1 }, { base, coalesce });
  await device.goOnline();
  await db.flush();
  expect(await stored()).toMatchObject({ title: 'A', body: 'elsewhere', stars: 2 });
});

test('a form goes on after its conflict is resolved, after a reset, and deletes after a restart', async () => {
  const { device, db, note, shown, stored, change } = await openNotebook();
  const base = shown();
  await change(`title = 'Theirs'`);
  await refused(note.update({ ...base, title: 'B' }, { base }));
  await committed((await problemsOf(db))[0]!.resolve('mine'));
  await committed(note.set({ ...base, body: undefined }, { base }));
  expect(await stored()).toMatchObject({ title: 'A', body: '' });
  const again = (await device.restart()).collection('notes').doc(1);
  expect(await committed(again.set(base, { base }))).toMatchObject({ body: base.body });
  await committed((await device.restart()).collection('notes').doc(1).delete({ base }));
});

test('a `set` with no base leaves out the guesses too', async () => {
  const { server, device, db, notes } = await openNotebook();
  await device.goOffline();
  const { ref } = await notes.add({ title: 'New' });
  await ref.set({ ...(await ref.get({ source: 'cache' })).row!, title: 'Set' });
  await device.goOnline();
  await db.flush();
  expect(await server.sql(DUE_LATER)).toEqual([{ title: 'Set', later: true }]);
});

test('two forms in one tab keep apart if each freezes a base of its own', async () => {
  const { note, shown, stored } = await openNotebook();
  const [first, second] = [Object.freeze({ ...shown() }), Object.freeze({ ...shown() })];
  await committed(note.update({ ...first, state: 'done' }, { base: first }));
  await committed(note.update({ ...second, title: 'B' }, { base: second }));
  expect(await stored()).toMatchObject({ title: 'B', state: 'done' });
});

test('what a form has saved leaves the device with the access to its row', async () => {
  let id = 1;
  const rules = { notes: { read: () => ({ id }), write: true }, comments: { read: true } } as const;
  const { device, note, list, shown } = await openNotebook({ rules });
  const storage = async () => JSON.stringify(await dumpDatabase(device.indexedDB, DATABASE));
  await committed(note.update({ ...shown(), title: 'Marked' }, { base: shown() }));
  await list.until(isSynced);
  expect(await storage()).toContain('"saves"');
  await device.goOffline();
  id = 2;
  await device.goOnline();
  await expect.poll(storage).not.toContain('Marked');
});
