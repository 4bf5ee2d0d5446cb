// A form that stays open saves again and again with one `base`. What it saved last is what its next save starts from,
// so that is stored: one record of `outcomes` for each row, written when the server has committed the save.
import { currentKey, keyId, type CollectionModel, type ParseContext, type SchemaModel } from '@landfall/shared';
import { sizeOf, type FormSave, type OutcomesRecord, type WriteRecord } from '../storage/records';
import type { StoreTransaction } from '../storage/store';

const MAX_FORMS = 8;

/** The key of a row's record. It sorts before those of outcomes. */
export function savedValuesKey({ name }: CollectionModel, id: string): string {
  return `!${name} ${id}`;
}

/** One save for each form, after some later ones by the write with this id. Those of one lone field share a place. */
export function withSaves(
  saves: readonly FormSave[] = [],
  later: readonly FormSave[] = [],
  write?: string,
): FormSave[] {
  let all = [...saves];
  for (const save of later) {
    const earlier = all.find(
      ({ form, tab, field }) => field === save.field && (field ?? form + tab === save.form + save.tab),
    );
    all = [
      ...all.filter((each) => each !== earlier),
      { ...save, write, data: { ...(earlier?.form === save.form && earlier.data), ...save.data } },
    ];
  }
  return all.slice(-MAX_FORMS);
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
      const collection = operation.type !== 'mutate' && operation.saves && schema.collections.get(operation.collection);
      if (!collection) continue;
      const key = savedValuesKey(
        collection,
        keyId(collection, currentKey(collection, operation.key, (realKeys ??= realKeysNow()))),
      );
      const before = await tx.get<OutcomesRecord>('outcomes', key);
      const record: OutcomesRecord = {
        key,
        settledAt,
        outcomes: [],
        saves: withSaves(before?.saves, operation.saves, id),
      };
      tx.put('outcomes', key, record);
      added += sizeOf(record) - (before ? sizeOf(before) : 0);
    }
  }
  return added;
}
