import {
  collectionNamed,
  compareSortKeys,
  decidingFields,
  isFlat,
  keyFields,
  keyOrder,
  linkingFields,
  matches,
  MAX_FETCH_ROWS,
  own,
  parseQuery,
  shapeOf,
  toOptions,
  type CollectionModel,
  type FieldModel,
  type Json,
  type OrderTerm,
  type ParseContext,
  type PlainKey,
  type PlainRow,
  type QueryPlan,
  type RangeQuery,
  type SchemaModel,
  type ShapeNode,
  type SortKey,
} from '@landfall/shared';
import type { RangeRecord } from '../storage/records';

/** What a range's key says, worked out. */
export interface RangePlan {
  readonly query: QueryPlan;
  readonly nodes: readonly ShapeNode[];
  /** A row's own fields tell whether it belongs to the range. */
  readonly isPlain: boolean;
}

/** "For this filter and order, the device holds every row up to that sort key", with the related rows it needs. */
export interface Range extends RangePlan {
  readonly record: Readonly<RangeRecord>;
}

/** The JSON text of a query as a {@link RangeQuery}. Equal queries give equal text. */
export function queryText(query: QueryPlan): string {
  const { collection, offset, after, count } = query;
  return JSON.stringify({
    collection: collection.name,
    ...toOptions(query),
    ...(offset > 0 && { offset }),
    ...(after && { after }),
    ...(count && { count }),
  } satisfies RangeQuery);
}

/** Reads a query from its {@link queryText}. */
export function parseRangeQuery(schema: SchemaModel, text: string, context: ParseContext): QueryPlan {
  const { collection, ...options } = JSON.parse(text) as RangeQuery;
  return parseQuery(collectionNamed(schema, collection), options, context);
}

/** Whether the query is a numbered page that the server can choose and send in one answer. */
export function isNumberedPage({ offset, limit }: QueryPlan): boolean {
  return offset > 0 && limit! < MAX_FETCH_ROWS;
}

/**
 * The key of the range that serves `query`. Queries that differ only in their limit share one. A numbered page has a
 * range of its own, with one row more to tell whether rows follow.
 */
export function rangeKeyOf(query: QueryPlan, isPage: boolean): string {
  const { collection, limit, after, order, offset } = query;
  // When all rows are wanted, the primary key's index is the cheapest way through them.
  const needsOrder = limit !== undefined || after || order.some(({ path }) => path.length);
  const window = isPage ? { offset, limit: limit! + 1 } : { offset: 0, limit: undefined };
  return queryText({ ...query, ...window, count: false, order: needsOrder ? order : keyOrder(collection) });
}

/** Works out a range's key. Throws if it does not fit the schema. */
export function planRange(schema: SchemaModel, key: string, context: ParseContext): RangePlan {
  const query = parseRangeQuery(schema, key, context);
  const { where, order, offset } = query;
  return { query, nodes: shapeOf(query), isPlain: isFlat(where) && !offset && order.every(({ path }) => !path.length) };
}

/** A filter, as an app writes it, for the rows with these keys. */
export function whereKeyIn(collection: CollectionModel, keys: readonly PlainKey[]): Json {
  if (keys.length === 1) return keyFields(collection, keys[0]!);
  const [first, second] = collection.key;
  return second ? { OR: keys.map((key) => keyFields(collection, key)) } : { [first!.name]: { in: keys } };
}

/** Whether the range holds every row that passes its filter. */
export function isWhole({ record, query }: Range): boolean {
  return record.through === null && !query.after && !query.offset;
}

/** A row's sort key, for an order that uses no relation. */
export function flatSortKey(order: readonly OrderTerm[], row: PlainRow): SortKey {
  return order.map(({ field }) => own(row, field.name) ?? null);
}

/** Whether a sort key lies after `after` and no later than `through`. */
export function isWithin(
  order: readonly OrderTerm[],
  key: SortKey,
  after?: SortKey,
  through?: SortKey | null,
): boolean {
  return !(after && compareSortKeys(order, key, after) <= 0) && !(through && compareSortKeys(order, key, through) > 0);
}

/** Whether the row's own values place it among the range's results. */
export function contains(
  { query: { where, order, after }, record: { through }, isPlain }: Range,
  row: PlainRow,
): boolean {
  return (
    isPlain && matches(where, row) && (!(after ?? through) || isWithin(order, flatSortKey(order, row), after, through))
  );
}

/** The fields that decide whether a row is in a node, where it sorts, and which rows it brings with it. */
export function structuralFields(node: ShapeNode): FieldModel[] {
  return [...decidingFields(node), ...linkingFields(node)];
}

/** Whether the range holds as many results as are wanted, or all there are. */
export function isFilled({ record }: Range, rows: number | null): boolean {
  return record.through === null || (rows !== null && record.counts[0]! >= rows);
}
