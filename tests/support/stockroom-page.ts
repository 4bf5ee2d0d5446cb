import type { Page } from 'playwright-core';
import { expect } from 'vitest';

/** The demo's screen, in the words of its user. */
export class StockroomPage {
  constructor(readonly page: Page) {}

  get rows() {
    return this.page.locator('.products tbody tr');
  }

  row(name: string) {
    return this.rows.filter({ has: this.page.getByText(name, { exact: true }) });
  }

  names = () => this.rows.locator('th button').allTextContents();
  pendingNames = () => this.rows.filter({ hasText: 'Pending' }).locator('th button').allTextContents();
  price = (name: string) => this.row(name).locator('.price').textContent();
  quantities = async (name: string) => (await this.row(name).locator('.quantity').allTextContents()).map(Number);
  status = () => this.page.getByRole('status', { name: 'Sync' }).textContent();
  listFooter = () => this.page.locator('.products footer').textContent();

  click = (name: string) => this.page.getByRole('button', { name, exact: true }).click();
  toggle = (name: string) => this.page.getByRole('switch', { name }).click();
  choose = (label: string, option: string) =>
    this.page.getByLabel(label, { exact: true }).selectOption({ label: option });
  search = (text: string) => this.page.getByRole('searchbox').fill(text);

  synced = () => expect.poll(this.status, { timeout: 45_000 }).toBe('Up to date');

  /** Waits until the service worker holds the app's files. */
  async installed() {
    await this.page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  }

  /** Scrolls to the end of the list, a page at a time, until it has `count` rows or more. */
  async scrollTo(count: number) {
    await this.rows.first().waitFor();
    for (let shown; (shown = await this.rows.count()) < count;) {
      await this.rows.nth(shown - 1).evaluate((row) => row.scrollIntoView());
      await expect.poll(() => this.rows.count()).toBeGreaterThan(shown);
    }
  }

  get notes() {
    return this.page.getByRole('textbox', { name: 'Notes' });
  }

  /** The open note, with a `|` where the caret is. */
  notesWithCaret = () =>
    this.notes.evaluate(({ value, selectionStart, selectionEnd }: HTMLTextAreaElement) =>
      [value.slice(0, selectionStart), value.slice(selectionEnd)].join('|'),
    );

  /** The message that stands beside an input. */
  fault = (label: string) =>
    this.page
      .getByRole('dialog')
      .getByLabel(label)
      .evaluate((input) => document.getElementById(input.getAttribute('aria-describedby') ?? '')?.textContent);

  async add(values: Record<string, string>) {
    await this.click('Add product');
    await this.submit(values, 'Save');
  }

  async edit(name: string, values: Record<string, string>) {
    await this.click(name);
    await this.submit(values, 'Save');
  }

  async moveStock(name: string, from: string, to: string, units: number) {
    await this.click(`Stock of ${name}`);
    await this.choose('From', from);
    await this.choose('To', to);
    await this.submit({ Units: String(units) }, from === 'A delivery' ? 'Book in' : 'Transfer');
  }

  private async submit(values: Record<string, string>, button: string) {
    const dialog = this.page.getByRole('dialog');
    for (const [label, value] of Object.entries(values)) await dialog.getByLabel(label).fill(value);
    await this.click(button);
    await dialog.waitFor({ state: 'detached' });
  }
}
