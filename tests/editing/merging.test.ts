import { expect, test } from 'vitest';
import { lost, when } from '../support/device';
import { committed, problemsOf, refused } from '../writes/support';
import { openNotebook } from './support';

test.each([false, true])('a run of edits merges with plain SQL, with coalesce: %s', async (coalesce) => {
  const { device, db, note, change, stored } = await openNotebook();
  await device.goOffline();
  for (const word of ['s', 'si', 'six']) await note.update({ body: `one two three four five ${word}` }, { coalesce });
  for (const b of [1, 2]) await note.update({ meta: { size: { b } } }, { coalesce });
  await change(`body = 'ONE two four five', meta = '{"size":{"a":1}}'`);
  await device.goOnline();
  await db.flush();
  expect(await stored()).toMatchObject({ body: 'ONE two four five six', meta: { size: { a: 1, b: 2 } } });
});

test('a waiting edit shows merged with one that has arrived, and typing goes on from there', async () => {
  const { device, db, note, list, change, stored } = await openNotebook();
  device.wire.tamper = ({ route }, send) => (route === 'push' ? Promise.reject(lost()) : send());
  await note.update({ body: 'one two three four five six' }, { coalesce: true });
  await change(`body = 'zero one two three four five'`);
  await list.until(({ rows }) => rows[0]!.body === 'zero one two three four five six');
  await note.update({ body: 'nil one two three four five six' }, { coalesce: true });
  device.wire.tamper = (_, send) => send();
  db.resume();
  await db.flush();
  expect((await stored()).body).toBe('nil one two three four five six');
});

test('a form that keeps its first base loses no word of theirs and doubles none of its own', async () => {
  const { note, shown, change } = await openNotebook();
  const base = shown();
  const save = async (end: string) => (await committed(note.update({ body: base.body + end }, { base }))).body;
  await save(' six');
  await change(`body = 'zero ' || body`);
  expect(await save(' six seven')).toBe('zero one two three four five six seven');
  expect(await save('')).toBe('zero one two three four five');
});

test("two tabs' edits of one text both apply", async () => {
  const { device, db, note, shown, stored } = await openNotebook();
  const base = shown();
  const tab = await device.openTab();
  await device.goOffline();
  await note.update({ body: `zero ${base.body}` }, { base });
  await when(tab.outbox$, ({ length }) => length);
  await tab
    .collection('notes')
    .doc(1)
    .update({ body: `${base.body} six` }, { base });
  await device.goOnline();
  await Promise.all([db.flush(), tab.flush()]);
  expect((await stored()).body).toBe('zero one two three four five six');
});

test('a trigger that trims does not join words', async () => {
  const { server, device, db, note, stored } = await openNotebook();
  await server.sql(`CREATE FUNCTION trimmed() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.body = trim(NEW.body); RETURN NEW; END';
    CREATE TRIGGER trimmed BEFORE UPDATE ON notes FOR EACH ROW EXECUTE FUNCTION trimmed()`);
  await device.goOffline();
  for (const body of ['hello ', 'hello w']) await note.update({ body });
  await device.goOnline();
  await db.flush();
  expect((await stored()).body).toBe('hello w');
});

test('overlapping edits conflict with both kept, and resolving another field still merges', async () => {
  const { device, db, note, change, stored } = await openNotebook();
  await device.goOffline();
  const write = await note.update({ body: 'one 2 three four five', meta: { mine: 1 } });
  await change(`body = 'one II three four five', meta = '{"theirs":1}'`);
  await device.goOnline();
  await refused(write);
  const [problem] = await problemsOf(db);
  expect(problem!.conflict).toMatchObject({
    fields: ['body'],
    mine: { body: 'one 2 three four five' },
    theirs: { body: 'one II three four five' },
  });
  await committed(problem!.resolve('mine'));
  expect(await stored()).toMatchObject({ body: 'one 2 three four five', meta: { mine: 1, theirs: 1 } });
});
