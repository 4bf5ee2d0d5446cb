// `write` owns operations, transforms and mutators: parsing them, and what they do to a row.
// It may use `query` and the folders below it. A mutator reads and writes through the store that it is handed.
import { currentKey, keyFields, type PlainKey } from '../keys/key';
import type { CollectionModel } from '../schema/model';
import { own, type Json, type PlainRow } from '../values/json';
import { withRealKey, type ParseContext } from '../values/parse';
import { applyTransform, type TransformData } from './transforms';

/** A change to one row. */
export interface RowOperation {
  /** `merge` is `set` with `{ merge: true }`. */
  readonly type: 'create' | 'set' | 'merge' | 'update' | 'delete';
  readonly collection: string;
  readonly key: PlainKey;
  /** The values to write, without the key. */
  readonly data: PlainRow;
  readonly transforms?: Readonly<Record<string, TransformData>>;
  /** The fields that a `set` left out and so returns to their defaults. An older app names only those it knows. */
  readonly reset?: readonly string[];
  /** The values that the change started from. Without them it cannot conflict. */
  readonly base?: PlainRow;
  /** This device's earlier writes to the row, oldest first. What they stored is no conflict. */
  readonly baseWrites?: readonly string[];
  /** A `create` that does nothing if the key exists. */
  readonly ifAbsent?: boolean;
}

/** An operation as it is sent, with hints that an older server may ignore. */
export interface SentOperation extends RowOperation {
  /** The app saved a whole row, so what it says of computed columns is an old copy. */
  readonly isWhole?: boolean;
  /** Fields that refer to a row which this device has deleted. That a foreign key has cleared them is no conflict. */
  readonly unlinked?: readonly string[];
}

/** A call of a mutator. */
export interface MutatorCall {
  readonly type: 'mutate';
  readonly name: string;
  readonly args?: Json;
  /** In a retry, the id of the first write, so that the mutator makes the same keys again. */
  readonly seed?: string;
}

/** One step of a write. A mutator call is always the only step of its write. */
export type Operation = RowOperation | MutatorCall;

/** What an update is told when its row is gone or hidden. */
export function missingRowMessage(collection: string): string {
  return `This row of ${collection} does not exist. Use set() to create it.`;
}

/** The names of the fields that `operation` gives a value. */
export function writtenFields({ data, transforms = {}, reset = [] }: RowOperation): string[] {
  return [...Object.keys(data), ...Object.keys(transforms), ...reset];
}

/** The values that `operation` writes over `current`, with transforms worked out and resets filled in. */
export function valuesOf(
  collection: CollectionModel,
  operation: RowOperation,
  current: PlainRow | null,
  now: string,
): PlainRow {
  const values: Record<string, Json> = { ...operation.data };
  for (const name of operation.reset ?? []) {
    const field = collection.fields.get(name);
    // A hidden field is absent from `current`, and stays as it is.
    if (field && current && own(current, name) !== undefined && (field.nullable || field.default !== undefined)) {
      values[name] = field.default ?? null;
    }
  }
  for (const [name, transform] of Object.entries(operation.transforms ?? {})) {
    const field = collection.fields.get(name);
    if (field)
      values[name] = applyTransform(field, transform, (current ? own(current, name) : field.default) ?? null, now);
  }
  return values;
}

/** The row that an insert makes of `values`. Fields that only the database can fill are left out. */
export function newRow(collection: CollectionModel, key: PlainKey, values: PlainRow): PlainRow {
  const given = { ...values, ...keyFields(collection, key) };
  const row: Record<string, Json> = {};
  for (const { name, default: fallback, nullable, generated } of collection.fields.values()) {
    const value =
      own(given, name) !== undefined ? given[name] : (fallback ?? (nullable && !generated ? null : undefined));
    if (value !== undefined) row[name] = value;
  }
  return row;
}

/** `operation` with each temporary key replaced by its real one, where that is known. */
export function withRealKeys<O extends RowOperation>(
  collection: CollectionModel,
  operation: O,
  realKeys: ParseContext['realKeys'],
): O {
  if (!realKeys?.size) return operation;
  const translate = (name: string, value: Json): Json => {
    const field = collection.fields.get(name);
    return field ? withRealKey(field, value, realKeys) : value;
  };
  const mapValues = <T>(record: Readonly<Record<string, T>>, map: (name: string, value: T) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(name, value)]));
  const { key, data, base, transforms } = operation;
  return {
    ...operation,
    key: currentKey(collection, key, realKeys),
    data: mapValues(data, translate),
    ...(base && { base: mapValues(base, translate) }),
    ...(transforms && {
      transforms: mapValues(transforms, (name, { kind, operand }) => ({ kind, operand: translate(name, operand) })),
    }),
  };
}
