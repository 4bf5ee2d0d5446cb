// Joins an update to its row's last write. That write is `open` until the leading tab seals it, which it does before
// the first try to send it. Both are commits, so no tab can change a write that the server may have seen.
import {
  applyTransform,
  jsonEqual,
  keyId,
  LandfallError,
  own,
  withRealKeys,
  writtenFields,
  type Json,
  type TransformData,
} from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { Outbox } from '../outbox/outbox';
import type { Saver } from '../outbox/saver';
import type { Replica } from '../replica/replica';
import type { Settings } from '../settings';
import type { QueuedRowOperation, WriteRecord } from '../storage/records';
import { withSaves } from './saved-values';

/** What joining two records needs. */
export interface JoinParts {
  readonly settings: Pick<Settings, 'schema'>;
  readonly cache: Pick<Cache, 'context'>;
}

/** What changing a stored write needs. */
export interface CoalesceParts extends JoinParts {
  readonly outbox: Pick<Outbox, 'waiting' | 'replace'>;
  readonly saver: Pick<Saver, 'start' | 'settled'>;
  readonly replica: Pick<Replica, 'run' | 'commit'>;
}

/** One write with the effect of `first` and then `next`, under the id of `first`; nothing if there is none. */
export function joined<T extends WriteRecord>(
  { settings, cache }: JoinParts,
  first: T,
  next: WriteRecord,
): T | undefined {
  const isNext = (id: string): boolean => id === first.id || first.after.includes(id);
  if (!first.coalescing || !next.coalescing || first.version !== next.version || !next.after.every(isNext))
    return undefined;
  const collection = settings.schema.collections.get((next.operations[0] as QueuedRowOperation).collection);
  if (!collection) return undefined;
  const [a, b] = [first, next].map(({ operations }) =>
    withRealKeys(collection, operations[0] as QueuedRowOperation, cache.context.realKeys),
  ) as [QueuedRowOperation, QueuedRowOperation];
  if (a.collection !== b.collection || keyId(collection, a.key) !== keyId(collection, b.key) || !a.base !== !b.base)
    return undefined;
  const data: Record<string, Json> = { ...a.data };
  const transforms: Record<string, TransformData> = { ...a.transforms };
  const base: Record<string, Json> = { ...a.base };
  for (const name of writtenFields(b)) {
    const field = collection.fields.get(name);
    const [earlier, later] = [a, b].map(
      (each) => own((each.transforms ?? {}) as never, name) as TransformData | undefined,
    );
    const value = own(a.data, name);
    // Someone else's edit has been merged into what the person saw, so the two start from different texts.
    if (!field || (b.base && value !== undefined && !jsonEqual(value, own(b.base, name)))) return undefined;
    if (b.base && value === undefined && !earlier) base[name] = b.base[name]!;
    delete data[name];
    delete transforms[name];
    if (!later) data[name] = b.data[name]!;
    else if (later.kind === 'serverTimestamp' || (value === undefined && !earlier)) transforms[name] = later;
    // Set beside a value, a relative change would conflict where by itself it does not.
    else if (earlier?.kind !== later.kind) return undefined;
    else {
      const kind = later.kind === 'increment' ? later.kind : 'arrayUnion';
      transforms[name] = { ...later, operand: applyTransform(field, { ...later, kind }, earlier.operand, '') };
    }
  }
  const both = (name: 'baseWrites' | 'unlinked'): string[] | undefined =>
    (a[name] ?? b[name]) && [...new Set([...(a[name] ?? []), ...(b[name] ?? [])])].filter((id) => id !== first.id);
  const operation: QueuedRowOperation = {
    ...a,
    ...b,
    data: Object.freeze(data),
    transforms: Object.keys(transforms).length ? transforms : undefined,
    base: a.base && base,
    baseWrites: both('baseWrites'),
    unlinked: both('unlinked'),
    saves: (a.saves ?? b.saves) && withSaves(a.saves, b.saves),
  };
  return { ...first, operations: [operation], madeAt: next.madeAt };
}

/** Whether an update may go ahead of an earlier write: that is no mutator, and frees no value that may be unique. */
function mayPass({ operations: [update] }: WriteRecord, { operations }: WriteRecord): boolean {
  const { collection, data } = update as QueuedRowOperation;
  return operations.every(
    (other) =>
      other.type !== 'mutate' &&
      (other.collection !== collection ||
        !Object.keys(data).some((name) => data[name] && data[name] === other.base?.[name])),
  );
}

/** Within a turn, stores `record` as part of an open write if it can be, and gives the id of that write. */
export async function joinOpenWrite(parts: CoalesceParts, record: WriteRecord): Promise<string | undefined> {
  const { outbox, saver, replica } = parts;
  for (const write of record.after.map((id) => outbox.waiting.get(id))) {
    const isOpen =
      write?.record.coalescing === 'open' &&
      !write.isIncompatible &&
      [...outbox.waiting.values()].every(
        (other) => other.record.rank <= write.record.rank || mayPass(record, other.record),
      );
    const next = isOpen && joined(parts, write.record, record);
    if (!next) continue;
    saver.start();
    await saver.settled();
    if (!write.isStored) break;
    let isPut = false;
    try {
      await replica.commit(
        ['outbox'],
        ({ tx }) => {
          isPut = true;
          tx.put('outbox', next.rank, next);
        },
        () => outbox.replace(next, record.id),
      );
      return next.id;
    } catch (error) {
      if ((error as LandfallError).code === 'storage-full') break;
      // The transaction may have been committed before its connection was lost. Only plain values can be joined twice.
      if (!isPut || error instanceof LandfallError || !(record.operations[0] as QueuedRowOperation).transforms)
        throw error;
      throw new LandfallError('storage-unavailable', 'Storage failed. This write may be stored. Check the row.');
    }
  }
  return undefined;
}

/** Takes a turn to close every open write to further updates. */
export function sealWrites({
  outbox,
  replica,
}: Pick<CoalesceParts, 'replica'> & { readonly outbox: Pick<Outbox, 'waiting'> }): Promise<void> {
  return replica.run(async () => {
    const open = [...outbox.waiting.values()].filter(
      ({ record, isStored }) => isStored && record.coalescing === 'open',
    );
    await replica.commit(
      ['outbox'],
      async ({ tx }) => {
        // The stored record may be of another version of the schema than the one in memory.
        for (const { record } of open)
          tx.put('outbox', record.rank, {
            ...(await tx.get<WriteRecord>('outbox', record.rank)),
            coalescing: 'sealed',
          });
      },
      () => open.forEach((write) => (write.record = { ...write.record, coalescing: 'sealed' })),
    );
  });
}
