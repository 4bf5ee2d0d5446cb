// A form that stays open saves again and again with one `base`. What it saved last is what its next save starts from,
// so that is stored: one record of `outcomes` for each row, written when the server has committed the save.
import { currentKey, keyId, type CollectionModel, type ParseContext, type SchemaModel } from '@landfall/shared';
import {
  sizeOf,
  type OutcomesRecord,
  type QueuedOperation,
  type SavedValues,
  type WriteRecord,
} from '../storage/records';
import type { StoreTransaction } from '../storage/store';

/** The key of a row's record. It sorts before those of outcomes. */
export function savedValuesKey({ name }: CollectionModel, id: string): string {
  return `!${name} ${id}`;
}

/** `saved` after one more operation of the write with this id. */
export function withSave(saved: SavedValues = [], writeId: string, operation?: QueuedOperation): SavedValues {
  if (operation?.type === 'mutate' || !operation?.form) return saved;
  const { data, form } = operation;
  const added = Object.entries(data).map(([name, value]) => [name, value, writeId, ...form] as const);
  return [...saved.filter(([name]) => !added.some(([other]) => other === name)), ...added];
}

/** Stores what committed writes have saved from forms, and gives the number of characters that this added. */
export async function storeSavedValues(
  tx: StoreTransaction,
  schema: SchemaModel,
  realKeysNow: () => ParseContext['realKeys'],
  committed: readonly WriteRecord[],
  settledAt: number,
): Promise<number> {
  let realKeys: ParseContext['realKeys'];
  let added = 0;
  for (const { id, operations } of committed) {
    for (const operation of operations) {
      if (operation.type === 'mutate' || !operation.form) continue;
      const collection = schema.collections.get(operation.collection);
      if (!collection) continue;
      const rowId = keyId(collection, currentKey(collection, operation.key, (realKeys ??= realKeysNow())));
      const key = savedValuesKey(collection, rowId);
      const before = await tx.get<OutcomesRecord>('outcomes', key);
      const record: OutcomesRecord = { key, settledAt, outcomes: [], saved: withSave(before?.saved, id, operation) };
      tx.put('outcomes', key, record);
      added += sizeOf(record) - (before ? sizeOf(before) : 0);
    }
  }
  return added;
}
