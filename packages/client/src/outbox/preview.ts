import {
  keyFields,
  keyId,
  LandfallError,
  missingRowMessage,
  MutatorKeys,
  newRow,
  own,
  parseQuery,
  provisionalKey,
  runMutator,
  validateWith,
  valuesOf,
  type CollectionModel,
  type FieldModel,
  type MutatorCall,
  type MutatorStore,
  type PlainKey,
  type QueryPlan,
  type RowJudge,
  type RowOperation,
  type RunRows,
} from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { LocalRow } from '../overlay/local-row';
import type { LocalRows } from '../overlay/local-rows';
import type { Overlay } from '../overlay/overlay';
import { CachedQuery } from '../query/cached-query';
import type { Window } from '../query/evaluation';
import { loadEvaluations } from '../query/load';
import type { Settings } from '../settings';
import type { WriteRecord } from '../storage/records';
import { ignore } from '../util';
import type { OutboxEntry } from './entry';

/** What the preview of a mutator needs. */
export interface PreviewParts {
  readonly settings: Pick<Settings, 'schema' | 'mutators' | 'platform' | 'userId'>;
  readonly cache: Pick<Cache, 'context' | 'read'>;
  readonly rows: Pick<LocalRows, 'overlay' | 'ranges' | 'load' | 'upTo' | 'cascades'>;
}

/** How the preview of a mutator ended. It has neither property if the device lacks the rows for it. */
export interface Preview {
  readonly thrown?: { readonly error: unknown };
  readonly made?: RunRows;
}

/** Every write and every sync waits for a preview, so one that waits for something else is given up. */
const PREVIEW_TIMEOUT_MS = 2000;

/**
 * A later preview keeps a key only in the plain cases: the data is the same, or a number that was not copied is still
 * beyond all others. The server looks closer, and decides.
 */
const judge: RowJudge =
  ({ read }, { readings }) =>
  () =>
  ([, shape, side, cell], now) =>
    read === readings.hash || ((!cell || side === 3) && side > 0 && side === now[2] && shape === now[1]);

/** Adds one operation to the overlay, and has the collection's validator check the row if all of it is known. */
export async function previewOperation(
  overlay: Overlay,
  collection: CollectionModel,
  operation: RowOperation,
  { id: writeId, rank, madeAt }: WriteRecord,
): Promise<void> {
  const id = keyId(collection, operation.key);
  const existed = collection.validate && overlay.item(collection, id, rank).row;
  overlay.add(collection, id, { writeId, rank, madeAt, operation });
  if (!collection.validate) return;
  const { row, partial } = overlay.item(collection, id, rank);
  if (!row || partial || [...collection.fields.keys()].some((name) => own(row, name) === undefined)) return;
  // As on the server, a new row is checked without what the database will generate.
  const proposed = existed ? row : newRow(collection, operation.key, valuesOf(collection, operation, null, madeAt));
  await validateWith(collection.validate, proposed, collection.name, { before: existed || undefined });
}

/**
 * Within a turn, runs a mutator on the cache and leaves its effects in the overlay. If it needs rows that the device
 * lacks, it leaves none. If it throws, it leaves none, and the error is given back. Otherwise it gives the new rows.
 */
export async function previewMutator(parts: PreviewParts, write: OutboxEntry): Promise<Preview> {
  const { id, operations, madeNoKeys } = write.record;
  const call = { ...(operations[0] as MutatorCall), ...(madeNoKeys && { previewed: { rows: [] } }) };
  const spareKey = (part: FieldModel): unknown => provisionalKey(part, parts.settings.platform);
  const keys = new MutatorKeys(call, id, spareKey, judge);
  for (;;) {
    await parts.rows.cascades.refresh();
    const preview = await previewOnce(parts, write, keys);
    if (!preview.made || keys.settle(parts.cache.context)) return preview;
    parts.rows.overlay.remove([id]);
  }
}

