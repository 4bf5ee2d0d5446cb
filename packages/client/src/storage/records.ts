import type { ErrorData, Json, PlainRow, PreviewedCall, Receipt, SentOperation, SortKey } from '@landfall/shared';

/**
 * The version of the stored format, and of the IndexedDB database. A change to any record here needs a migration.
 * Records of format 1 are read as they are. Its tabs must not stay open, since they take a stored write to be final.
 */
export const FORMAT = 2;

/**
 * The record of `meta` under the key `state`. Every change but a new write replaces it. A sign-out removes it, and
 * leaves a random text under `signOut`, by which a tab that was open then knows to close.
 */
export interface StateRecord {
  /** Made anew when the database is, so it also tells a wiped database from the one that was opened. */
  readonly device: string;
  /** Rises with every change, so that a tab can tell whether its memory is current. */
  revision: number;
  /** Rises with every change to the cache. An answer to a pull is applied only to the cache that it was asked for. */
  cacheRevision: number;
  cursor?: string;
  epoch?: string;
  /** The ranges that are true at `cursor`. Their own records are not rewritten for each step. */
  inStep: readonly number[];
  /** The `cacheRevision` at which `cursor` was reached. */
  syncedAt: number;
  /** The server's time at the last pull, and the latest heard of in any way. */
  lastSyncedAt?: number;
  serverTime: number;
  /** The version of the app's schema at the last pull. */
  schemaVersion: number;
  /** For each kept range's key, how many results to keep; `null` for all. */
  kept: Readonly<Record<string, number | null>>;
  /** For some records of `outcomes`, the committed writes whose rows no pull has brought yet. */
  acknowledged: readonly (readonly [outcomes: string, writeIds: readonly string[]])[];
  /** Each collection's blocks; new rows go into the last. */
  blocks: BlockLists;
  /** The characters in all blocks, and the bytes of their index. */
  bytes: number;
  /** It is missing until the stores have been measured. */
  history?: HistorySize;
  /** The next number for a block or a range. None is used twice. */
  nextId: number;
}

/** The characters in `outcomes` and `keys`. */
export interface HistorySize {
  readonly outcomeBytes: number;
  /** How many of those are in outcomes that have lost their rows. */
  readonly trimmedBytes: number;
  readonly keyBytes: number;
  /** How many of those the last pruning had to leave. */
  readonly sparedKeyBytes?: number;
}

/** Block numbers by collection name. */
export type BlockLists = readonly (readonly [collection: string, blocks: readonly number[]])[];

/** A record of `ranges`, under its id. */
export interface RangeRecord {
  readonly id: number;
  /** The JSON text of its `RangeQuery`. */
  key: string;
  /** What it was true at when it last fell out of step; `null` if it must be reconciled. */
  cursor: string | null;
  syncedAt: number;
  /** The `cacheRevision` at which a view last needed it. */
  usedAt: number;
  through: SortKey | null;
  total?: number;
  /** The number of rows and their digest, for each node. */
  counts: number[];
  digests: number[];
  blocks: BlockLists;
  /** Unconfirmed rows: newer ones that seem to belong here. They are shown until the range catches up. */
  guests: readonly (readonly [collection: string, id: string])[];
  /** Some of its rows are newer than others, so it may show part of a transaction. */
  isTorn?: boolean;
  /** A reconciliation that takes several answers is under way. */
  isRepairing?: boolean;
  /** For the range that holds this device's latest written rows of a collection, their keys. */
  writtenKeys?: readonly Json[];
}

/** A row in a record of `blocks`, which is the JSON list of them, one on a line. A tag names a range and one of its nodes. */
export type RowRecord = readonly [id: string, hash: number, tags: readonly number[], row: PlainRow];

/** An operation on a row, in the outbox. */
export interface QueuedRowOperation extends SentOperation {
  /** Its key was made for it, so no such row can exist yet. */
  readonly isNew?: boolean;
  /** If the app gave it a base, what it saves of that form. Joined updates may hold several. */
  readonly saves?: readonly FormSave[];
}

