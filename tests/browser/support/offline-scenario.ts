import { expect } from 'vitest';
import type { Cable } from '../../support/cable';
import type { TestDatabase } from '../../support/postgres';
import { DemoScreen, PATIENCE } from './demo-screen';
import { newProfile, type Engine, type Session } from './engines';

const THREE_PAGES = 120;
const ADDED = 'Alder anvil, Iron';

interface Stage {
  engine: Engine;
  /** Where the app's files are. */
  url: string;
  /** The app's only way to its server. */
  cable: Cable;
  sql: TestDatabase['sql'];
  /** Waits until the app's files can be had without a network. */
  installed?(session: Session): Promise<unknown>;
}

/** Reads three pages, loses the network, edits, restarts the browser, and syncs to PostgreSQL and a second device. */
export async function runOfflineScenario({ engine, url, cable, sql, installed }: Stage) {
  const stored = () =>
    sql(`SELECT name, '€' || to_char(price, 'FM9,999,990.00') AS price FROM products
         ORDER BY name COLLATE "und-x-icu", id LIMIT ${THREE_PAGES}`);
  const original = await stored();
  const errors: string[] = [];
  const start = await newProfile(engine, errors);

  let session = await start(url);
  let app = new DemoScreen(session);
  await app.scrollTo(THREE_PAGES);
  await expect.poll(async () => (await app.rows())[0]!.quantities, PATIENCE).not.toEqual([]);
  const before = await app.rows();
  expect(before).toMatchObject(original);
  await installed?.(session);

  cable.cut();
  await app.shows('Offline');
  const newPrices = new Map([
    [original[2].name, '11.10'],
    [original[100].name, '333.30'],
  ]);
  for (const [name, Price] of newPrices) await app.submit(name, { Price });
  await app.submit('Add product', { Name: ADDED, SKU: 'NEW-1', Price: '49.90' });
  const edited = [
    { name: ADDED, price: '€49.90', quantities: before[0]!.quantities.map(() => 0), isPending: true },
    ...before
      .slice(0, -1)
      .map((row) =>
        newPrices.has(row.name) ? { ...row, price: `€${newPrices.get(row.name)}`, isPending: true } : row,
      ),
  ];

  await session.quit();
  session = await start(url);
  app = new DemoScreen(session);
  await app.scrollTo(THREE_PAGES);
  expect(await app.rows()).toEqual(edited);
  await app.shows('Offline · 3 changes waiting');
  expect(await stored()).toEqual(original);

  cable.mend();
  await app.shows('Up to date');
  const synced = edited.map((row) => ({ ...row, isPending: false }));
  await expect.poll(app.rows, PATIENCE).toEqual(synced);
  expect(synced).toMatchObject(await stored());
  await session.quit();

  const startSecond = await newProfile(engine, errors);
  const second = new DemoScreen(await startSecond(url));
  await second.scrollTo(THREE_PAGES);
  await expect.poll(second.rows, PATIENCE).toEqual(synced);
  expect(errors).toEqual([]);
}
