import { expect, it, onTestFinished } from 'vitest';
import { createApp } from '../../examples/stockroom/server/app';
import { describeInBrowser, launchBrowser, scratchFolder } from '../support/browser';
import { layCable } from '../support/cable';
import { freshDatabase } from '../support/postgres';
import { buildStockroom } from '../support/stockroom';
import { StockroomPage } from '../support/stockroom-page';
import { PATIENCE } from './support/demo-screen';

const APRON = 'Alder apron, Chalk';
const NOTE = 'Supplier: Holm.\nWash cold.\nShelf 4.';

describeInBrowser("the demo's notes", () => {
  const serve = buildStockroom();

  /** Two devices, each with a cable of its own and the same note open. */
  async function openTwo() {
    const { url, sql } = await serve();
    await sql('UPDATE products SET notes = $2 WHERE name = $1', [APRON, NOTE]);

    async function openDevice(viewport?: { width: number; height: number }) {
      const cable = await layCable(Number(new URL(url).port));
      const browser = await launchBrowser(viewport);
      onTestFinished(() => expect(browser.errors).toEqual([]));
      const app = new StockroomPage(await browser.open(cable.url));
      await app.click(`Notes on ${APRON}`);
      await expect.poll(() => app.notes.inputValue()).toBe(NOTE);
      const { keyboard } = app.page;
      return Object.assign(app, {
        async press(...keys: string[]) {
          for (const key of keys) await keyboard.press(key);
        },
        type: (text: string, delay = 0) => keyboard.type(text, { delay }),
        problems: () => app.page.locator('.problem-count').allTextContents(),
        async setOffline(isOffline: boolean) {
          cable[isOffline ? 'cut' : 'mend']();
          await browser.context.setOffline(isOffline);
        },
      });
    }

    const stored = async () => (await sql('SELECT notes FROM products WHERE name = $1', [APRON]))[0].notes;
    return { desk: await openDevice(), phone: await openDevice({ width: 360, height: 740 }), stored };
  }

  it('merges what two devices type, offline and then at the same time, and keeps both carets', async () => {
    const { desk, phone, stored } = await openTwo();

    async function expectMerged(atDesk: string, atPhone: string) {
      const note = (deskCaret: string, phoneCaret: string) =>
        `Supplier: Holm.${atDesk}${deskCaret}\nWash cold.${atPhone}${phoneCaret}\nShelf 4.`;
      for (const device of [desk, phone]) await device.synced();
      expect([await desk.problems(), await phone.problems()]).toEqual([[], []]);
      await expect.poll(stored, PATIENCE).toBe(note('', ''));
      await expect.poll(desk.notesWithCaret).toBe(note('|', ''));
      await expect.poll(phone.notesWithCaret).toBe(note('', '|'));
    }

    await desk.press('Control+Home', 'End');
    await phone.press('Control+Home', 'ArrowDown', 'End');
    const offline = [' Ask for Ingrid.', ' Never tumble dry.'] as const;
    for (const device of [desk, phone]) await device.setOffline(true);
    await Promise.all([desk.type(offline[0]), phone.type(offline[1])]);
    for (const device of [desk, phone]) await expect.poll(device.status, PATIENCE).toBe('Offline · 1 change waiting');
    expect(await stored()).toBe(NOTE);
    for (const device of [desk, phone]) await device.setOffline(false);
    await expectMerged(...offline);

    // At a typist's pace, so that the other's words arrive between the keys.
    const online = [
      ' She answers before noon, and sends the next batch of the aprons in the first week of May.',
      ' The colour runs in the first wash, so tell the customers to keep the whites apart from it.',
    ] as const;
    await Promise.all([desk.type(online[0], 30), phone.type(online[1], 35)]);
    await expectMerged(offline[0] + online[0], offline[1] + online[1]);
  });

  it('keeps the whole text as one problem when both change the same word', async () => {
    const { desk, phone, stored } = await openTwo();
    await phone.setOffline(true);
    for (const device of [desk, phone]) await device.press('Control+End', 'ArrowLeft', 'Backspace');
    await desk.type('seven');
    await phone.type('twelve');
    await expect.poll(stored).toBe(NOTE.replace('4', 'seven'));
    await phone.setOffline(false);

    await phone.page.getByText('Someone else changed the same words first.').waitFor();
    await expect.poll(() => phone.notes.inputValue()).toBe(NOTE.replace('4', 'seven'));
    for (const button of ['Close', '1 problem', 'Compare', 'Save my choice']) await phone.click(button);
    await expect.poll(() => desk.notes.inputValue()).toBe(NOTE.replace('4', 'twelve'));
    expect(await phone.problems()).toEqual([]);
  });
});

it('starts the demo on a database from before there were notes', { timeout: 60_000 }, async () => {
  const { sequelize, sql } = await freshDatabase();
  const webRoot = await scratchFolder();
  const start = async () => (await (await createApp(sequelize, webRoot)).ready()).close();
  await start();
  await sql(`ALTER TABLE products DROP COLUMN notes; UPDATE products SET price = 1`);

  await start();
  expect(await sql('SELECT DISTINCT notes, price::int FROM products')).toEqual([{ notes: '', price: 1 }]);
});
