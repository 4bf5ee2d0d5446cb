import {
  invalid,
  newKey,
  parseKey,
  parseQuery,
  shapeOf,
  type CollectionModel,
  type PlainRow,
  type QueryPlan,
} from '@landfall/shared';
import { queryText } from '../cache/range';
import { DocRef } from './doc';
import type { Engine } from './engine';
import { internalsOf, withInternals } from './internals';
import { paginate } from './pager';
import { get, watch } from './read';
import type { Query } from './types';

/** The checked form of a query that `collection.query` gave. */
export function planOf(query: object): QueryPlan {
  const plan = internalsOf(query)?.plan;
  if (!plan) throw invalid('Expected a query, as collection.query() gives.');
  return plan;
}

/** The object behind the public `Collection`. */
export function collectionApi(engine: Engine, collection: CollectionModel): object {
  const { settings, cache } = engine;
  const doc = (key: unknown, isNew = false): DocRef =>
    new DocRef(engine, collection, parseKey(collection, key, cache.context), isNew);
  return {
    doc: (key?: unknown) => (key === undefined ? doc(newKey(collection, settings.platform), true) : doc(key)),
    async add(data: Record<string, unknown>, options?: object) {
      const isNew = collection.key.some(({ name }) => data?.[name] === undefined);
      return doc(newKey(collection, settings.platform, data), isNew).create(data, options);
    },
    query(options: unknown = {}): Query<PlainRow> {
      const plan = parseQuery(collection, options, cache.context);
      shapeOf(plan);
      const text = queryText(plan);
      const query: Query<PlainRow> = {
        watch: () => watch(engine, text),
        get: (getOptions) => get(engine, text, getOptions),
        paginate: (pagerOptions) => paginate(engine, text, pagerOptions?.pageSize),
      };
      return withInternals(query, { engine, plan });
    },
  };
}
