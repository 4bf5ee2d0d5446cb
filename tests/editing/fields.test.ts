import { expect, test } from 'vitest';
import { fieldFeed } from '../../packages/client/src/bindings/field';
import { record } from '../support/device';
import { problemsOf } from '../writes/support';
import { openNotebook } from './support';

async function openEditor() {
  const notebook = await openNotebook();
  const states = record(fieldFeed(notebook.note, 'body').values);
  await expect.poll(() => states.last.value).toBe('one two three four five');
  const press = (key: string) => {
    const text = states.last.value as string;
    states.last.editor.set(key === '⌫' ? text.slice(0, -1) : text + key);
  };
  return { ...notebook, states, press };
}

test.each([0, 1, 2, 3, 5])('keys that come every %i tasks, faster than storage, all count', async (tasks) => {
  const { db, states, press, stored } = await openEditor();
  for (const key of ' op⌫x⌫yz⌫'.repeat(3)) {
    press(key);
    for (let i = 0; i < tasks; i++) await new Promise(setImmediate);
  }
  await db.flush();
  expect(await problemsOf(db)).toEqual([]);
  expect([states.last.value, (await stored()).body]).toEqual(Array(2).fill('one two three four five oy oy oy'));
});

test('a trigger that trims leaves the space in the box', async () => {
  const { server, db, list, press, stored } = await openEditor();
  await server.sql(`CREATE FUNCTION trimmed() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.body = trim(NEW.body); RETURN NEW; END';
    CREATE TRIGGER trimmed BEFORE UPDATE ON notes FOR EACH ROW EXECUTE FUNCTION trimmed()`);
  for (const key of ' a b') {
    press(key);
    await db.flush();
    await list.until(({ hasPendingWrites }) => !hasPendingWrites);
  }
  expect((await stored()).body).toBe('one two three four five a b');
});
