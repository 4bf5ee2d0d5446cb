import {
  currentKey,
  invalid,
  keyFields,
  parseQuery,
  type CollectionModel,
  type PlainKey,
  type PlainRow,
  type RowOperation,
} from '@landfall/shared';
import { distinctUntilChanged, map, type Observable } from 'rxjs';
import { queryText } from '../cache/range';
import { parseDraft, type DraftOperation } from '../writes/changes';
import type { QueuedWrite } from '../writes/writer';
import type { QueuedOperation } from '../storage/records';
import type { Snapshot } from '../views/snapshot';
import { assertOpen, type Engine } from './engine';
import { get, watch } from './read';
import type { DocSnapshot, GetOptions } from './types';

interface OperationOptions {
  readonly merge?: boolean;
  readonly base?: unknown;
  readonly ifAbsent?: boolean;
  readonly coalesce?: boolean;
}

type RowWrite = QueuedWrite & { readonly ref: DocRef };

/** Queues operations as one write, and resolves when it is stored and shown. */
export async function write(
  engine: Engine,
  operations: readonly QueuedOperation[],
  coalesces?: boolean,
): Promise<QueuedWrite> {
  assertOpen(engine);
  const queued = await engine.writer.queue(operations, coalesces);
  await engine.views.caughtUp();
  return queued;
}

interface DocInternals {
  readonly engine: Engine;
  readonly collection: CollectionModel;
  readonly key: PlainKey;
  /** The key was made for this row, and nothing has been written under it. */
  isUnwritten: boolean;
}

/** The object behind the public `Doc`. */
export class DocRef {
  /** A function, so that Vue and its like, which wrap all that an object holds, put no proxy around the result. */
  readonly internals: () => DocInternals;

  constructor(engine: Engine, collection: CollectionModel, key: PlainKey, isUnwritten = false) {
    const internals = { engine, collection, key, isUnwritten };
    this.internals = () => internals;
  }

  /** One operation on this row, checked and copied. */
  static operation(
    ref: DocRef,
    type: RowOperation['type'],
    data: unknown,
    { merge, base, ifAbsent }: OperationOptions = {},
  ): DraftOperation {
    if (!(ref instanceof DocRef)) throw invalid('Expected a row, as collection.doc() gives.');
    const internals = ref.internals();
    const { engine, collection, key, isUnwritten: isNew } = internals;
    const input = {
      type: type === 'set' && merge ? 'merge' : type,
      key,
      data,
      base: base ?? undefined,
      ifAbsent,
    } as const;
    const operation = parseDraft(collection, input, engine.cache.context);
    internals.isUnwritten = false;
    return isNew ? { ...operation, isNew } : operation;
  }

  get id(): PlainKey {
    const { engine, collection, key } = this.internals();
    return currentKey(collection, key, engine.cache.context.realKeys);
  }

  async get(options?: GetOptions): Promise<DocSnapshot<PlainRow>> {
    return toDocSnapshot(await get(this.internals().engine, this.queryText(), options));
  }

  watch(): Observable<DocSnapshot<PlainRow>> {
    const isSame = (a: DocSnapshot<PlainRow>, b: DocSnapshot<PlainRow>): boolean =>
      Object.entries(a).every(([name, value]) => b[name as 'row'] === value);
    return watch(this.internals().engine, this.queryText()).pipe(map(toDocSnapshot), distinctUntilChanged(isSame));
  }

  create(data: unknown, options?: OperationOptions): Promise<RowWrite> {
    return this.write('create', data, options);
  }

  set(data: unknown, options?: OperationOptions): Promise<RowWrite> {
    return this.write('set', data, options);
  }

  update(patch: unknown, options?: OperationOptions): Promise<RowWrite> {
    return this.write('update', patch, options);
  }

  delete(options?: OperationOptions): Promise<RowWrite> {
    return this.write('delete', undefined, options);
  }

  private async write(type: RowOperation['type'], data: unknown, options?: OperationOptions): Promise<RowWrite> {
    const operations = [DocRef.operation(this, type, data, options)];
    return { ...(await write(this.internals().engine, operations, type === 'update' && options?.coalesce)), ref: this };
  }

  /** The JSON of the query for this row. The bindings compare rows by it. */
  queryText(): string {
    const { engine, collection, key } = this.internals();
    return queryText(parseQuery(collection, { where: keyFields(collection, key) }, engine.cache.context));
  }
}

function toDocSnapshot({ rows, complete, fromCache, hasPendingWrites }: Snapshot<PlainRow>): DocSnapshot<PlainRow> {
  return Object.freeze({ row: rows[0] ?? null, complete, fromCache, hasPendingWrites });
}
