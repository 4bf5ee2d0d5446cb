import { defineSchema, field, many, one } from 'landfall';

/** The shelves of the catalogue. */
export const CATEGORIES = ['Furniture', 'Garden', 'Kitchen', 'Lighting', 'Storage', 'Textiles'] as const;

/** What the app and its server share. Every type in the app follows from it. */
export const schema = defineSchema({
  version: 1,
  collections: {
    products: {
      fields: {
        id: field.uuid(),
        sku: field.text(),
        name: field.text({ sort: 'human' }),
        category: field.enum(CATEGORIES),
        price: field.decimal(),
      },
      relations: { stocks: many('stocks', { id: 'productId' }) },
      conflicts: 'merge',
    },
    warehouses: {
      fields: { id: field.integer(), name: field.text({ sort: 'human' }) },
    },
    stocks: {
      key: ['productId', 'warehouseId'],
      fields: {
        productId: field.uuid().column('product_id'),
        warehouseId: field.integer().column('warehouse_id'),
        quantity: field.integer().default(0),
      },
      relations: {
        product: one('products', { productId: 'id' }),
        warehouse: one('warehouses', { warehouseId: 'id' }),
      },
    },
  },
});
