import {
  deepFreeze,
  keyFields,
  mergeStretches,
  newRow,
  own,
  valuesOf,
  writtenFields,
  type CollectionModel,
  type Json,
  type PlainRow,
  type RowOperation,
} from '@landfall/shared';
import type { Entry } from '../cache/entry';
import type { QueuedRowOperation } from '../storage/records';

/** One row as this device sees it: what the cache holds, with the device's own writes on top. It never changes. */
export interface LocalRow {
  readonly id: string;
  readonly entry?: Entry;
  /** The cached row. */
  readonly confirmed?: PlainRow;
  /** The row to show, if there is one. */
  readonly row?: PlainRow;
  /** A write of this device lies on it: a pending one, or a committed one that no pull has brought yet. */
  readonly isOverlaid?: boolean;
  readonly isPending?: boolean;
  /** A pending write makes this row, so the server has no rows that refer to it. */
  readonly isNew?: boolean;
  /** The pending writes that were the last to set some field, oldest first. */
  readonly writers?: readonly LastWrite[];
  /** Writes have changed a row that the device does not hold. This much is known of it. */
  readonly partial?: {
    readonly values: PlainRow;
    readonly fields: readonly string[];
    readonly isDeleted?: boolean;
    /** It stands for rows that cannot be named, and that the device may even hold. */
    readonly mayBeCached?: boolean;
  };
}

/** A write, with the fields whose latest value it gave; without `fields`, it made the whole row. */
export interface LastWrite {
  readonly id: string;
  readonly fields?: readonly string[];
}

/** The writers of a row after one more operation on it. */
export function withWriter(writers: readonly LastWrite[] = [], id: string, operation: RowOperation): LastWrite[] {
  if (operation.type === 'delete') return [];
  const fields = writtenFields(operation);
  const remaining = writers.map((writer) => ({
    id: writer.id,
    fields: writer.fields?.filter((name) => !fields.includes(name)),
  }));
  const mayInsert = operation.type !== 'update' && !writers.length;
  return [...remaining.filter((writer) => writer.fields?.length !== 0), { id, fields: mayInsert ? undefined : fields }];
}

/** What one write does to one row: an operation, or the row as the server stored it. */
export interface Effect {
  readonly writeId: string;
  /** Orders the effects on a row. Committed ones come first. */
  readonly rank: string;
  readonly operation?: QueuedRowOperation;
  /** The write whose delete makes a foreign key do this. `writeId` then only names the effect. */
  readonly cause?: string;
  /** In place of an operation, what is known of the rows that a foreign key acts on and that the device lacks. */
  readonly unknown?: LocalRow['partial'];
  readonly madeAt?: string;
  readonly stored?: PlainRow | null;
  /** `stored` as the server sent it, which may be with fields that this version of the app does not know. */
  readonly sent?: PlainRow | null;
}

/** The rank of the write that was acknowledged as this number. It sorts before that of any write that waits. */
export function committedRank(number: number): string {
  return `-${String(number).padStart(12, '0')}`;
}

/** Whether {@link committedRank} gave it. */
export function isCommittedRank(rank: string | undefined): boolean {
  return rank?.[0] === '-';
}

/** The row after one more effect. */
export function applyEffect(
  collection: CollectionModel,
  item: LocalRow,
  { writeId, rank, operation, stored, cause, unknown, madeAt = '' }: Effect,
): LocalRow {
  const { id, entry, confirmed, row, partial } = item;
  const base = { id, entry, confirmed, isOverlaid: true };
  if (!operation) return { ...base, row: stored ?? undefined, partial: unknown };
  const { type, key, data } = operation;
  const pending = {
    ...base,
    isPending: !isCommittedRank(rank),
    isNew: item.isNew,
    writers: cause ? item.writers : withWriter(item.writers, writeId, operation),
  };
  const isUnknown = !entry && (!item.isOverlaid || partial !== undefined) && !operation.isNew;
  const known = {
    values: { ...partial?.values, ...data, ...keyFields(collection, key) },
    fields: [...(partial?.fields ?? []), ...writtenFields(operation)],
  };
  for (const name of Object.keys(operation.transforms ?? {})) delete (known.values as Record<string, Json>)[name];

  if (type === 'delete') return { ...pending, partial: isUnknown ? { ...known, isDeleted: true } : undefined };
  if (row) {
    // The server will not create a row that exists.
    if (type === 'create') return item;
    const next = Object.freeze({
      ...row,
      ...valuesOf(collection, operation, row, madeAt),
      ...merges(collection, operation, row),
    });
    return { ...pending, row: next, partial: partial && type !== 'set' ? known : undefined };
  }
  const isPartial = isUnknown && !partial?.isDeleted;
  if (type === 'update') return { ...pending, partial: isPartial ? known : partial };
  const made = preview(collection, newRow(collection, key, valuesOf(collection, operation, null, madeAt)), madeAt);
  // A merge keeps what it does not name, and the row may exist on the server.
  const isGuess =
    type === 'merge' &&
    isPartial &&
    [...collection.fields.keys()].some((name) => own(known.values, name) === undefined);
  if (operation.ifAbsent && isPartial) {
    const fields = [...collection.fields.keys()];
    return { ...pending, row: made, partial: { values: keyFields(collection, key), fields } };
  }
  const isNew = !entry && (type === 'create' || operation.isNew);
  return { ...pending, row: made, isNew, partial: isGuess ? known : undefined };
}

/** What the server will most likely make of the texts that `operation` and someone else have both edited. */
function merges({ fields, conflicts }: CollectionModel, { data, base }: RowOperation, row: PlainRow): PlainRow {
  const merged: Record<string, Json> = {};
  for (const name in conflicts !== 'overwrite' && conflicts !== 'reject' ? base : {}) {
    const texts = [base![name], data[name], row[name]] as [string, string, string];
    if (fields.get(name)?.merge === 'words' && texts[0] !== texts[2] && texts.every((text) => typeof text === 'string'))
      merged[name] = mergeStretches(...texts) ?? texts[1];
  }
  return merged;
}

/** Fills in what the database will generate. Nothing if a required value is missing. */
function preview(collection: CollectionModel, row: PlainRow, madeAt: string): PlainRow | undefined {
  const filled: Record<string, Json> = {};
  for (const { name, kind, generated, restricted } of collection.fields.values()) {
    const value = own(row, name);
    if (value !== undefined) filled[name] = value;
    else if (generated) filled[name] = kind === 'timestamp' ? madeAt : kind === 'date' ? madeAt.slice(0, 10) : null;
    else if (!restricted) return undefined;
  }
  return deepFreeze(filled);
}
