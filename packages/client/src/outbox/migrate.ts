import { collectionNamed, parseOperation, type Operation } from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { Settings } from '../settings';
import type { QueuedOperation, QueuedRowOperation, WriteRecord } from '../storage/records';

/** What the migration of a write needs. */
export interface MigrationParts {
  readonly settings: Pick<Settings, 'schema' | 'migrateWrite'>;
  readonly cache: Pick<Cache, 'context'>;
}

/**
 * A stored write in terms of this version of the schema. The stored record is left as it is, since a tab with another
 * version may read it too. One that still does not fit goes to the server all the same, and comes back as a problem.
 */
export function migrated<T extends WriteRecord>(
  { settings, cache: { context } }: MigrationParts,
  record: T,
): { record: T; isIncompatible?: boolean } {
  const { schema, migrateWrite } = settings;
  let isIncompatible = false;
  const operations = record.operations.map((stored): QueuedOperation => {
    let operation = stored;
    try {
      if (record.version < schema.version && migrateWrite) {
        operation = migrateWrite(JSON.parse(JSON.stringify(stored)) as Operation, record.version) ?? stored;
      }
      // The hook may build a new call, which must still make the keys that the device has shown.
      if (operation.type === 'mutate')
        return stored.type === 'mutate' ? { ...stored, args: undefined, ...operation } : operation;
      const collection = collectionNamed(schema, operation.collection);
      if (record.version === schema.version) return operation;
      return {
        ...parseOperation(collection, { ...operation, reset: operation.reset ?? [] }, context),
        isNew: (operation as QueuedRowOperation).isNew,
      };
    } catch {
      isIncompatible = true;
      return operation;
    }
  });
  // It keeps its version, so that the hook of a later update is still asked about it.
  if (isIncompatible && !migrateWrite) return { record, isIncompatible };
  return { record: { ...record, operations, version: Math.max(record.version, schema.version) }, isIncompatible };
}
