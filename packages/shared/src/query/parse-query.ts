import { invalid, invalidFields, quote } from '../error';
import { checkLimit } from '../limits';
import { isOrdered, type CollectionModel, type RelationModel } from '../schema/model';
import { describe, isRecord } from '../values/json';
import { parseField, type ParseContext } from '../values/parse';
import { parseStored } from '../values/stored';
import { ALWAYS } from './filter';
import { parseFilter } from './parse-filter';
import { keyOrder, type Include, type OrderTerm, type QueryPlan, type Selection, type SortKey } from './query';

const SELECTION_OPTIONS = ['where', 'orderBy', 'limit', 'include'];
const QUERY_OPTIONS = [...SELECTION_OPTIONS, 'offset', 'after', 'count'];

/** Checks a query as an app writes it. `after` is a row, or the sort key of one. */
export function parseQuery(collection: CollectionModel, input: unknown, context: ParseContext): QueryPlan {
  const options = checkOptions(input, QUERY_OPTIONS, `A query on ${collection.name}`);
  const selection = parseSelection(collection, options, context, 0);
  const { after, count = false } = options;
  if (typeof count !== 'boolean') throw invalid(`count must be true or false, but is ${describe(count)}.`);
  const sortKey = isRecord(after) ? selection.order.map((term) => valueAt(after, term)) : after;
  return {
    ...selection,
    offset: parseCount('offset', options.offset) ?? 0,
    after: sortKey === undefined ? undefined : parseSortKey(selection, sortKey, context),
    count,
  };
}

/** Checks a sort key from outside. */
export function parseSortKey({ collection, order }: Selection, input: unknown, context: ParseContext): SortKey {
  if (!Array.isArray(input) || input.length !== order.length) throw invalid('after must be a row of the same query.');
  return order.map(({ field }, i) => parseField(collection.name, field, input[i], context, parseStored));
}

function parseSelection(
  collection: CollectionModel,
  options: Record<string, unknown>,
  context: ParseContext,
  depth: number,
): Selection {
  checkLimit(context.limits, 'includeDepth', depth, 'The depth of include');
  const { where, orderBy = [], include = {} } = options;
  if (!isRecord(include)) throw invalid(`include must be a plain object, but is ${describe(include)}.`);
  const includes = Object.keys(include)
    .filter((name) => include[name] !== false && include[name] !== undefined)
    .sort()
    .map((name): Include => {
      const relation = collection.relations.get(name);
      if (!relation) throw invalid(`${collection.name} has no relation ${quote(name)} to include.`);
      const inner = checkOptions(include[name] === true ? {} : include[name], SELECTION_OPTIONS, `include.${name}`);
      return { ...parseSelection(relation.target, inner, context, depth + 1), relation };
    });
  return {
    collection,
    where: where === undefined ? ALWAYS : parseFilter(collection, where, context),
    order: parseOrder(collection, orderBy, context),
    limit: parseCount('limit', options.limit),
    include: includes,
  };
}

function parseOrder(collection: CollectionModel, orderBy: unknown, context: ParseContext): OrderTerm[] {
  const terms = Array.from(Array.isArray(orderBy) ? orderBy : [orderBy], (term): OrderTerm => {
    const [name, direction = 'asc'] = (Array.isArray(term) ? term : [term]) as unknown[];
    if (typeof name !== 'string' || (direction !== 'asc' && direction !== 'desc')) {
      throw invalid("orderBy takes field names, or pairs such as [['price', 'desc']].");
    }
    const path: RelationModel[] = [];
    let owner = collection;
    let rest = name;
    while (!owner.fields.has(rest)) {
      const step = rest.split('.', 1)[0]!;
      const relation = owner.relations.get(step);
      if (relation?.kind !== 'one' || step === rest) {
        throw invalid(
          `Cannot order ${collection.name} by ${quote(name)}: name a field, directly or through \`one\` relations.`,
        );
      }
      checkLimit(context.limits, 'includeDepth', path.push(relation), 'The depth of orderBy');
      owner = relation.target;
      rest = rest.slice(step.length + 1);
    }
    const field = owner.fields.get(rest)!;
    if (!isOrdered(field)) throw invalidFields(owner.name, [[rest, `a field of kind ${field.kind} has no order`]]);
    return { path, field, descending: direction === 'desc' };
  });
  const byName = new Map<string, OrderTerm>();
  for (const term of [...terms, ...keyOrder(collection)]) {
    const name = JSON.stringify([...term.path, term.field].map((step) => step.name));
    if (!byName.has(name)) byName.set(name, term);
  }
  return [...byName.values()];
}

function valueAt(row: Record<string, unknown>, { path, field }: OrderTerm): unknown {
  const value = [...path, field].reduce<unknown>((owner, { name }) => (isRecord(owner) ? owner[name] : owner), row);
  if (value !== undefined || field.restricted) return value ?? null;
  throw invalid(
    `The row in \`after\` lacks ${[...path, field].map(({ name }) => name).join('.')}, which the order needs.`,
  );
}

function parseCount(name: string, value: unknown): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0))
    return value as number | undefined;
  throw invalid(`${name} must be a whole number of 0 or more, but is ${describe(value)}.`);
}

function checkOptions(input: unknown, known: readonly string[], subject: string): Record<string, unknown> {
  if (!isRecord(input)) throw invalid(`${subject} must be a plain object, but is ${describe(input)}.`);
  const unknown = Object.keys(input).find((name) => !known.includes(name));
  if (unknown !== undefined) throw invalid(`${subject} has no option ${quote(unknown)}. It takes ${known.join(', ')}.`);
  return input;
}