async function previewOnce(parts: PreviewParts, write: OutboxEntry, keys: MutatorKeys): Promise<Preview> {
  const { settings, cache, rows } = parts;
  const { record } = write;
  const reads: NonNullable<OutboxEntry['reads']> = (write.reads = []);
  let isAbandoned = false;
  let failure: { error: unknown } | undefined;
  let step: Promise<unknown> | undefined;

  const abandon = (): never => {
    isAbandoned = true;
    throw new LandfallError('offline', 'The device lacks the rows for a preview.');
  };
  /** The mutator may catch what this throws, but a failure of storage must still end the turn. */
  const fromStorage = <T>(work: () => Promise<T>): Promise<T> => {
    if (isAbandoned) abandon();
    return (step = work().catch((error: unknown) => {
      failure = { error };
      return abandon();
    }));
  };
  const itemFor = async (collection: CollectionModel, key: PlainKey): Promise<LocalRow> => {
    const id = keyId(collection, key);
    reads.push([collection, id]);
    await fromStorage(() => rows.load([[collection, id]]));
    return isAbandoned ? abandon() : rows.overlay.item(collection, id, record.rank);
  };
  const isKnown = (collection: CollectionModel, key: PlainKey, { row, isOverlaid, partial }: LocalRow): boolean => {
    if (partial ? partial.isDeleted : (row ?? isOverlaid)) return true;
    const { where } = parseQuery(collection, { where: keyFields(collection, key) }, cache.context);
    return rows.ranges.coverFor(collection, where) !== undefined;
  };

  const store: MutatorStore = {
    async get(collection, key) {
      const item = await itemFor(collection, key);
      return isKnown(collection, key, item) ? (item.row ?? null) : abandon();
    },
    async query(query) {
      const { window, collections } = await fromStorage(() => answerOnce(parts, query, record.rank));
      for (const collection of collections) reads.push([collection, '']);
      if (!window.complete || (query.count && window.total === undefined)) abandon();
      return { rows: window.rows, hasMore: window.hasMore, total: query.count ? window.total : undefined };
    },
    async write(collection, operation) {
      const item = await itemFor(collection, operation.key);
      if (operation.type === 'create' && item.row && !operation.ifAbsent)
        throw new LandfallError('already-exists', `This row of ${collection.name} exists.`);
      if (operation.type === 'update' && !item.row && isKnown(collection, operation.key, item)) {
        throw new LandfallError('not-found', missingRowMessage(collection.name));
      }
      await previewOperation(rows.overlay, collection, operation, record);
      await fromStorage(() => rows.cascades.refresh());
    },
  };

  const { schema, mutators, platform, userId } = settings;
  const run = {
    schema,
    context: cache.context,
    mutators,
    keys,
    user: { id: userId },
    store,
    unrestricted: store,
  };
  let cancel!: () => void;
  const thrown = await Promise.race([
    runMutator(record.operations[0] as MutatorCall, run).then(
      () => undefined,
      (error: unknown) => ({ error }),
    ),
    new Promise<undefined>(
      (resolve) => (cancel = platform.after(PREVIEW_TIMEOUT_MS, () => resolve(void (isAbandoned = true)))),
    ),
  ]);
  cancel();
  await step?.catch(ignore);
  if (thrown ?? isAbandoned) rows.overlay.remove([record.id]);
  if (failure) throw failure.error;
  return isAbandoned ? {} : { thrown, made: thrown ? undefined : keys };
}

async function answerOnce(
  { cache, rows }: PreviewParts,
  query: QueryPlan,
  rank: string,
): Promise<{ window: Window; collections: Iterable<CollectionModel> }> {
  const local = rows.upTo(rank);
  const cached = new CachedQuery(local, query);
  const limit = query.limit ?? Infinity;
  cached.review(false);
  for (;;) {
    const evaluation = cached.begin(limit);
    await cache.read([], (tx) => loadEvaluations(tx, local.ranges, [evaluation]));
    cached.adopt(evaluation);
    const window = cached.window(limit);
    if (window) return { window, collections: evaluation.collections };
  }
}
