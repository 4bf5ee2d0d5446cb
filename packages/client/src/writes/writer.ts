// Owns a write's life on the device: made, settled by its receipt, or handled as a problem. It takes turns, and sends nothing.
import {
  checkWriteSize,
  describeRun,
  keyId,
  timestampAt,
  uuidV7,
  withRealKeys,
  type PreviewedCall,
} from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { OutboxEntry } from '../outbox/entry';
import type { Outbox } from '../outbox/outbox';
import { previewMutator, previewOperation } from '../outbox/preview';
import type { WritePromises } from '../outbox/promises';
import type { Saver } from '../outbox/saver';
import type { LocalRows } from '../overlay/local-rows';
import type { Replica } from '../replica/replica';
import type { Settings } from '../settings';
import type { QueuedOperation, WriteRecord } from '../storage/records';
import { ignore } from '../util';
import { changesOf, readSaves, type DraftOperation, type Step } from './changes';
import { joinOpenWrite } from './coalesce';
import { dependenciesOfWrite } from './dependencies';
import { RecentRows } from './recent-rows';
import type { Settler } from './settler';

/** What a writer needs. */
export interface WriterParts {
  readonly settings: Settings;
  readonly cache: Pick<Cache, 'state' | 'context' | 'read'>;
  readonly rows: LocalRows;
  readonly outbox: Pick<Outbox, 'waiting' | 'problems' | 'mutators' | 'nextRank' | 'insert' | 'replace'>;
  readonly promises: Pick<WritePromises, 'promiseFor'>;
  readonly saver: Pick<Saver, 'add' | 'start' | 'settled'>;
  readonly replica: Pick<Replica, 'run' | 'commit'>;
  readonly settler: Pick<Settler, 'settle'>;
  /** An estimate of the server's time. */
  readonly clock: { now(): number };
}

/** A write that is stored on the device. */
export interface QueuedWrite {
  readonly id: string;
  readonly server: Promise<unknown>;
}

/** Turns checked operations into writes: shown at once, then stored. */
export class Writer {
  private readonly recent: RecentRows;
  private readonly tab: string;

  constructor(private readonly parts: WriterParts) {
    this.recent = new RecentRows(parts.cache);
    this.tab = uuidV7(parts.settings.platform);
  }

  /** A record for a new write, after all others. */
  newRecord(operations: readonly QueuedOperation[]): WriteRecord {
    const { settings, outbox, cache, clock } = this.parts;
    const id = uuidV7(settings.platform);
    const madeAt = timestampAt(clock.now());
    return {
      id,
      rank: outbox.nextRank(id),
      version: settings.schema.version,
      operations,
      after: [],
      seenAt: cache.state.serverTime,
      madeAt,
    };
  }

  /** Resolves once the write is stored. Writes keep the order of the calls. With `coalesces`, it is one update. */
  async queue(operations: readonly QueuedOperation[], coalesces?: boolean): Promise<QueuedWrite> {
    const { settings, rows, outbox, promises, saver, replica, settler } = this.parts;
    checkWriteSize(operations, settings.limits);
    const { saved, after, ...queued } = await replica.run(async () => {
      const draft: OutboxEntry = { record: this.newRecord(operations), isStored: false };
      try {
        const steps = operations[0]?.type === 'mutate' ? undefined : this.stepsOf(operations as DraftOperation[]);
        const completed = await (steps ? this.previewSteps(draft.record, steps) : this.previewCall(draft));
        await rows.cascades.refresh();
        const after = await dependenciesOfWrite(this.parts, draft);
        const record: WriteRecord = { ...draft.record, ...completed, after, ...(coalesces && { coalescing: 'open' }) };
        const id = (coalesces && (await joinOpenWrite(this.parts, record))) || record.id;
        steps?.forEach((step, i) => {
          const { row } = rows.overlay.item(step.collection, step.id);
          this.recent.note(step.collection, step.id, id, record.operations[i] as DraftOperation, row);
        });
        const write = id === record.id ? { ...draft, record } : undefined;
        if (write) outbox.insert(write);
        return { id, after, server: promises.promiseFor(id), saved: write && saver.add(write) };
      } catch (error) {
        rows.overlay.remove([draft.record.id]);
        await rows.cascades.refresh().catch(ignore);
        throw error;
      }
    }, true);
    await saved;
    // It must be among the problems before the user can retry the one that blocks it. If this fails, the pusher does it.
    if (after.some((id) => outbox.problems.has(id))) await settler.settle().catch(ignore);
    return queued;
  }

  /** Lays a mutator's call over the rows, and gives what its record must keep of its new rows. */
  private async previewCall(draft: OutboxEntry): Promise<Partial<WriteRecord>> {
    const { thrown, made } = await previewMutator(this.parts, draft);
    if (thrown) throw thrown.error;
    if (!made?.rows.length) return { madeNoKeys: true };
    const call = draft.record.operations[0] as PreviewedCall;
    return { operations: [{ ...call, previewed: describeRun(this.parts.settings.schema, made) }] };
  }

  private stepsOf(operations: readonly DraftOperation[]): Step[] {
    const { settings, cache, rows } = this.parts;
    return operations.map((given) => {
      const collection = settings.schema.collections.get(given.collection)!;
      const operation = withRealKeys(collection, given, cache.context.realKeys);
      const id = keyId(collection, operation.key);
      if (operation.isNew && operation.type !== 'merge') {
        rows.overlay.load(collection, id, rows.entryInMemory(collection, id));
      }
      return { collection, operation, id };
    });
  }

  /** Lays operations over the rows, and gives them as they are to be stored. */
  private async previewSteps(record: WriteRecord, steps: readonly Step[]): Promise<Partial<WriteRecord>> {
    const { cache, rows } = this.parts;
    const parts = { cache, rows, recent: this.recent, tab: this.tab };
    await rows.load(steps.map(({ collection, id }) => [collection, id]));
    const saves = await readSaves(parts, steps);
    const operations: QueuedOperation[] = [];
    for (const [i, step] of steps.entries()) {
      const operation = changesOf(parts, step, saves[i]);
      operations.push(operation);
      await previewOperation(rows.overlay, step.collection, operation, record);
    }
    return { operations };
  }
}
