'use client';
/** The `landfall/react` entry. */
import type { CollectionName, LandfallError, Row, Schema } from '@landfall/shared';
import { useCallback, useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { Client, Doc, Problem, Query, Status } from '../api/types';
import { docFeed, isSameFeed, pagerFeed, problemsFeed, queryFeed, statusFeed } from './feeds';
import type { DocResult, Feed, PagerResult, QueryResult, Skippable } from './feeds';
import { fieldFeed } from './field';
import { keepingPrevious, type Handover, type PreviousOptions } from './previous';
import { RenderLoop } from './render-loop';

export type { DocResult, PagerResult, QueryResult };

/**
 * The live result of a query, which may be made anew on each render. Until the cache has answered, and for `null`,
 * it has no rows and is not `complete`.
 *
 * @example
 * const { rows } = useQuery(db.collection('notes').query({ where: { isDone: false } }));
 */
export function useQuery<R>(
  query: Skippable<Query<R>>,
  options?: PreviousOptions,
): QueryResult<R> & { readonly isPrevious: boolean } {
  return useFeed(queryFeed(query), options?.keepPrevious ? keepingPrevious : undefined);
}

/** One live row. Until the cache has answered, and for `null`, it has no `row` and is not `complete`. */
export function useDoc<S extends Schema, N extends CollectionName<S>>(ref: Skippable<Doc<S, N>>): DocResult<Row<S, N>> {
  return useFeed(docFeed(ref));
}

/** A live list that grows with `loadMore()`. Another query or page size starts again at the first page. */
export function usePager<R>(
  query: Skippable<Query<R>>,
  options: { readonly pageSize: number } & PreviousOptions,
): PagerResult<R> & { readonly isPrevious: boolean } {
  return useFeed(pagerFeed(query, options?.pageSize), options?.keepPrevious ? keepingPrevious : undefined);
}

/**
 * One field of a row, saved as it is typed. The value is `undefined` while there is no row. `error` says why the last
 * change was not saved, until the next one.
 *
 * @example
 * const [body, setBody, { error }] = useField(notes.doc(id), 'body');
 * <textarea value={body ?? ''} onChange={(event) => setBody(event.target.value)} />
 */
export function useField<S extends Schema, N extends CollectionName<S>, K extends keyof Row<S, N> & string>(
  ref: Skippable<Doc<S, N>>,
  name: K,
): [
  value: Row<S, N>[K] | undefined,
  setValue: (value: Exclude<Row<S, N>[K], undefined>) => void,
  state: { readonly error?: LandfallError },
] {
  const state = useFeed(fieldFeed(ref, name));
  const { editor } = state;
  const onScreen = useRef(state);
  // React 18 warns of a layout effect on a server.
  (typeof document === 'undefined' ? useEffect : useLayoutEffect)(() => {
    onScreen.current = state;
    state.afterRender?.();
  }, [state]);
  const setValue = useCallback(
    (value: unknown) => editor.set(value, onScreen.current.editor === editor ? onScreen.current : undefined),
    [editor],
  );
  return [state.value as Row<S, N>[K] | undefined, setValue, { error: state.error }];
}

/** How the device stands with the server. For `null` it is `connecting`. */
export function useStatus<S extends Schema, M>(db: Skippable<Client<S, M>>): Status {
  return useFeed(statusFeed(db));
}

/** The refused writes that have not been handled. */
export function useProblems<S extends Schema, M>(db: Skippable<Client<S, M>>): readonly Problem<S>[] {
  return useFeed(problemsFeed(db));
}

interface Store<T> {
  readonly feed: Feed<T>;
  readonly subscribe: (onChange: () => void) => () => void;
  readonly read: () => T;
  readonly loop: RenderLoop;
}

function useFeed<T>(feed: Feed<T>, handover?: Handover<T>): T {
  const [earlier, setStore] = useState(() => toStore(feed, new RenderLoop()));
  const isSame = isSameFeed(earlier.feed, feed);
  const store = isSame ? earlier : toStore(handover?.(feed, earlier.feed, earlier.read()) ?? feed, earlier.loop);
  store.loop.rendered(isSame);
  // State, unlike a ref, is left alone by a render that React throws away.
  if (store !== earlier) setStore(store);
  return useSyncExternalStore(store.subscribe, store.read, () => store.feed.initial);
}

function toStore<T>(feed: Feed<T>, loop: RenderLoop): Store<T> {
  let latest = feed.initial;
  if (feed.replays) feed.values.subscribe((value) => (latest = value)).unsubscribe();
  return {
    feed,
    loop,
    read: () => latest,
    subscribe(onChange) {
      const subscription = feed.values.subscribe((value) => {
        latest = value;
        loop.emitted();
        onChange();
      });
      return () => subscription.unsubscribe();
    },
  };
}
