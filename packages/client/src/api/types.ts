import type {
  CheckedIncludes,
  CollectionName,
  Conflict,
  ConflictChoice,
  ErrorCode,
  Includes,
  Key,
  KeyInput,
  LandfallError,
  MutatorArgs,
  MutatorResult,
  NewRow,
  Operation,
  Patch,
  PlainRow,
  QueryOptions,
  Row,
  RowWith,
  Schema,
} from '@landfall/shared';
import type { Observable } from 'rxjs';
import type { Connection } from '../sync/report';
import type { Snapshot } from '../views/snapshot';

/** A write that is stored on this device. */
export interface Write<Result = unknown> {
  readonly id: string;
  /** Resolves when the server has committed it, or rejects with a `LandfallError`. It need not be awaited. */
  readonly server: Promise<Result>;
}

/** A write to one row. `server` gives the row as it was stored; `null` at run time if the user may not read it. */
export interface RowWrite<S extends Schema, N extends CollectionName<S>, Result = Row<S, N>> extends Write<Result> {
  readonly ref: Doc<S, N>;
}

/** A write whose kind is not known from the call. It has `ref` if it concerns one row. */
export interface AnyWrite<S extends Schema = Schema> extends Write {
  readonly ref?: { [N in CollectionName<S>]: Doc<S, N> }[CollectionName<S>];
}

/** One row at one moment. With no `row`, `complete` tells whether it does not exist or the device does not know. */
export interface DocSnapshot<R> {
  readonly row: R | null;
  readonly complete: boolean;
  readonly fromCache: boolean;
  readonly hasPendingWrites: boolean;
}

/** Where `get` looks. */
export interface GetOptions {
  /** `auto`, the default, asks the server, and answers from the cache if that takes more than a moment. */
  readonly source?: 'auto' | 'cache' | 'server';
}

/** What a write is judged against. */
export interface WriteOptions<R> {
  /** The row that a form was opened with. A change that has synced since then counts as a conflict. */
  readonly base?: R;
}

/** How an update is made. */
export interface UpdateOptions<R> extends WriteOptions<R> {
  /** Joins this row's last write, if that said so too and has not been sent. The two then share their id and outcome. */
  readonly coalesce?: boolean;
}

/** How a row is inserted. */
export interface CreateOptions {
  /** Does nothing if the key exists. `server` then gives the row that is there. */
  readonly ifAbsent?: boolean;
}

/** One row, which need not exist. */
export interface Doc<S extends Schema, N extends CollectionName<S>> {
  /** The row's key. A temporary key turns into the real one once the server has made it. */
  readonly id: Key<S, N>;
  get(options?: GetOptions): Promise<DocSnapshot<Row<S, N>>>;
  watch(): Observable<DocSnapshot<Row<S, N>>>;
  /** Inserts the row. The server refuses with `already-exists` if the key is taken. */
  create(data: NewRow<S, N>, options?: CreateOptions): Promise<RowWrite<S, N>>;
  /** Replaces the row, or inserts it. Fields that are left out return to their defaults. */
  set(data: NewRow<S, N>, options?: WriteOptions<Row<S, N>> & { readonly merge?: false }): Promise<RowWrite<S, N>>;
  /** Changes the given fields, or inserts the row. */
  set(data: Patch<S, N>, options: WriteOptions<Row<S, N>> & { readonly merge: true }): Promise<RowWrite<S, N>>;
  /** Changes the given fields. The server refuses with `not-found` if the row is gone. */
  update(patch: Patch<S, N>, options?: UpdateOptions<Row<S, N>>): Promise<RowWrite<S, N>>;
  /** Deletes the row, if it exists. */
  delete(options?: WriteOptions<Row<S, N>>): Promise<RowWrite<S, N, null>>;
}

/** A list that grows by a page at a time and stays live. */
export interface Pager<R> {
  readonly snapshot$: Observable<Snapshot<R>>;
  /** Resolves after the longer snapshot is emitted. Beyond the cached pages it rejects with `offline`, and can be called again. */
  loadMore(): Promise<void>;
  close(): void;
}

/** A checked query. It does nothing until it is read. */
export interface Query<R> {
  /** Emits what the cache holds at once, and again after each change. */
  watch(): Observable<Snapshot<R>>;
  get(options?: GetOptions): Promise<Snapshot<R>>;
  paginate(options: { readonly pageSize: number }): Pager<R>;
}

/** One collection of the schema. */
export interface Collection<S extends Schema, N extends CollectionName<S>> {
  /** The row with this key. Without one, a new row whose key exists from now on. */
  doc(key?: KeyInput<S, N>): Doc<S, N>;
  /** Inserts a row, under the key in `data` or a new one. */
  add(data: NewRow<S, N>, options?: CreateOptions): Promise<RowWrite<S, N>>;
  /** Throws `invalid` if the options do not fit the schema. */
  query<const I extends Includes<S, N> = Record<never, never>>(
    options?: QueryOptions<S, N, I & CheckedIncludes<S, N, I>>,
  ): Query<RowWith<S, N, I>>;
}

