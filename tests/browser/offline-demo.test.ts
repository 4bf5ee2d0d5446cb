import { expect, it } from 'vitest';
import { describeInBrowser, launchBrowser } from '../support/browser';
import { buildStockroom } from '../support/stockroom';
import { StockroomPage } from '../support/stockroom-page';

const THREE_PAGES = 120;
const ADDED = 'Alder anvil, Iron';

describeInBrowser('the demo without a network', () => {
  const serve = buildStockroom();

  it('keeps three pages and the edits across a browser restart, then syncs them', async () => {
    const { url, sql, cable } = await serve();
    const firstNames = async () =>
      (await sql(`SELECT name FROM products ORDER BY name COLLATE "und-x-icu", id LIMIT ${THREE_PAGES}`)).map(
        (row) => row.name,
      );
    const original = await firstNames();
    const [onFirstPage, onThirdPage] = [original[2], original[100]];

    const browser = await launchBrowser();
    let app = new StockroomPage(await browser.open(cable.url));
    await app.scrollTo(THREE_PAGES);
    expect(await app.names()).toEqual(original);
    const stockBefore = await app.quantities(onThirdPage);
    await app.installed();

    cable.cut();
    await expect.poll(app.status).toBe('Offline');
    await app.edit(onFirstPage, { Price: '11.10' });
    await app.edit(onThirdPage, { Price: '333.30' });
    await app.add({ Name: ADDED, SKU: 'NEW-1', Price: '49.90' });

    await browser.restart();
    app = new StockroomPage(await browser.open(cable.url));
    await app.scrollTo(THREE_PAGES);
    const expected = [ADDED, ...original.slice(0, -1)];
    expect(await app.names()).toEqual(expected);
    expect(await app.pendingNames()).toEqual([ADDED, onFirstPage, onThirdPage]);
    expect(await app.price(onFirstPage)).toBe('€11.10');
    expect(await app.price(onThirdPage)).toBe('€333.30');
    expect(await app.quantities(onThirdPage)).toEqual(stockBefore);
    await expect.poll(app.status).toBe('Offline · 3 changes waiting');
    expect(await firstNames()).toEqual(original);

    cable.mend();
    await app.synced();
    await expect.poll(app.pendingNames).toEqual([]);
    expect(
      await sql('SELECT name, price::float FROM products WHERE name = ANY($1) ORDER BY price', [
        [ADDED, onFirstPage, onThirdPage],
      ]),
    ).toEqual([
      { name: onFirstPage, price: 11.1 },
      { name: ADDED, price: 49.9 },
      { name: onThirdPage, price: 333.3 },
    ]);

    const secondBrowser = await launchBrowser();
    const second = new StockroomPage(await secondBrowser.open(url));
    await second.scrollTo(THREE_PAGES);
    expect(await second.names()).toEqual(expected);
    expect(await Promise.all([ADDED, onFirstPage, onThirdPage].map(second.price))).toEqual([
      '€49.90',
      '€11.10',
      '€333.30',
    ]);
    expect([...browser.errors, ...secondBrowser.errors]).toEqual([]);
  });
});
