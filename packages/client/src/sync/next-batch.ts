import {
  hashedValue,
  MAX_WRITES,
  own,
  writtenFields,
  type Operation,
  type PushedWrite,
  type SchemaModel,
} from '@landfall/shared';
import type { Outbox } from '../outbox/outbox';
import type { QueuedOperation } from '../storage/records';

/** How one waiting write is to be sent. */
export interface Handling {
  /** It has been answered already. */
  readonly isSkipped: boolean;
  /** If this is above 0, it waits, and so do the writes that depend on it. */
  readonly waitMs: number;
  readonly isAlone: boolean;
  /** A gateway keeps refusing it, perhaps for what its base holds. */
  readonly hashesBase?: boolean;
  readonly failures?: number;
}

/** The writes of one push. */
export interface Batch {
  /** Each as JSON, by its id. */
  readonly writes: ReadonlyMap<string, string>;
  /** When the first write that was left to wait is due. */
  readonly waitMs?: number;
  /** A write depends on a problem, and must become one before anything is sent. */
  readonly hasBlocked?: boolean;
  /** The first write may still be joined by others, and must be sealed before it is sent. */
  readonly hasOpen?: boolean;
}

/** The first writes that may go now, up to `maxChars`. A larger write goes alone. */
export function nextBatch(
  outbox: Pick<Outbox, 'waiting' | 'problems'>,
  schema: SchemaModel,
  maxChars: number,
  handlingOf: (id: string) => Handling,
): Batch {
  const writes = new Map<string, string>();
  const heldBack = new Set<string>();
  let [chars, dueInMs] = [0, Infinity];
  for (const { record, isStored } of outbox.waiting.values()) {
    if (!isStored || writes.size === MAX_WRITES) break;
    const { id, after, seenAt, operations } = record;
    const { isSkipped, waitMs, isAlone, hashesBase, failures } = handlingOf(id);
    if (isSkipped) continue;
    if (after.some((other) => outbox.problems.has(other))) return { writes, hasBlocked: true };
    if (waitMs > 0) dueInMs = Math.min(dueInMs, waitMs);
    if (waitMs > 0 || after.some((other) => heldBack.has(other))) {
      heldBack.add(id);
      continue;
    }
    if (record.coalescing === 'open') return { writes, hasOpen: !writes.size };
    const write: PushedWrite = {
      id,
      operations: operations.map((each) => toWire(schema, each, hashesBase)),
      after: after.length ? after : undefined,
      seenAt,
      failures,
    };
    const text = JSON.stringify(write);
    chars += text.length;
    if (writes.size && (isAlone || chars > maxChars)) break;
    writes.set(id, text);
    if (isAlone) break;
  }
  return { writes, waitMs: dueInMs === Infinity ? undefined : dueInMs };
}

/** An operation with only as much of its base as the collection's policy compares. */
function toWire(schema: SchemaModel, queued: QueuedOperation, hashesBase?: boolean): Operation {
  if (queued.type === 'mutate') return queued;
  const { isNew, saves, ...operation } = queued;
  const { base, type } = operation;
  const collection = schema.collections.get(operation.collection);
  if (!base || !collection) return operation;
  const names = type !== 'delete' && collection.conflicts === 'merge' ? writtenFields(operation) : Object.keys(base);
  const entries = names.map((name) => {
    const [field, value] = [collection.fields.get(name), own(base, name)!];
    return [name, hashesBase && field && value ? hashedValue(field, value) : value] as const;
  });
  return { ...operation, base: Object.fromEntries(entries) };
}
