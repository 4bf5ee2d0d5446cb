/** The `landfall/vue` entry. */
import type { CollectionName, LandfallError, Row, Schema } from '@landfall/shared';
import { computed, shallowRef, toRaw, toValue, watchPostEffect } from 'vue';
import type { ComputedRef, MaybeRefOrGetter, WritableComputedRef } from 'vue';
import type { Client, Doc, Problem, Query, Status } from '../api/types';
import { docFeed, isSameFeed, pagerFeed, problemsFeed, queryFeed, statusFeed } from './feeds';
import type { DocResult, Feed, PagerResult, QueryResult, Skippable } from './feeds';
import { fieldFeed } from './field';
import { keepingPrevious, type Handover, type PreviousOptions } from './previous';

export type { DocResult, PagerResult, QueryResult };

type Argument<T> = MaybeRefOrGetter<Skippable<T>>;

/**
 * The live result of a query, given as it is, in a ref or by a getter. Until the cache has answered, and for `null`,
 * it has no rows and is not `complete`.
 *
 * @example
 * const notes = useQuery(() => db.collection('notes').query({ where: { isDone: showDone.value } }));
 */
export function useQuery<R>(
  query: Argument<Query<R>>,
  options?: PreviousOptions,
): ComputedRef<QueryResult<R> & { readonly isPrevious: boolean }> {
  return useFeed(() => queryFeed(unwrap(query)), options?.keepPrevious ? keepingPrevious : undefined);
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
  options: { readonly pageSize: MaybeRefOrGetter<number> } & PreviousOptions,
): ComputedRef<PagerResult<R> & { readonly isPrevious: boolean }> {
  return useFeed(
    () => pagerFeed(unwrap(query), toValue(options?.pageSize)),
    options?.keepPrevious ? keepingPrevious : undefined,
  );
}

/**
 * One field of a row as a writable ref, saved as it is typed. It is `undefined` while there is no row. Its `error`
 * says why the last change was not saved, until the next one.
 *
 * @example
 * const body = useField(() => notes.doc(props.id), 'body'); // <textarea v-model="body" />
 * const { error } = body;
 */
export function useField<S extends Schema, N extends CollectionName<S>, K extends keyof Row<S, N> & string>(
  ref: Argument<Doc<S, N>>,
  name: MaybeRefOrGetter<K>,
): WritableComputedRef<Row<S, N>[K] | undefined> & { readonly error: ComputedRef<LandfallError | undefined> } {
  const state = useFeed(() => fieldFeed(unwrap(ref), toValue(name)));
  watchPostEffect(() => state.value.afterRender?.());
  const model = computed({
    get: () => state.value.value as Row<S, N>[K] | undefined,
    set: (value) => state.value.editor.set(value),
  });
  return Object.assign(model, { error: computed(() => state.value.error) });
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

function useFeed<T>(makeFeed: () => Feed<T>, handover?: Handover<T>): ComputedRef<T> {
  // The same as `latest`, but reading it makes no dependency.
  let emitted: { readonly feed: Feed<T>; readonly value: T } | undefined;
  const wanted = computed<Feed<T>>((earlier) => {
    const feed = makeFeed();
    if (!earlier) return feed;
    if (isSameFeed(earlier, feed)) return earlier;
    return handover?.(feed, earlier, emitted?.feed === earlier ? emitted.value : earlier.initial) ?? feed;
  });
  const latest = shallowRef<typeof emitted>();
  // Such an effect never runs on a server, and waits for hydration to end.
  watchPostEffect((onCleanup) => {
    const feed = wanted.value;
    const subscription = feed.values.subscribe((value) => (latest.value = emitted = { feed, value }));
    onCleanup(() => subscription.unsubscribe());
  });
  return computed(() => (latest.value?.feed === wanted.value ? latest.value.value : wanted.value.initial));
}
