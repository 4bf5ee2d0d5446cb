/** The `landfall/vue` entry. */
import type { CollectionName, Row, Schema } from '@landfall/shared';
import { computed, shallowRef, toRaw, toValue, watchPostEffect, type ComputedRef, type MaybeRefOrGetter } from 'vue';
import type { Client, Doc, Problem, Query, Status } from '../api/types';
import { docFeed, isSameFeed, pagerFeed, problemsFeed, queryFeed, statusFeed } from './feeds';
import type { DocResult, Feed, PagerResult, QueryResult, Skippable } from './feeds';

export type { DocResult, PagerResult, QueryResult };

type Argument<T> = MaybeRefOrGetter<Skippable<T>>;

/**
 * The live result of a query, given as it is, in a ref or by a getter. Until the cache has answered, and for `null`,
 * it has no rows and is not `complete`.
 *
 * @example
 * const notes = useQuery(() => db.collection('notes').query({ where: { isDone: showDone.value } }));
 */
export function useQuery<R>(query: Argument<Query<R>>): ComputedRef<QueryResult<R>> {
  return useFeed(() => queryFeed(unwrap(query)));
}

/** One live row. Until the cache has answered, and for `null`, it has no `row` and is not `complete`. */
export function useDoc<S extends Schema, N extends CollectionName<S>>(
  ref: Argument<Doc<S, N>>,
): ComputedRef<DocResult<Row<S, N>>> {
  return useFeed(() => docFeed(unwrap(ref)));
}

/** A live list that grows with `loadMore()`. Another query or page size starts again at the first page. */
export function usePager<R>(
  query: Argument<Query<R>>,
  options: { readonly pageSize: MaybeRefOrGetter<number> },
): ComputedRef<PagerResult<R>> {
  return useFeed(() => pagerFeed(unwrap(query), toValue(options?.pageSize)));
}

/** How the device stands with the server. For `null`, and until the component is mounted, it is `connecting`. */
export function useStatus<S extends Schema, M>(db: Argument<Client<S, M>>): ComputedRef<Status> {
  return useFeed(() => statusFeed(unwrap(db)));
}

/** The refused writes that have not been handled. */
export function useProblems<S extends Schema, M>(db: Argument<Client<S, M>>): ComputedRef<readonly Problem<S>[]> {
  return useFeed(() => problemsFeed(unwrap(db)));
}

/** A deep `ref` holds a proxy of the object. */
function unwrap<T>(argument: Argument<T>): Skippable<T> {
  return toRaw(toValue(argument));
}

function useFeed<T>(makeFeed: () => Feed<T>): ComputedRef<T> {
  const wanted = computed<Feed<T>>((earlier) => {
    const feed = makeFeed();
    return earlier && isSameFeed(earlier, feed) ? earlier : feed;
  });
  const latest = shallowRef<{ readonly feed: Feed<T>; readonly value: T }>();
  // Such an effect never runs on a server, and waits for hydration to end.
  watchPostEffect((onCleanup) => {
    const feed = wanted.value;
    const subscription = feed.values.subscribe((value) => (latest.value = { feed, value }));
    onCleanup(() => subscription.unsubscribe());
  });
  return computed(() => (latest.value?.feed === wanted.value ? latest.value.value : wanted.value.initial));
}
