import { expect } from 'vitest';
import type { Session } from './engines';

/** Long enough for the longest pause between two tries to reach the server. */
export const PATIENCE = { timeout: 60_000, interval: 100 };

/** The demo's screen, worked through the DOM alone so that any engine can show it. */
export class DemoScreen {
  constructor(readonly session: Pick<Session, 'evaluate'>) {}

  rows = () =>
    this.session.evaluate(() =>
      Array.from(document.querySelectorAll('.products tbody tr'), (row) => ({
        name: row.querySelector('th button')!.textContent,
        price: row.querySelector('.price')!.textContent,
        quantities: Array.from(row.querySelectorAll('.quantity'), (cell) => Number(cell.textContent)),
        isPending: row.querySelector('.pending') !== null,
      })),
    );

  status = () => this.session.evaluate(() => document.querySelector('[aria-label=Sync]')?.textContent);

  shows = (status: string) => expect.poll(this.status, PATIENCE).toBe(status);

  /** Scrolls to the end of the list, a page at a time, until it has `count` rows or more. */
  async scrollTo(count: number) {
    const scroll = (wanted: number) => {
      const rows = document.querySelectorAll('.products tbody tr');
      if (rows.length < wanted) rows[rows.length - 1]?.scrollIntoView();
      else scrollTo(0, 0);
      return rows.length;
    };
    await expect.poll(() => this.session.evaluate(scroll, count), PATIENCE).toBeGreaterThanOrEqual(count);
  }

  /** Opens a form with the button of this name, fills it in and saves it. */
  async submit(button: string, values: Record<string, string>) {
    const isOpen = () => this.session.evaluate(() => document.querySelector('dialog') !== null);
    await this.click(button);
    await expect.poll(isOpen, PATIENCE).toBe(true);
    for (const [label, value] of Object.entries(values)) await this.session.evaluate(fill, label, value);
    await this.click('Save');
    await expect.poll(isOpen, PATIENCE).toBe(false);
  }

  private click(name: string) {
    return this.session.evaluate(
      (text) => [...document.querySelectorAll('button')].find((button) => button.textContent === text)!.click(),
      name,
    );
  }
}

function fill(label: string, value: string) {
  const labels = [...document.querySelectorAll('dialog label')];
  const input = labels.find((each) => each.textContent.startsWith(label))!.querySelector('input')!;
  // React ignores a value that is set through the element's own property.
  Reflect.set(HTMLInputElement.prototype, 'value', value, input);
  input.dispatchEvent(new Event('input', { bubbles: true }));
}
