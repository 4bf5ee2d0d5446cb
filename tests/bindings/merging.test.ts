import { setTimeout as sleep } from 'node:timers/promises';
import { defineSchema, field } from 'landfall';
import { expect, test } from 'vitest';
import { fieldFeed } from '../../packages/client/src/bindings/field';
import { movePosition } from '../../packages/client/src/bindings/text-box';
import { Random } from '../simulation/world/random';
import { lost, openDevice, record, when } from '../support/device';
import { startServer, type TestServer } from '../support/server';

const schema = defineSchema({
  version: 1,
  collections: { notes: { fields: { id: field.text(), body: field.text({ merge: 'words' }) } } },
});
const PARTS = ['First:', ' | second:', ' | third:', ' | end'];
const WORDS = ['the ', 'the ', 'a ', 'and ', 'stock ', 'stop, ', 'is ', '\n'];

/** Someone who types into these parts of a box that `useField` fills, on a link that is slow and loses answers. */
async function openTypist(server: TestServer<typeof schema>, random: Random, parts: number[], typed: string[]) {
  const { db, wire } = await openDevice(server);
  const states = record(fieldFeed(db.collection('notes').doc('n'), 'body').values);
  let box = (await states.until(({ value }) => value)).value as string;
  let [part, caret] = [0, 0];
  wire.tamper = async ({ route }, send) => {
    await sleep(random.between(0, 40));
    const response = await send();
    await sleep(random.between(0, 40));
    if (route === 'push' && random.chance(0.03)) throw lost();
    return response;
  };

  async function press(key: string) {
    const { value, editor } = states.last;
    caret = movePosition(box, value as string, caret);
    const edit = (text: string) => (key === '\b' ? text.slice(0, -1) : text + key);
    const start = edit((value as string).slice(0, caret));
    [box, caret, typed[part]] = [start + (value as string).slice(caret), start.length, edit(typed[part]!)];
    editor.set(box);
    await sleep(random.pick([0, 2, 10, 30]));
  }

  async function type(words: number) {
    for (let word = 0; word < words; word++) {
      if (word % 4 === 0) {
        part = random.pick(parts);
        caret = box.indexOf(PARTS[part + 1]!);
        await press(' ');
      }
      for (const key of random.pick(WORDS)) await press(key);
      for (let back = random.pick([0, 0, 0, 1, 3, 6]); back > 0 && typed[part]!.length > 1; back--) await press('\b');
    }
  }
  return { db, states, type };
}

test.each([1, 2, 3])('two people type and erase in different parts of a field, seed %i', async (seed) => {
  const random = new Random(seed);
  const server = await startServer(schema);
  await server.sql(`INSERT INTO notes VALUES ('n', $1)`, [PARTS.join('')]);
  const typed = PARTS.map(() => '');
  const typists = [
    await openTypist(server, random.fork(), [0, 2], typed),
    await openTypist(server, random.fork(), [1], typed),
  ];

  await Promise.all(typists.map(({ type }) => type(30)));

  const body = PARTS.map((part, i) => part + typed[i]).join('');
  for (const { db } of typists) {
    await db.collection('notes').doc('n').get({ source: 'cache' });
    await when(db.status$, ({ pending }) => !pending);
    expect((await when(db.problems$)).map(({ conflict, error }) => conflict ?? error)).toEqual([]);
  }
  await expect.poll(() => server.sql('SELECT body FROM notes')).toEqual([{ body }]);
  for (const { states } of typists) await expect.poll(() => states.last.value).toBe(body);
});
