'use client';
/** The `landfall/react` entry. */
import type { CollectionName, Row, Schema } from '@landfall/shared';
import { useState, useSyncExternalStore } from 'react';
import type { Client, Doc, Problem, Query, Status } from '../api/types';
import { docFeed, isSameFeed, pagerFeed, problemsFeed, queryFeed, statusFeed } from './feeds';
import type { DocResult, Feed, PagerResult, QueryResult, Skippable } from './feeds';

export type { DocResult, PagerResult, QueryResult };

/**
 * The live result of a query, which may be made anew on each render. Until the cache has answered, and for `null`,
 * it has no rows and is not `complete`.
 *
 * @example
 * const { rows } = useQuery(db.collection('notes').query({ where: { isDone: false } }));
 */
export function useQuery<R>(query: Skippable<Query<R>>): QueryResult<R> {
  return useFeed(queryFeed(query));
}

/** One live row. Until the cache has answered, and for `null`, it has no `row` and is not `complete`. */
export function useDoc<S extends Schema, N extends CollectionName<S>>(ref: Skippable<Doc<S, N>>): DocResult<Row<S, N>> {
  return useFeed(docFeed(ref));
}

/** A live list that grows with `loadMore()`. Another query or page size starts again at the first page. */
export function usePager<R>(query: Skippable<Query<R>>, options: { readonly pageSize: number }): PagerResult<R> {
  return useFeed(pagerFeed(query, options?.pageSize));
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
}

function useFeed<T>(feed: Feed<T>): T {
  const [earlier, setStore] = useState(() => toStore(feed));
  const store = isSameFeed(earlier.feed, feed) ? earlier : toStore(feed);
  // State, unlike a ref, is left alone by a render that React throws away.
  if (store !== earlier) setStore(store);
  return useSyncExternalStore(store.subscribe, store.read, () => store.feed.initial);
}

function toStore<T>(feed: Feed<T>): Store<T> {
  let latest = feed.initial;
  if (feed.replays) feed.values.subscribe((value) => (latest = value)).unsubscribe();
  return {
    feed,
    read: () => latest,
    subscribe(onChange) {
      const subscription = feed.values.subscribe((value) => {
        latest = value;
        onChange();
      });
      return () => subscription.unsubscribe();
    },
  };
}
