import { defineSchema, field, many, one } from 'landfall';

export const schema = defineSchema({
  version: 1,
  collections: {
    products: {
      table: 'product',
      key: 'id',
      fields: {
        id: field.uuid(),
        name: field.text({ sort: 'human' }),
        price: field.decimal(),
        cost: field.decimal().nullable().restricted(),
        createdAt: field.timestamp().column('created_at').generated(),
      },
      relations: { stocks: many('stocks', { id: 'productId' }) },
      conflicts: 'merge',
    },
    stocks: {
      key: ['productId', 'warehouseId'],
      fields: { productId: field.uuid(), warehouseId: field.integer(), quantity: field.integer().default(0) },
      relations: { product: one('products', { productId: 'id' }) },
    },
    orders: {
      fields: {
        id: field.integer().generated(),
        tags: field.array(field.enum(['gift', 'rush'])).default([]),
        paidAt: field.timestamp().nullable(),
      },
    },
  },
});
