import { defineSchema, field, many, one } from 'landfall';
import * as v from 'valibot';

/** The shelves of the catalogue. */
export const CATEGORIES = ['Furniture', 'Garden', 'Kitchen', 'Lighting', 'Storage', 'Textiles'] as const;

const ValidProduct = v.object({
  name: v.pipe(v.string(), v.regex(/\S/, 'Enter a name')),
  sku: v.pipe(v.string(), v.regex(/^\S+$/, 'Enter a SKU, without spaces')),
  price: v.pipe(v.string(), v.regex(/^\d{1,9}(\.\d{1,2})?$/, 'Enter an amount of zero or more, in whole cents')),
});

/** What the app and its server share. Every type in the app follows from it. */
export const schema = defineSchema({
  version: 2,
  collections: {
    products: {
      fields: {
        id: field.uuid(),
        sku: field.text(),
        name: field.text({ sort: 'human' }),
        category: field.enum(CATEGORIES),
        price: field.decimal(),
        notes: field.text({ merge: 'words' }).default(''),
      },
      relations: { stocks: many('stocks', { id: 'productId' }) },
      conflicts: 'merge',
      validate: ValidProduct,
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
        product: one('products', { productId: 'id' }, { onDelete: 'cascade' }),
        warehouse: one('warehouses', { warehouseId: 'id' }),
      },
    },
  },
});