/** Collects operations that take effect together or not at all. */
export interface Batch<S extends Schema> {
  create<N extends CollectionName<S>>(ref: Doc<S, N>, data: NewRow<S, NoInfer<N>>, options?: CreateOptions): void;
  set<N extends CollectionName<S>>(
    ref: Doc<S, N>,
    data: NewRow<S, NoInfer<N>>,
    options?: WriteOptions<Row<S, NoInfer<N>>> & { readonly merge?: false },
  ): void;
  set<N extends CollectionName<S>>(
    ref: Doc<S, N>,
    data: Patch<S, NoInfer<N>>,
    options: WriteOptions<Row<S, NoInfer<N>>> & { readonly merge: true },
  ): void;
  update<N extends CollectionName<S>>(
    ref: Doc<S, N>,
    patch: Patch<S, NoInfer<N>>,
    options?: WriteOptions<Row<S, NoInfer<N>>>,
  ): void;
  delete<N extends CollectionName<S>>(ref: Doc<S, N>, options?: WriteOptions<Row<S, NoInfer<N>>>): void;
}

/** How the device stands with the server. */
export interface Status {
  readonly connection: Connection;
  /** The number of writes that wait. */
  readonly pending: number;
  /** The number of refused writes that have not been handled. */
  readonly problems: number;
  /** False if the data lives only in memory. */
  readonly durable: boolean;
  /** The server's time at the last sync, in milliseconds; `null` before the first. */
  readonly lastSyncedAt: number | null;
  /** What holds sync up, only while something does. The message gives the remedy. */
  readonly error?: { readonly code: ErrorCode; readonly message: string; readonly httpStatus?: number };
}

/** A write that waits for the server. */
export interface PendingWrite {
  readonly id: string;
  readonly operations: readonly Operation[];
}

/** A refused write, kept with the user's data until it is handled. */
export interface Problem<S extends Schema = Schema> extends PendingWrite {
  readonly error: LandfallError;
  readonly conflict?: Conflict<PlainRow>;
  /** Keeps the server's version. */
  resolve(choice: 'theirs'): Promise<undefined>;
  /** Queues a new write with the user's version, or with these values in the place of those at fault. */
  resolve(choice: 'mine' | Readonly<Record<string, unknown>>): Promise<AnyWrite<S>>;
  resolve(choice: ConflictChoice<Readonly<Record<string, unknown>>>): Promise<AnyWrite<S> | undefined>;
  /** Queues the same operations as a new write. The writes that it blocked follow. */
  retry(): Promise<AnyWrite<S>>;
  dismiss(): Promise<void>;
}

/** How far `keep` has got. */
export interface KeepProgress {
  readonly loaded: number;
  readonly total: number;
}

/** What `openClient` gives. */
export interface Client<S extends Schema = Schema, M = Record<never, never>> {
  collection<N extends CollectionName<S>>(name: N): Collection<S, N>;
  /** Writes all that `build` adds, or none of it. */
  batch(build: (batch: Batch<S>) => unknown): Promise<Write<void>>;
  /** Each mutator runs at once on the cache, then for real on the server. */
  readonly mutate: {
    readonly [Name in keyof M]: (...args: MutatorArgs<M[Name]>) => Promise<Write<MutatorResult<M[Name]>>>;
  };
  /** A write by its id, after a reload or from another tab. Outcomes are kept 7 days; then it rejects with `not-found`. */
  write(id: string): Promise<AnyWrite<S>>;
  /** Downloads the whole result, keeps it fresh across restarts, and never evicts it. Offline, it waits. */
  keep(query: Query<unknown>, options?: { onProgress?(progress: KeepProgress): void }): Promise<void>;
  /** Undoes `keep`. The rows stay until they are evicted. */
  release(query: Query<unknown>): Promise<void>;
  readonly status$: Observable<Status>;
  readonly outbox$: Observable<readonly PendingWrite[]>;
  readonly problems$: Observable<readonly Problem<S>[]>;
  /** Waits until every write so far is committed or a problem. */
  flush(): Promise<void>;
  /** Stops this tab's use of the network. */
  pause(): void;
  /** Starts it again, and tries the server at once. */
  resume(): void;
  /** Erases this user's data on the device, and carries on. It refuses while writes wait, unless forced. */
  clear(options?: { readonly force?: boolean }): Promise<void>;
  /** Closes this user's client in every tab, and erases its data. It refuses while there are waiting writes or problems, unless forced. */
  signOut(options?: { readonly force?: boolean }): Promise<void>;
  /** Finishes storing the writes that have been made, and shuts down. */
  close(): Promise<void>;
}