/** An operation in the outbox. */
export type QueuedOperation = QueuedRowOperation | PreviewedCall;

/** A record of `outbox`, under its `rank`. */
export interface WriteRecord {
  readonly id: string;
  /** Sorts it after every write that its tab knew of: a padded counter, then the id. */
  readonly rank: string;
  /** The version of the schema that its operations follow. */
  readonly version: number;
  readonly operations: readonly QueuedOperation[];
  readonly after: readonly string[];
  readonly seenAt: number;
  /** The estimate of the server's time that previews use. */
  readonly madeAt: string;
  /** It calls a mutator whose first preview made no keys, so any that a later preview makes are provisional. */
  readonly madeNoKeys?: boolean;
  /** It is one update that later ones may join while it is `open`. It is `sealed` before it is first sent. */
  readonly coalescing?: 'open' | 'sealed';
}

/** A record of `problems`, under its id. */
export interface ProblemRecord extends WriteRecord {
  readonly error: ErrorData;
  readonly conflict?: Receipt['conflict'];
}

/** A record of `outcomes`, under the greatest write id in it. Ids sort by time, so a search starts close by. */
export interface OutcomesRecord {
  readonly key: string;
  /** The server's time. */
  readonly settledAt: number;
  readonly outcomes: readonly Outcome[];
  /** In place of outcomes, under a key of `!`, a collection and a row's id. */
  readonly saves?: readonly FormSave[];
}

/** The values that one form has changed in a row, as it saved them last. */
export interface FormSave {
  /** The hash of its base, a space, and a number that stands for that very object. */
  readonly form: string;
  /** An id that its tab took when it opened. */
  readonly tab: string;
  /** The one field that it gave, if it gave no others. */
  readonly field?: string;
  readonly data: PlainRow;
  /** The id of the write. */
  readonly write?: string;
}

/** How a write ended, with the row that it concerned if it was just one. */
export interface Outcome extends Receipt {
  readonly ref?: readonly [collection: string, key: Json];
  /** The write itself, to be shown until a pull brings its rows, where `rows` could show part of a transaction. */
  readonly preview?: WriteRecord;
}

/** A record of `keys`: temporary keys with their real ones, under a key that sorts the oldest first. */
export type KeysRecord = NonNullable<Receipt['keys']>;

/** In `mail`, messages have keys from 1 on, and their counter has 0. This is the key of the {@link PresenceRecord}. */
export const PRESENCE_KEY = -1;

/** In `mail`, the hash of the id that the device had before it was last erased. */
export const ERASED_DEVICE_KEY = -2;

/** The open tabs, each with the device's time at which it last said so, and the ids of the ranges that it shows. */
export type PresenceRecord = readonly { tab: string; atMs: number; ranges: readonly number[] }[];

/** What a record counts for against the limit. */
export function sizeOf(record: unknown): number {
  return JSON.stringify(record).length;
}

/** The row that a write concerns, if it is just one operation on one. */
export function soleRowOf({ operations: [first, second] }: WriteRecord): Outcome['ref'] {
  return first && first.type !== 'mutate' && !second ? [first.collection, first.key] : undefined;
}

/** Orders writes as they were made. */
export function byRank(a: WriteRecord, b: WriteRecord): number {
  return a.rank < b.rank ? -1 : 1;
}

/** The state of an empty database. */
export function newState(device: string, schemaVersion: number): StateRecord {
  return {
    device,
    revision: 0,
    cacheRevision: 0,
    inStep: [],
    syncedAt: 0,
    serverTime: 0,
    schemaVersion,
    kept: {},
    acknowledged: [],
    blocks: [],
    bytes: 0,
    history: { outcomeBytes: 0, trimmedBytes: 0, keyBytes: 0 },
    nextId: 1,
  };
}
