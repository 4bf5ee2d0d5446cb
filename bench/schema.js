/** The schema, from the `landfall` module that the caller has loaded. */
export function schemaFrom({ defineSchema, field }) {
  return defineSchema({
    version: 1,
    collections: {
      tasks: {
        fields: {
          id: field.uuid(),
          status: field.text(),
          title: field.text(),
          notes: field.text(),
          ownerId: field.integer(),
          createdAt: field.timestamp(),
        },
      },
    },
  });
}
