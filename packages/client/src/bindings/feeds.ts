// Owns what the React and Vue hooks share. The bindings use the public objects, and nothing uses them.
import { invalid, type CollectionName, type LandfallError, type Row, type Schema } from '@landfall/shared';
import { catchError, EMPTY, map, Observable, of } from 'rxjs';
import type { Client, Doc, DocSnapshot, Pager, Problem, Query, Status } from '../api/types';
import { sameItems } from '../util';
import type { Snapshot } from '../views/snapshot';
import { docIdentity, queryIdentity, type Identity } from './identity';

/** An argument that may be missing for now. Nothing is read until it is there. */
export type Skippable<T> = T | null | undefined;

/** What `useQuery` gives. */
export interface QueryResult<R> extends Snapshot<R> {
  /** Why the query has ended: the server refuses it, or the client is closed. It then has no rows. */
  readonly error?: LandfallError;
}

/** What `useDoc` gives. */
export interface DocResult<R> extends DocSnapshot<R> {
  /** Why the row is no longer watched. */
  readonly error?: LandfallError;
}

/** What `usePager` gives. */
export interface PagerResult<R> extends QueryResult<R> {
  /** Adds a page. Beyond the cached pages it rejects with `offline`. It does nothing once the list is gone. */
  readonly loadMore: () => Promise<void>;
}

/** What `useQuery` and `usePager` add to their results. Their signatures spell it out, so that an app can declare them. */
export interface Previous {
  /** With `keepPrevious`: these are still the rows of the query before, since the new one has not answered yet. */
  readonly isPrevious: boolean;
}

/** What a hook follows, in any framework. Making one opens nothing, so a render that is thrown away leaks nothing. */
export interface Feed<T> {
  readonly identity: Identity;
  /** The value before the first emission, and on a server. */
  readonly initial: T;
  /** It never errors. */
  readonly values: Observable<T>;
  /** A subscription emits at once and opens nothing, so a render may read the current value. */
  readonly replays?: boolean;
  /** The query that it reads, if it reads one. */
  readonly query?: object;
}

const NONE = Object.freeze([]);
const UNKNOWN = { complete: false, fromCache: true, hasPendingWrites: false };
const NO_ROW = Object.freeze({ ...UNKNOWN, row: null });
const NO_ROWS = Object.freeze({ ...UNKNOWN, rows: NONE, hasMore: false, isPending: () => false, isPrevious: false });
const NO_PAGES = Object.freeze({ ...NO_ROWS, loadMore: async () => {} });
const NO_STATUS = Object.freeze<Status>({
  connection: 'connecting',
  pending: 0,
  problems: 0,
  durable: true,
  lastSyncedAt: null,
});

/** Whether a hook that follows one feed can stay on it in the place of the other. */
export function isSameFeed<T>(a: Feed<T>, b: Feed<T>): boolean {
  return a === b || sameItems(a.identity(), b.identity());
}

/** The snapshots of a query. */
export function queryFeed<R>(query: Skippable<Query<R>>): Feed<QueryResult<R> & Previous> {
  if (!query) return idle(NO_ROWS);
  const identity = queryIdentity(query);
  const values = query.watch().pipe(map((snapshot) => Object.freeze({ ...snapshot, isPrevious: false })));
  return { ...fallible<QueryResult<R> & Previous>(identity, NO_ROWS, values), query };
}

/** The snapshots of one row. */
export function docFeed<S extends Schema, N extends CollectionName<S>>(
  ref: Skippable<Doc<S, N>>,
): Feed<DocResult<Row<S, N>>> {
  return ref ? fallible(docIdentity(ref), NO_ROW, ref.watch()) : idle(NO_ROW);
}

/** The snapshots of a pager, which is open for as long as the subscription lasts. */
export function pagerFeed<R>(query: Skippable<Query<R>>, pageSize: number): Feed<PagerResult<R> & Previous> {
  if (!query) return idle(NO_PAGES);
  const identity = queryIdentity(query);
  let current: Pager<R> | undefined;
  const loadMore = async (): Promise<void> => {
    const pager = current;
    await pager?.loadMore().catch((error: unknown) => {
      if (pager === current) throw error;
    });
  };
  const values = new Observable<PagerResult<R> & Previous>((subscriber) => {
    const pager = (current = query.paginate({ pageSize }));
    subscriber.add(() => {
      current = undefined;
      pager.close();
    });
    return pager.snapshot$
      .pipe(map((snapshot) => Object.freeze({ ...snapshot, loadMore, isPrevious: false })))
      .subscribe(subscriber);
  });
  return { ...fallible(() => [...identity(), pageSize], Object.freeze({ ...NO_ROWS, loadMore }), values), query };
}

/** A client's status. */
export function statusFeed<S extends Schema, M>(db: Skippable<Client<S, M>>): Feed<Status> {
  return db ? replayed(NO_STATUS, db.status$) : idle(NO_STATUS);
}

/** A client's problems. */
export function problemsFeed<S extends Schema, M>(db: Skippable<Client<S, M>>): Feed<readonly Problem<S>[]> {
  return db ? replayed(NONE, db.problems$) : idle(NONE);
}

function idle<T>(initial: T): Feed<T> {
  return { identity: () => NONE, initial, values: EMPTY };
}

function fallible<T extends object>(identity: Identity, initial: NoInfer<T>, values: Observable<T>): Feed<T> {
  return { identity, initial, values: values.pipe(catchError((error) => of(Object.freeze({ ...initial, error })))) };
}

function replayed<T>(initial: NoInfer<T>, values: Observable<T> | undefined): Feed<T> {
  if (!values) throw invalid('Expected a client, as `await openClient()` gives.');
  return { identity: () => [values], initial, values, replays: true };
}
