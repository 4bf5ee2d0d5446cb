import { defineMutators, defineSchema, field, many, one } from 'landfall';

// The app that the fixtures were recorded from. It must stay as it is.

export const schema = defineSchema({
  version: 1,
  collections: {
    lists: {
      fields: { id: field.integer().generated(), title: field.text(), budget: field.decimal().default(0) },
      relations: { items: many('items', { id: 'listId' }) },
    },
    items: {
      fields: { id: field.uuid(), listId: field.integer(), text: field.text(), count: field.integer().default(1) },
      relations: { list: one('lists', { listId: 'id' }) },
    },
  },
});

export const mutators = defineMutators(schema, {
  async addItem(tx, { listId, text }: { listId: number; text: string }) {
    return (await tx.collection('items').add({ listId, text })).id;
  },
});

export const MILK = '00000000-0000-7000-8000-000000000001';
export const NAILS = '00000000-0000-7000-8000-000000000002';

export const ddl = `
  CREATE TABLE lists (id serial PRIMARY KEY, title text NOT NULL, budget numeric NOT NULL DEFAULT 0);
  CREATE TABLE items (id uuid PRIMARY KEY, "listId" int NOT NULL REFERENCES lists, text text NOT NULL, count int NOT NULL DEFAULT 1);
  INSERT INTO lists (title, budget) VALUES ('Groceries', 20.50), ('Hardware', 0);
  INSERT INTO items VALUES ('${MILK}', 1, 'Milk', 2), ('${NAILS}', 2, 'Nails', 100)`;

/** It has a node of each kind: an include under a cap, a relation test, and a relation of an include. */
export const listsWithItems = {
  where: { items: { some: { count: { gt: 0 } } } },
  orderBy: [['title', 'asc']],
  include: { items: { orderBy: 'text', limit: 5, include: { list: true } } },
  limit: 10,
  count: true,
} as const;
