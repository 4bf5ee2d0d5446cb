import {
  hashedValue,
  isHashedValue,
  isRecord,
  LandfallError,
  mergeValues,
  missingRowMessage,
  own,
  parseOperation,
  parseValue,
  valuesOf,
  type CollectionModel,
  type FieldModel,
  type Json,
  type ParseContext,
  type PlainRow,
  type RowOperation,
  type SentOperation,
} from '@landfall/shared';
import type { OwnDeletes } from './own-deletes';
import { isSameValue } from './same-value';

/** A refusal for which the device can show both versions of the row. */
export abstract class VersionsError extends LandfallError {
  abstract readonly operation: RowOperation;
  abstract readonly theirs: PlainRow | null;
  abstract readonly clashes: readonly string[];
}

/** An update of a row that is gone or hidden. No policy brings such a row back; the user may. */
export class MissingRowError extends VersionsError {
  readonly theirs = null;
  readonly clashes = [];

  constructor(readonly operation: RowOperation) {
    super('not-found', missingRowMessage(operation.collection));
  }
}

/** A write that met a change which its collection's policy does not settle. */
class ConflictError extends VersionsError {
  constructor(
    readonly operation: RowOperation,
    readonly theirs: PlainRow | null,
    readonly clashes: readonly string[],
  ) {
    const what = theirs ? `changed ${clashes.join(', ')} in` : 'deleted';
    super(
      'conflict',
      `Someone else ${what} this row of ${operation.collection}. Choose a version with the problem's resolve().`,
      {
        fields: Object.fromEntries(clashes.map((name) => [name, 'changed by someone else'])),
      },
    );
  }
}

/** The server's version of the row that an operation is for. */
export interface ServerRow {
  /** As the user may see it; `null` if it is gone or hidden. */
  readonly theirs: PlainRow | null;
  /** What this device's own earlier writes stored in it. */
  readonly stored: PlainRow;
  readonly now: string;
  readonly ownDeletes: Pick<OwnDeletes, 'isReferredToBy'>;
}

/** An operation that its collection's policy has settled. */
export interface Settled extends SentOperation {
  /** The fields whose values now hold someone else's edit too. */
  readonly merged?: readonly string[];
}

