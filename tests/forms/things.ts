import { defineSchema, field, type Row } from 'landfall';

/** Every kind of field. */
export const schema = defineSchema({
  version: 1,
  collections: {
    things: {
      fields: {
        id: field.uuid(),
        name: field.text(),
        note: field.text().nullable(),
        size: field.enum(['Small', 'large', 'm', 'M']).nullable(),
        count: field.integer(),
        stock: field.integer().default(7),
        weight: field.float().nullable(),
        price: field.decimal().nullable(),
        serial: field.bigint().nullable(),
        isDone: field.boolean().default(true),
        isChecked: field.boolean().nullable(),
        day: field.date().nullable(),
        due: field.timestamp().nullable(),
        meta: field.json().nullable(),
        tags: field.array(field.enum(['a', 'b', 'c'])).default([]),
        marks: field.array(field.decimal()).nullable(),
        photo: field.bytes().nullable(),
        secret: field.text().nullable().restricted(),
        createdAt: field.timestamp().generated(),
      },
    },
  },
});

export type Thing = Row<typeof schema, 'things'>;
