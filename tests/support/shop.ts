import { defineSchema, field, many, one } from 'landfall';

/** A small schema for tests that need no particular one. */
export const shop = defineSchema({
  version: 1,
  collections: {
    products: {
      fields: {
        id: field.uuid(),
        name: field.text(),
        price: field.decimal().default(0),
        note: field.text().nullable(),
        createdAt: field.timestamp().column('created_at').generated(),
      },
      relations: { stocks: many('stocks', { id: 'productId' }) },
    },
    stocks: {
      key: ['productId', 'warehouseId'],
      fields: {
        productId: field.uuid().column('product_id'),
        warehouseId: field.integer().column('warehouse_id'),
        quantity: field.integer().default(0),
      },
      relations: { product: one('products', { productId: 'id' }) },
    },
  },
});

/** Inserts products named `P001`, `P002` and so on, each priced at its number, under keys that have another order. */
export function insertProducts(count: number) {
  return `INSERT INTO products (id, name, price)
    SELECT md5(n::text)::uuid, 'P' || lpad(n::text, ${Math.max(3, String(count).length)}, '0'), n FROM generate_series(1, ${count}) n`;
}

export function names(snapshot: { rows: readonly { name: string }[] }) {
  return snapshot.rows.map(({ name }) => name);
}
