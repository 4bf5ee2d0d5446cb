import { collectionNamed, parseOperation, type Operation } from '@landfall/shared';
import type { Replica } from '../replica/replica';
import type { QueuedOperation, WriteRecord } from '../storage/records';

/**
 * A stored write in terms of this version of the schema. The stored record is left as it is, since a tab with another
 * version may read it too. One that still does not fit goes to the server all the same, and comes back as a problem.
 */
export function migrated<T extends WriteRecord>(
  { settings, context }: Replica,
  record: T,
): { record: T; isForeign?: boolean } {
  const { schema, migrateWrite } = settings;
  let isForeign = false;
  const operations = record.operations.map((stored): QueuedOperation => {
    let operation = stored;
    try {
      if (record.version < schema.version && migrateWrite) {
        operation = migrateWrite(JSON.parse(JSON.stringify(stored)) as Operation, record.version) ?? stored;
      }
      if (operation.type === 'mutate') return operation;
      const collection = collectionNamed(schema, operation.collection);
      if (record.version === schema.version) return operation;
      return {
        ...parseOperation(collection, { ...operation, reset: operation.reset ?? [] }, context),
        isNew: operation.isNew,
      };
    } catch {
      isForeign = true;
      return operation;
    }
  });
  // It keeps its version, so that the hook of a later update is still asked about it.
  if (isForeign && !migrateWrite) return { record, isForeign };
  return { record: { ...record, operations, version: Math.max(record.version, schema.version) }, isForeign };
}
