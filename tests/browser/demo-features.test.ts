import { expect, it, onTestFinished } from 'vitest';
import { describeInBrowser, launchBrowser } from '../support/browser';
import { buildStockroom } from '../support/stockroom';
import { StockroomPage } from '../support/stockroom-page';

const APRON = 'Alder apron, Chalk';
const BY_NAME = 'name COLLATE "und-x-icu"';
const IN_STOCK = 'EXISTS (SELECT FROM stocks WHERE product_id = id AND quantity > 0)';

describeInBrowser('the demo', () => {
  const serve = buildStockroom();

  /** Opens the demo with 10 aprons in the first warehouse and none elsewhere. */
  async function open(viewport?: { width: number; height: number }) {
    const { sql, cable } = await serve();
    const [{ id }] = await sql('SELECT id FROM products WHERE name = $1', [APRON]);
    await sql('DELETE FROM stocks WHERE product_id = $1', [id]);
    await sql('INSERT INTO stocks (product_id, warehouse_id, quantity) VALUES ($1, 1, 10)', [id]);

    const browser = await launchBrowser(viewport);
    onTestFinished(() => expect(browser.errors).toEqual([]));
    const app = new StockroomPage(await browser.open(cable.url));
    await expect.poll(() => app.quantities(APRON)).toEqual([10, 0, 0]);

    const column = async (text: string, params?: unknown[]) =>
      (await sql(text, params)).map((row) => Object.values(row)[0]);
    const firstPage = (where: string, order: string) =>
      column(`SELECT name FROM products WHERE ${where} ORDER BY ${order}, id LIMIT 40`);
    const stored = () => column('SELECT quantity FROM stocks WHERE product_id = $1 ORDER BY warehouse_id', [id]);
    return { app, browser, cable, sql, id, firstPage, stored };
  }

  it('searches, sorts and filters as PostgreSQL does', async () => {
    const { app, firstPage } = await open();
    const lamps = `name ILIKE '%lamp%' AND name ILIKE '%moss%'`;

    await app.search('MOSS lamp');
    await expect.poll(app.names).toEqual(await firstPage(lamps, BY_NAME));
    await app.choose('Sort by', 'Highest price');
    await expect.poll(app.names).toEqual(await firstPage(lamps, 'price DESC'));
    await app.search('%');
    await expect.poll(app.listFooter).toBe('No product matches.');
    await app.search('');
    await app.choose('Stock filter', 'Sold out');
    await expect.poll(app.names).toEqual(await firstPage(`NOT ${IN_STOCK}`, 'price DESC'));
  });

  it('answers a new search offline once the catalogue is made available', async () => {
    const { app, browser, cable, firstPage } = await open();
    await app.installed();
    await app.toggle('Go offline');
    await app.search('pebble');
    await expect.poll(app.listFooter).toMatch(/may not hold every match/);

    await app.click('Make available offline');
    await app.page.getByRole('progressbar').waitFor();
    await app.toggle('Go offline');
    await app.page.getByText('The whole catalogue is available offline.').waitFor();

    cable.cut();
    await browser.restart();
    const restarted = new StockroomPage(await browser.open(cable.url));
    await restarted.search('orchard kettle');
    await restarted.choose('Stock filter', 'In stock');
    const expected = await firstPage(`name LIKE 'Orchard kettle%' AND ${IN_STOCK}`, BY_NAME);
    await expect.poll(restarted.names).toEqual(expected);
    await expect.poll(restarted.listFooter).toBe(`${expected.length} products`);
    await restarted.page.getByText('The whole catalogue is available offline.').waitFor();
  });

  it('books a delivery once when its response is dropped', async () => {
    const { app, stored } = await open();
    await app.toggle('Drop the next response');
    await app.moveStock(APRON, 'A delivery', 'Harbour', 5);

    await app.page.getByText('1 response dropped so far.').waitFor();
    await app.synced();
    expect(await app.quantities(APRON)).toEqual([15, 0, 0]);
    expect(await stored()).toEqual([15]);
  });

  it('transfers stock offline, and keeps a refused transfer to try again', async () => {
    const { app, sql, id, stored } = await open();
    await app.toggle('Go offline');
    await app.moveStock(APRON, 'Harbour', 'Midtown', 8);
    await expect.poll(() => app.quantities(APRON)).toEqual([2, 8, 0]);
    expect(await app.pendingNames()).toEqual([APRON]);

    await sql('UPDATE stocks SET quantity = 3 WHERE product_id = $1', [id]);
    await app.toggle('Go offline');
    await app.click('1 problem');
    await app.page.getByText(`Move 8 units of ${APRON} from Harbour to Midtown`).waitFor();
    await app.page.getByText('Not enough stock: 8 to move, but only 3 left.').waitFor();
    await expect.poll(() => app.quantities(APRON)).toEqual([3, 0, 0]);

    await sql('UPDATE stocks SET quantity = 20 WHERE product_id = $1', [id]);
    await expect.poll(() => app.quantities(APRON)).toEqual([20, 0, 0]);
    await app.click('Try again');
    await expect.poll(stored).toEqual([12, 8]);
    await expect.poll(() => app.quantities(APRON)).toEqual([12, 8, 0]);
  });

  it('shows both versions of a conflict, and saves the chosen field of each', async () => {
    const { app, sql, id } = await open();
    await app.toggle('Go offline');
    await app.edit(APRON, { Name: 'Alder apron, Bone', SKU: 'MINE-1', Price: '31.00' });
    await sql(`UPDATE products SET sku = 'THEIRS-1', price = 42 WHERE id = $1`, [id]);
    await app.toggle('Go offline');

    await app.click('1 problem');
    await app.click('Compare');
    const clashes = app.page.locator('.clash').locator('th, td');
    await expect
      .poll(() => clashes.allTextContents())
      .toEqual(['SKU', 'MINE-1', 'THEIRS-1', 'Price', '€31.00', '€42.00']);
    await app.page.getByRole('radio', { name: 'THEIRS-1' }).check();
    await app.click('Save my choice');

    await expect
      .poll(() => sql('SELECT name, sku, price::float FROM products WHERE id = $1', [id]))
      .toEqual([{ name: 'Alder apron, Bone', sku: 'THEIRS-1', price: 31 }]);
    await expect.poll(() => app.page.getByRole('dialog').count()).toBe(0);
  });

  it('keeps a product with a taken SKU as a problem until it is discarded, at phone width', async () => {
    const { app, sql } = await open({ width: 360, height: 740 });
    const [{ sku }] = await sql('SELECT sku FROM products LIMIT 1');
    await app.add({ Name: 'Aardvark', SKU: sku, Price: '1.00' });
    await app.page.getByRole('button', { name: '1 problem' }).waitFor();
    await app.installed();

    await app.page.reload();
    await app.row(APRON).waitFor();
    expect(await app.names()).not.toContain('Aardvark');
    expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    await app.click('1 problem');
    await app.page.getByText(`Name: Aardvark · SKU: ${sku}`).waitFor();
    await app.page.getByText('Another product has this SKU.').waitFor();
    await app.click('Discard');
    await expect.poll(() => app.page.getByRole('button', { name: '1 problem' }).count()).toBe(0);
  });

  it('shows each fault beside its input, and saves only what was changed', async () => {
    const { app, sql, id } = await open();
    const dialog = app.page.getByRole('dialog');
    await app.click(APRON);
    await dialog.getByLabel('Price').fill('twelve');
    await app.click('Save');
    await expect.poll(() => app.fault('Price')).toBe('expected a number such as 1234.5');

    await dialog.getByLabel('Price').fill('-1');
    await dialog.getByLabel('SKU').fill('A B');
    await app.click('Save');
    await expect.poll(() => app.fault('SKU')).toBe('Enter a SKU, without spaces');
    expect(await app.fault('Price')).toBe('Enter an amount of zero or more, in whole cents');
    expect(await dialog.getByRole('alert').count()).toBe(2);

    await sql(`UPDATE products SET category = 'Garden' WHERE id = $1`, [id]);
    await dialog.getByLabel('SKU').fill('A-B');
    await dialog.getByLabel('Price').fill(' 1,234.50 ');
    await app.click('Save');
    await expect
      .poll(() => sql('SELECT sku, category, price::float FROM products WHERE id = $1', [id]))
      .toEqual([{ sku: 'A-B', category: 'Garden', price: 1234.5 }]);
  });

  it('deletes a product with its stock', async () => {
    const { app, stored } = await open();
    app.page.once('dialog', (confirmation) => confirmation.accept());
    await app.click(APRON);
    await app.click('Delete');

    await expect.poll(stored).toEqual([]);
    expect(await app.names()).not.toContain(APRON);
  });
});
