const money = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' });

/** A price for display. The exact decimal string stays in the row. */
export function formatPrice(price: string): string {
  return money.format(Number(price));
}

/** A count with its noun, as in "1 change" or "2,880 products". */
export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** What to tell the user about a failure. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The names of a product's editable fields, in the order in which they are shown. */
export const PRODUCT_LABELS = { name: 'Name', sku: 'SKU', category: 'Category', price: 'Price', notes: 'Notes' };