/** The operation to apply under the collection's policy; nothing to keep their row. Throws a {@link ConflictError}. */
export async function settleConflict(
  collection: CollectionModel,
  operation: SentOperation,
  { theirs, stored, now, ownDeletes }: ServerRow,
  context: ParseContext,
): Promise<Settled | undefined> {
  const { type } = operation;
  const base = operation.base && withoutHashes(collection, operation.base, [theirs ?? {}, operation.data]);
  const policy = collection.conflicts;
  if (!base || policy === 'overwrite') return operation;
  // Transforms never conflict, so they are left out of the comparison.
  const values = valuesOf(collection, { ...operation, transforms: undefined }, base, now);
  const fieldOf = (name: string): FieldModel => collection.fields.get(name)!;
  const same = (name: string, a: PlainRow, b: PlainRow): boolean =>
    isSameValue(fieldOf(name), own(a, name), own(b, name));
  const differing = Object.keys(base).filter(
    (name) => theirs && own(theirs, name) !== undefined && !same(name, theirs, base),
  );
  const cleared: string[] = [];
  for (const name of differing) {
    const isReset = [null, fieldOf(name).default].includes(theirs![name]) && !same(name, theirs!, stored);
    if (isReset && (operation.unlinked?.includes(name) || (await ownDeletes.isReferredToBy(collection, name, base))))
      cleared.push(name);
  }
  // The update that a foreign key makes also fires the triggers that keep generated fields.
  const isOwn = (name: string): boolean =>
    same(name, theirs!, stored) || cleared.includes(name) || (cleared.length > 0 && Boolean(fieldOf(name).generated));
  const changed = differing.filter((name) => !isOwn(name));
  const isEdited = (name: string): boolean => own(values, name) !== undefined && !same(name, values, base);

  const merges = new Map<string, Json>();
  for (const name of policy === 'reject' ? [] : differing.filter(isEdited)) {
    const [start, their] = [base[name]!, theirs![name]!];
    // A hook that trims the text has not edited it.
    if (isHashedValue(start) || (isOwn(name) && typeof start === 'string' && start.trim() === their)) continue;
    const value = mergeValues(fieldOf(name), start, values[name]!, their);
    if (value !== undefined) merges.set(name, value);
  }
  let clashes = changed;
  if (type !== 'delete' && policy !== 'reject') {
    clashes = changed.filter((name) => isEdited(name) && !same(name, values, theirs!) && !merges.has(name));
  } else if (type !== 'delete' && !Object.keys(values).length) clashes = [];
  // A value that repeats the base is no change, unless it takes back this device's own, as release 1 sends that.
  const repeated = Object.keys(values).filter(
    (name) =>
      theirs &&
      !isEdited(name) &&
      !operation.unlinked?.includes(name) &&
      (!differing.includes(name) || !same(name, theirs, stored) || fieldOf(name).generated),
  );
  const rest = without(operation, [...repeated, ...merges.keys()]);
  // The device has left out what its base holds, and a row that is gone needs all of it.
  const data = {
    ...(!theirs && reinsertable(collection, operation, base)),
    ...rest.data,
    ...Object.fromEntries(merges),
  };
  const merged: Settled = { ...rest, data, merged: [...merges.keys()].filter((name) => !same(name, data, values)) };
  if (theirs && !clashes.length) return merged;

  if (typeof policy === 'function' && !Object.values(base).some(isHashedValue)) {
    // JSON that nobody has changed is shown as it is stored, rather than as it travelled.
    const unchanged = Object.entries(theirs ?? {}).filter(
      ([name]) => collection.fields.get(name)!.kind === 'json' && same(name, theirs!, base),
    );
    const start = { ...base, ...Object.fromEntries(unchanged) };
    const mine =
      type === 'delete'
        ? null
        : { ...start, ...valuesOf(collection, operation, base, now), ...Object.fromEntries(merges) };
    const choice = await policy({ base: start, mine, theirs, fields: clashes });
    if (choice === 'mine') return merged;
    if (choice === 'theirs') return undefined;
    if (choice) {
      const data = isRecord(choice) ? withoutUnwritable(collection, choice, theirs ?? {}, context) : choice;
      const chosen = parseOperation(collection, { type: 'merge', key: operation.key, data }, context);
      const others = without(merged, [...clashes, ...Object.keys(choice)]);
      return {
        ...others,
        type: 'merge',
        data: { ...others.data, ...chosen.data },
        transforms: { ...others.transforms, ...chosen.transforms },
      };
    }
  }
  throw new ConflictError(operation, theirs, clashes);
}

/** The values of `base` that an insert takes, other than those that `operation` resets. */
function reinsertable({ fields, key }: CollectionModel, { reset }: RowOperation, base: PlainRow): PlainRow {
  const isTaken = (field: FieldModel): boolean =>
    !field.generated && !key.includes(field) && !reset?.includes(field.name);
  return Object.fromEntries(Object.entries(base).filter(([name]) => isTaken(fields.get(name)!)));
}

/** `base` with each hash replaced by the value that it stands for, if one of `versions` holds that. */
function withoutHashes({ fields }: CollectionModel, base: PlainRow, versions: readonly PlainRow[]): PlainRow {
  const restore = (name: string, hash: Json): Json =>
    versions.map((row) => own(row, name) ?? null).find((value) => hashedValue(fields.get(name)!, value) === hash) ??
    hash;
  return Object.fromEntries(
    Object.entries(base).map(([name, value]) => [name, isHashedValue(value) ? restore(name, value) : value]),
  );
}

/** Leaves out the values that repeat the row's own but that no write takes, so that a function may give a whole row. */
function withoutUnwritable(
  { fields }: CollectionModel,
  values: Record<string, unknown>,
  theirs: PlainRow,
  context: ParseContext,
): Record<string, unknown> {
  const isKept = ([name, value]: [string, unknown]): boolean => {
    const field = fields.get(name);
    if (!field || !isSameValue(field, value as Json, own(theirs, name))) return true;
    try {
      parseValue(field, value, context);
      return true;
    } catch {
      return false;
    }
  };
  return Object.fromEntries(Object.entries(values).filter(isKept));
}

function without<O extends RowOperation>(operation: O, names: readonly string[]): O {
  if (!names.length) return operation;
  const omit = <T>(record: Readonly<Record<string, T>> = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
  const { data, transforms, reset } = operation;
  return {
    ...operation,
    data: omit(data),
    transforms: omit(transforms),
    reset: reset?.filter((name) => !names.includes(name)),
  };
}
