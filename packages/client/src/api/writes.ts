import {
  deepFreeze,
  invalid,
  LandfallError,
  parseMutatorValue,
  type Json,
  type Operation,
  type RowOperation,
} from '@landfall/shared';
import { findOutcome } from '../storage/find-outcome';
import { soleRowOf, type QueuedOperation, type QueuedRowOperation, type WriteRecord } from '../storage/records';
import { ignore } from '../util';
import { OUTCOME_LIFETIME_MS } from '../writes/outcomes';
import type { QueuedWrite } from '../writes/writer';
import { DocRef, write } from './doc';
import { assertOpen, type Engine } from './engine';
import type { PendingWrite } from './types';

/** A write whose kind is not known from the call. */
export type FoundWrite = QueuedWrite & { readonly ref?: DocRef };

/** Queues what `build` adds as one write. Its `server` gives nothing, however many operations there are. */
export async function batch(engine: Engine, build: (batch: object) => unknown): Promise<QueuedWrite> {
  const operations: QueuedOperation[] = [];
  const adder =
    (type: RowOperation['type']) =>
    (ref: DocRef, data?: unknown, options?: object): void => {
      if (Object.isFrozen(operations))
        throw invalid('This batch has been written. Add to it only inside its function.');
      operations.push(DocRef.operation(ref, type, data, type === 'delete' ? (data as object) : options));
    };
  const built = build({ create: adder('create'), set: adder('set'), update: adder('update'), delete: adder('delete') });
  if ((built as Partial<Promise<unknown>> | undefined)?.then) await built;
  const queued = await write(engine, Object.freeze(operations));
  const server = queued.server.then(ignore);
  server.catch(ignore);
  return { ...queued, server };
}

/** A function for each mutator, which queues a call of it. */
export function mutateApi(engine: Engine): object {
  const call = (name: string) => async (args: unknown) =>
    write(engine, [
      { type: 'mutate', name, args: parseMutatorValue(args, `The arguments of ${name}`, engine.cache.context) },
    ]);
  return Object.fromEntries(Object.keys(engine.settings.mutators ?? {}).map((name) => [name, call(name)]));
}

/** A write that waits, or that has ended lately. */
export async function findWrite(engine: Engine, id: string): Promise<FoundWrite> {
  const { cache, outbox, promises, replica } = engine;
  assertOpen(engine);
  // Another tab may have stored it a moment ago.
  if (!outbox.waiting.has(id)) await replica.refresh();
  return replica.run(async () => {
    const waiting = outbox.waiting.get(id);
    if (waiting) return toWrite(engine, waiting.record);
    const found = await cache.read(['outcomes'], (tx) => findOutcome(tx, String(id)));
    const problem = outbox.problems.get(id);
    const outcome =
      found && found.settledAt >= cache.state.serverTime - OUTCOME_LIFETIME_MS
        ? found.outcome
        : problem && { id, error: problem.error };
    if (!outcome)
      throw new LandfallError('not-found', 'This device knows no write with that id. Outcomes are kept for 7 days.');
    const server = promises.promiseFor(id);
    await promises.settleStored(outcome);
    return { id, server, ref: found?.outcome.ref && refTo(engine, ...found.outcome.ref) };
  });
}

/** A write as `outbox$` and `problems$` show it. */
export function toPendingWrite({ id, operations }: WriteRecord): PendingWrite {
  const shown = operations.map((operation): Operation => {
    const { isNew, isWhole, saves, unlinked, previewed, ...rest } = operation as QueuedRowOperation & {
      previewed?: unknown;
    };
    return rest;
  });
  return { id, operations: deepFreeze(shown) };
}

/** The `Write` for a record that waits. */
export function toWrite(engine: Engine, record: WriteRecord): FoundWrite {
  const { id } = record;
  const row = soleRowOf(record);
  return { id, server: engine.promises.promiseFor(id), ref: row && refTo(engine, ...row) };
}

function refTo(engine: Engine, name: string, key: Json): DocRef | undefined {
  const collection = engine.settings.schema.collections.get(name);
  return collection && new DocRef(engine, collection, key);
}
