import { defineSchema, field } from 'landfall';

/** Each team's tallies. */
export const schema = defineSchema({
  version: 1,
  collections: {
    tallies: {
      fields: { id: field.uuid(), team: field.text(), name: field.text(), count: field.integer().default(0) },
    },
  },
});
