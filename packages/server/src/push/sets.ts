import {
  currentKey,
  dependenciesOf,
  isNumbered,
  keyFields,
  keyId,
  temporaryKeysIn,
  type CollectionModel,
  type Filter,
  type RowOperation,
} from '@landfall/shared';
import type { Permissions } from '../rules/permissions';
import type { PushState } from './state';

/** A set is only a short cut, so it waits no longer than this for the app's code before its writes go one by one. */
export const SET_TIMEOUT_MS = 1000;

/** A chain holds its row's lock to its end, and may have to go edit by edit. */
const MAX_CHAIN_WRITES = 200;

/**
 * How many of these writes, each given by its only operation, can share a transaction: as a set on different rows, or
 * as a chain of edits to one row.
 */
export async function groupLength(
  state: PushState,
  operations: readonly (RowOperation | undefined)[],
): Promise<number> {
  const length = chainLength(state, operations);
  if (length === 1) return setLength(state, operations, 0);
  const { collection, type } = operations[0]!;
  return (await appliesInSets(state.caller.permissions, state.deps.schema.collections.get(collection)!, type))
    ? length
    : 1;
}

/** How many of `operations`, from the first on, edit the same row. It is 1 at least. */
export function chainLength({ deps, realKeys }: PushState, operations: readonly (RowOperation | undefined)[]): number {
  const rowOf = (operation: RowOperation | undefined): string | undefined => {
    if (!operation || operation.type === 'create' || operation.type === 'delete') return undefined;
    const collection = deps.schema.collections.get(operation.collection)!;
    return `${collection.name} ${keyId(collection, currentKey(collection, operation.key, realKeys))}`;
  };
  const row = rowOf(operations[0]);
  let length = 1;
  while (row && length < MAX_CHAIN_WRITES && rowOf(operations[length]) === row) length++;
  return length;
}

/**
 * How many of `operations`, from `start` on, can be applied as one set with the outcome that they would have in turn:
 * the same kind of operation on different rows of a table where no row's fate depends on another's.
 */
export async function setLength(
  { deps: { schema }, caller: { permissions }, realKeys }: PushState,
  operations: readonly (RowOperation | undefined)[],
  start: number,
): Promise<number> {
  const first = operations[start];
  const joins = (operation: RowOperation | undefined): operation is RowOperation =>
    operation !== undefined && operation.type === first!.type && operation.collection === first!.collection;
  if (!first || !joins(operations[start + 1])) return 1;
  const collection = schema.collections.get(first.collection)!;
  if (!(await appliesInSets(permissions, collection, first.type))) return 1;
  const numbered = collection.key.filter(isNumbered);
  const ids = new Set<string>();
  const temporaryKeys = new Set<string>();
  for (let operation = operations[start]; joins(operation); operation = operations[start + ids.size]) {
    const key = currentKey(collection, operation.key, realKeys);
    const id = keyId(collection, key);
    const mentioned = temporaryKeys.size ? temporaryKeysIn(JSON.stringify(operation)) : [];
    // A temporary key that an earlier row of the set brings in has no real key yet.
    if (ids.has(id) || mentioned.some((each) => temporaryKeys.has(each))) break;
    ids.add(id);
    const parts = numbered.map(({ name }) => keyFields(collection, key)[name]);
    for (const each of temporaryKeysIn(JSON.stringify(parts))) temporaryKeys.add(each);
  }
  return ids.size;
}

async function appliesInSets(
  permissions: Permissions,
  collection: CollectionModel,
  type: RowOperation['type'],
): Promise<boolean> {
  const { read } = permissions;
  const { insertsInSets, updatesInSets } = read.tables.of(collection);
  // A function may turn a delete into an update, and must see each conflict once.
  if (
    !(type === 'create' || type === 'delete' ? insertsInSets : updatesInSets) ||
    typeof collection.conflicts === 'function'
  )
    return false;
  return !(await consultsOwnTable(permissions, collection));
}

/** Whether the user's rules for a row of the collection depend on other rows of its table. */
export async function consultsOwnTable(permissions: Permissions, collection: CollectionModel): Promise<boolean> {
  const { read } = permissions;
  const grant = await permissions.write(collection);
  const consults = (where: Filter): boolean =>
    dependenciesOf({ where, order: [] }).some(
      ({ relation, where: inner }) => relation.target.table === collection.table || consults(inner),
    );
  return [
    read.rule(collection),
    ...read.hidden(collection).values(),
    grant.create,
    grant.update,
    grant.delete,
    ...grant.fields.values(),
  ].some(consults);
}
