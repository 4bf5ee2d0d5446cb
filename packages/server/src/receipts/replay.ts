import {
  ALWAYS,
  jsonEqual,
  keyId,
  mustMatch,
  own,
  rowId,
  type CollectionModel,
  type HashedRow,
  type PlainKey,
  type PlainRow,
  type Receipt,
  type SchemaModel,
  type WrittenRow,
} from '@landfall/shared';
import type { Db } from '../connections/db';
import type { ReadAccess } from '../rules/read-access';
import { selectByKeys } from '../sql/select';
import { toReceipt, type StoredReceipt } from './store';

/** What has become of the rows that some receipts name, by collection. */
export type TouchedRows = Map<CollectionModel, Touched>;

interface Touched {
  readonly keys: PlainKey[];
  /** The rows that the reader can see now, by id. */
  readonly rows: Map<string, HashedRow>;
  /** The ids of those that still exist, out of the reader's sight. */
  readonly hidden: ReadonlySet<string>;
}

/** Gives the rows with these keys that the reader may see. */
export type RowSelector = (
  access: ReadAccess,
  collection: CollectionModel,
  keys: readonly PlainKey[],
) => Promise<HashedRow[]>;

/** A {@link RowSelector} that runs a statement for each call. */
export function selectorOn(db: Db): RowSelector {
  return (access, collection, keys) => selectByKeys(db, access, collection, keys);
}

/** Reads the rows that `receipts` name, as they are now. */
export async function readTouchedRows(
  select: RowSelector,
  schema: SchemaModel,
  access: ReadAccess,
  receipts: readonly StoredReceipt[],
): Promise<TouchedRows> {
  const named = new Map(access.granted.map((collection) => [collection, new Map<string, PlainKey>()]));
  for (const { rows = [], conflictRow } of receipts) {
    for (const [name, key] of conflictRow ? [conflictRow] : rows) {
      const collection = schema.collections.get(name)!;
      named.get(collection)?.set(keyId(collection, key), key);
    }
  }
  const touched: TouchedRows = new Map();
  for (const [collection, byId] of named) {
    if (!byId.size) continue;
    const keys = [...byId.values()];
    const visible = await select(access, collection, keys);
    const rows = new Map(visible.map((hashed) => [rowId(collection, hashed[1]), hashed]));
    const unseen = access.rule(collection) === ALWAYS ? [] : keys.filter((key) => !rows.has(keyId(collection, key)));
    const hidden = unseen.length ? await select(access.unrestricted, collection, unseen) : [];
    touched.set(collection, { keys, rows, hidden: new Set(hidden.map(([, row]) => rowId(collection, row))) });
  }
  return touched;
}

/** A stored receipt without the rows and fields that the reader has lost access to since. */
export function underCurrentRules(
  stored: StoredReceipt,
  schema: SchemaModel,
  access: ReadAccess,
  touched: TouchedRows,
): Receipt {
  const redact = (name: string, key: PlainKey, row: PlainRow | null): PlainRow | null => {
    const collection = schema.collections.get(name)!;
    if (!row || !touched.has(collection)) return null;
    const { rows, hidden } = touched.get(collection)!;
    const id = keyId(collection, key);
    const now = rows.get(id)?.[1];
    // A row that is deleted can only be judged by the values that it had.
    if (!now && (hidden.has(id) || !mustMatch(access.rule(collection), row))) return null;
    const isVisible = (fieldName: string): boolean => {
      const field = collection.fields.get(fieldName);
      return field !== undefined && (now ? own(now, fieldName) !== undefined : mustMatch(access.field(field), row));
    };
    if (Object.keys(row).every(isVisible)) return row;
    return Object.fromEntries(Object.entries(row).filter(([fieldName]) => isVisible(fieldName)));
  };
  const { rows, conflict, conflictRow } = stored;
  const allowed = rows?.map(([name, key, row]): WrittenRow => [name, key, redact(name, key, row)]);
  return {
    ...toReceipt(stored),
    rows: allowed,
    // A fingerprint covers values that may be hidden by now.
    startedFrom: jsonEqual(allowed, rows) ? stored.startedFrom : undefined,
    conflict: conflict && { ...conflict, theirs: redact(...conflictRow!, conflict.theirs) },
  };
}
