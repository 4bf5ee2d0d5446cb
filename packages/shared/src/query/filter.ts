import type { FieldModel, RelationModel } from '../schema/model';
import type { Json } from '../values/json';

/** A test that JavaScript may judge otherwise than PostgreSQL does. Only the server marks tests so. */
export interface Recheckable {
  /** Whether the column's `value`, for which JavaScript found `isMet`, must be left to SQL. */
  readonly needsRecheck?: (value: Json, isMet: boolean) => boolean;
}

/** A test of one field against one value. */
export interface Comparison extends Recheckable {
  readonly op: 'eq' | 'gt' | 'gte' | 'lt' | 'lte' | 'has' | 'contains' | 'startsWith' | 'endsWith';
  readonly field: FieldModel;
  readonly value: Json;
  readonly ignoreCase?: boolean;
}

/** True when some related row makes `where` true; never unknown. */
export interface Exists {
  readonly op: 'exists';
  readonly relation: RelationModel;
  readonly where: Filter;
}

/** A checked filter. `notTrue` is SQL's IS NOT TRUE, and stands only directly under an `exists`. */
export type Filter =
  | { readonly op: 'and' | 'or'; readonly of: readonly Filter[] }
  | { readonly op: 'not' | 'notTrue'; readonly of: Filter }
  | { readonly op: 'null'; readonly field: FieldModel }
  | ({ readonly op: 'in'; readonly field: FieldModel; readonly values: ReadonlyMap<string, Json> } & Recheckable)
  | Comparison
  | Exists;

/** The filter that every row passes. */
export const ALWAYS: Filter = { op: 'and', of: [] };

/** The filter that no row passes. */
export const NEVER: Filter = { op: 'or', of: [] };

/** Joins filters, flattened and in a fixed order with relations last, so that equal filters are written alike. */
export function combine(op: 'and' | 'or', filters: readonly Filter[]): Filter {
  const [neutral, absorbing] = op === 'and' ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
  if (filters.includes(absorbing)) return absorbing;
  const parts = filters.flatMap((filter) => (filter.op === op ? filter.of : [filter]));
  if (parts.length < 2) return parts[0] ?? neutral;
  const byRank = new Map(parts.map((part) => [(isFlat(part) ? '0' : '1') + signatureOf(part), part]));
  const of = [...byRank.keys()].sort().map((rank) => byRank.get(rank)!);
  return of.length === 1 ? of[0]! : { op, of };
}

/** SQL's NOT. */
export function negate(filter: Filter): Filter {
  if (filter === ALWAYS || filter === NEVER) return filter === ALWAYS ? NEVER : ALWAYS;
  return filter.op === 'not' ? filter.of : { op: 'not', of: filter };
}

/** The tests at the ends of a filter's AND, OR and NOT. It does not look inside relations. */
export function leavesOf(filter: Filter): Exclude<Filter, { of: unknown }>[] {
  return 'of' in filter ? [filter.of].flat().flatMap(leavesOf) : [filter];
}

/** Whether a row's own fields decide the filter. */
export function isFlat(filter: Filter): boolean {
  return leavesOf(filter).every((leaf) => leaf.op !== 'exists');
}

/** The filter in the form that an app writes, which parses back to the same filter. It nests no more than it must. */
export function toWhere(filter: Filter): Json {
  switch (filter.op) {
    case 'and': {
      const where: Record<string, Json> = {};
      for (const part of filter.of.map(toWhere) as Record<string, Json>[]) {
        if (Object.keys(part).some((name) => name in where)) ((where.AND ??= []) as Json[]).push(part);
        else Object.assign(where, part);
      }
      return where;
    }
    case 'or':
      return { OR: filter.of.map(toWhere) };
    case 'not': {
      if (filter.of.op !== 'exists') return { NOT: toWhere(filter.of) };
      const { relation, where } = filter.of;
      return { [relation.name]: where.op === 'notTrue' ? { every: toWhere(where.of) } : { none: toWhere(where) } };
    }
    case 'notTrue':
      return { notTrue: toWhere(filter.of) };
    case 'null':
      return { [filter.field.name]: null };
    case 'in':
      return { [filter.field.name]: { in: [...filter.values.keys()].sort().map((id) => filter.values.get(id)!) } };
    case 'exists':
      return filter.where.op === 'notTrue'
        ? { NOT: toWhere(negate(filter)) }
        : { [filter.relation.name]: { some: toWhere(filter.where) } };
    default:
      return { [filter.field.name]: { [filter.op]: filter.value, ...(filter.ignoreCase && { ignoreCase: true }) } };
  }
}

const signatures = new WeakMap<Filter, string>();

/** A string that equal filters share. */
export function signatureOf(filter: Filter): string {
  let signature = signatures.get(filter);
  if (signature === undefined) signatures.set(filter, (signature = JSON.stringify(toWhere(filter))));
  return signature;
}
