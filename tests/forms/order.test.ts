import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { readPage, root, samplesOf } from '../docs/pages';
import { openDevice, record, when } from '../support/device';
import { startServer } from '../support/server';

// The recipe under test is the very text of the manual.
let recipe: any;
beforeAll(async () => {
  await mkdir(join(root, '.data'), { recursive: true });
  const folder = await mkdtemp(join(root, '.data/recipe-'));
  const { code } = samplesOf(readPage('docs/forms.md')).find(({ file }) => file === 'board.ts')!;
  await writeFile(join(folder, 'board.ts'), code);
  recipe = await import(join(folder, 'board.ts'));
  return () => rm(folder, { recursive: true });
});

test('there is always a position between two others', () => {
  const places = fc.array(fc.oneof(fc.nat(), fc.constantFrom(0, 1, -1)), { maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(places, (drops) => {
      const positions: string[] = [];
      for (const drop of drops) {
        const index = drop < 0 ? positions.length : drop % (positions.length + 1);
        positions.splice(index, 0, recipe.between(positions[index - 1], positions[index]));
      }
      expect([...new Set(positions)].sort()).toEqual(positions);
    }),
  );
});

test('two devices that reorder offline end with one order, and no problem', async () => {
  const server = await startServer(recipe.board);
  async function openBoard() {
    const device = await openDevice(server);
    const cards: any = device.db.collection('cards');
    const list = record<any>(cards.query({ orderBy: 'position' }).watch());
    await list.until(({ complete }) => complete);
    const order = () => list.last.rows.map(({ title }: any) => title).join('');
    const move = (from: number, to: number) => recipe.move(cards, list.last.rows, from, to);
    return { ...device, cards, list, order, move };
  }
  const [ada, bob] = [await openBoard(), await openBoard()];
  for (const title of 'ABCDE')
    await ada.cards.add({ title, position: recipe.between(ada.list.last.rows.at(-1)?.position) });
  await ada.db.flush();
  await expect.poll(bob.order).toBe('ABCDE');

  for (const device of [ada, bob]) await device.goOffline();
  // Both drop a card between A and B, and both move C.
  await ada.move(4, 1);
  await ada.move(3, 0);
  await bob.move(3, 1);
  await bob.move(3, 4);
  expect([ada.order(), bob.order()]).toEqual(['CAEBD', 'ADBEC']);
  for (const device of [ada, bob]) await device.goOnline().then(() => device.db.flush());

  const stored = await server.sql('SELECT title FROM cards ORDER BY position COLLATE "C"');
  const order = stored.map(({ title }) => title).join('');
  expect(order).toMatch(/^A(DE|ED)BC$/);
  await expect.poll(() => [ada.order(), bob.order()]).toEqual([order, order]);

  await ada.move(0, 1);
  await expect.poll(bob.order).toBe(`${order[1]}A${order[2]}BC`);
  for (const { db } of [ada, bob]) expect(await when(db.problems$)).toEqual([]);
});
