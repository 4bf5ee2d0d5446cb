import {
  collectionNamed,
  invalid,
  own,
  parseOperation,
  valuesEqual,
  valuesOf,
  type Conflict,
  type ParseContext,
  type PlainRow,
  type RowOperation,
  type SchemaModel,
} from '@landfall/shared';
import { toRow } from '../cache/entry';
import type { ProblemRecord, QueuedOperation, QueuedRowOperation } from '../storage/records';

/** The three versions of a conflicting row. */
export function conflictOf(
  schema: SchemaModel,
  { conflict, operations, madeAt }: ProblemRecord,
): Conflict<PlainRow> | undefined {
  const operation = conflict && (operations[conflict.operation] as RowOperation | undefined);
  const collection = schema.collections.get(operation?.collection ?? '');
  if (!conflict || !operation?.base || !collection) return undefined;
  const { base, type } = operation;
  const mine = type === 'delete' ? null : { ...base, ...valuesOf(collection, operation, base, madeAt) };
  return { base, mine, theirs: conflict.theirs && toRow(collection, conflict.theirs), fields: conflict.fields };
}

/** A problem's operations, with the one at fault changed to write the user's version or the given values. */
export function resolvedOperations(
  schema: SchemaModel,
  context: ParseContext,
  problem: ProblemRecord,
  choice: unknown,
): QueuedOperation[] {
  const { operations, conflict, madeAt } = problem;
  const index = conflict?.operation ?? 0;
  const operation = operations[index];
  if (!operation || operation.type === 'mutate' || (!conflict && operations.length > 1)) {
    if (choice === 'mine') return [...operations];
    throw invalid('Values can replace those of one row only. Dismiss this problem, and make the write anew.');
  }
  const collection = collectionNamed(schema, operation.collection);
  const { key, base = {} } = operation;
  const chosen =
    choice === 'mine' ? undefined : parseOperation(collection, { type: 'merge', key, data: choice }, context);
  const theirs = conflict?.theirs;
  let resolved: QueuedRowOperation = operation;
  if (theirs) {
    // Their changes to fields that this write merely repeated still stand, and a further change conflicts again.
    const isKept = (name: string, value?: PlainRow[string]): boolean =>
      conflict.fields.includes(name) ? !chosen : !valuesEqual(collection.fields.get(name)!, value, own(base, name));
    const values = Object.entries(valuesOf(collection, { ...operation, transforms: undefined }, base, madeAt));
    const data = Object.fromEntries(
      values.filter(([name, value]) => collection.fields.has(name) && isKept(name, value)),
    );
    // An edit that could be merged with theirs still must be.
    const toMerge = Object.entries(base).filter(
      ([name]) =>
        collection.fields.get(name)?.merge &&
        own(data, name) !== undefined &&
        !conflict.fields.includes(name) &&
        !(chosen && own(chosen.data, name) !== undefined),
    );
    const type = operation.type === 'delete' && !chosen ? 'delete' : 'update';
    resolved = {
      type,
      collection: collection.name,
      key,
      data,
      transforms: operation.transforms,
      saves: operation.saves,
      base: { ...toRow(collection, theirs), ...Object.fromEntries(toMerge) },
    };
  } else if (conflict && operation.type !== 'delete') {
    // The row is gone, so the user's version is written as a new one.
    const row = Object.entries({ ...base, ...valuesOf(collection, operation, base, madeAt), ...chosen?.data });
    const data = Object.fromEntries(row.filter(([name]) => collection.fields.get(name)?.generated !== true));
    resolved = parseOperation(collection, { type: 'merge', key, data }, context);
  }
  if (chosen) {
    const others = <T>(record: Readonly<Record<string, T>> = {}): Record<string, T> =>
      Object.fromEntries(Object.entries(record).filter(([name]) => own(choice as PlainRow, name) === undefined));
    resolved = {
      ...resolved,
      type: resolved.type === 'delete' ? 'update' : resolved.type,
      data: { ...others(resolved.data), ...chosen.data },
      transforms: { ...others(resolved.transforms), ...chosen.transforms },
      reset: resolved.reset?.filter((name) => own(choice as PlainRow, name) === undefined),
    };
  }
  return operations.map((each, i) => (i === index ? resolved : each));
}
