import {
  hashedValue,
  isHashedValue,
  isRecord,
  LandfallError,
  missingRowMessage,
  own,
  parseOperation,
  parseValue,
  valuesOf,
  type CollectionModel,
  type Json,
  type ParseContext,
  type PlainRow,
  type RowOperation,
} from '@landfall/shared';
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
}

/** The operation to apply under the collection's policy; nothing to keep their row. Throws a {@link ConflictError}. */
export async function settleConflict(
  collection: CollectionModel,
  operation: RowOperation,
  { theirs, stored, now }: ServerRow,
  context: ParseContext,
): Promise<RowOperation | undefined> {
  const { type } = operation;
  const base = operation.base && withoutHashes(collection, operation.base, [theirs ?? {}, operation.data]);
  const policy = collection.conflicts;
  if (!base || policy === 'overwrite') return operation;
  // Transforms never conflict, so they are left out of the comparison.
  const values = valuesOf(collection, { ...operation, transforms: undefined }, base, now);
  const same = (name: string, a: PlainRow, b: PlainRow): boolean =>
    isSameValue(collection.fields.get(name)!, own(a, name), own(b, name));
  const changed = Object.keys(base).filter(
    (name) => theirs && own(theirs, name) !== undefined && !same(name, theirs, base) && !same(name, theirs, stored),
  );
  const isWritten = (name: string): boolean => own(values, name) !== undefined;

  let clashes = changed;
  if (type !== 'delete' && policy !== 'reject') {
    clashes = changed.filter((name) => isWritten(name) && !same(name, values, base) && !same(name, values, theirs!));
  } else if (type !== 'delete' && !Object.keys(values).length) clashes = [];
  // Where only they changed a field, their value stands, even if this write repeats the old one.
  const merged = without(
    operation,
    changed.filter((name) => isWritten(name) && same(name, values, base)),
  );
  if (theirs && !clashes.length) return merged;

  if (typeof policy === 'function' && !Object.values(base).some(isHashedValue)) {
    // JSON that nobody has changed is shown as it is stored, rather than as it travelled.
    const unchanged = Object.entries(theirs ?? {}).filter(
      ([name]) => collection.fields.get(name)!.kind === 'json' && same(name, theirs!, base),
    );
    const start = { ...base, ...Object.fromEntries(unchanged) };
    const mine = type === 'delete' ? null : { ...start, ...valuesOf(collection, operation, base, now) };
    const choice = await policy({ base: start, mine, theirs, fields: clashes });
    if (choice === 'mine') return merged;
    if (choice === 'theirs') return undefined;
    if (choice) {
      const data = isRecord(choice) ? withoutUnwritable(collection, choice, theirs ?? {}, context) : choice;
      const chosen = parseOperation(collection, { type: 'merge', key: operation.key, data }, context);
      const rest = without(merged, [...clashes, ...Object.keys(choice)]);
      return {
        ...rest,
        type: 'merge',
        data: { ...rest.data, ...chosen.data },
        transforms: { ...rest.transforms, ...chosen.transforms },
      };
    }
  }
  throw new ConflictError(operation, theirs, clashes);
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

function without(operation: RowOperation, names: readonly string[]): RowOperation {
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
