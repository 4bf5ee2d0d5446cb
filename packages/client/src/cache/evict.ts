import type { Replica } from '../replica/replica';
import { rangeOfTag } from './entry';

/** Every cached range catches up now and then, so their number is bounded too. */
const MAX_RANGES = 2000;

/** What this tab's views read without a pull hearing of it: offline, or through a narrower query. */
export interface Usage {
  /** The ids of the ranges that open views rest on. */
  open(): number[];
  /** When a view last let go of a range: between two values of `cacheRevision`. */
  readonly readAt: Map<number, number>;
}

const usages = new WeakMap<Replica, Usage>();

/** Where the views of a replica tell eviction what they read. It is not stored, so that a read costs no write. */
export function usageOf(replica: Replica): Usage {
  if (!usages.has(replica)) usages.set(replica, { open: () => [], readAt: new Map() });
  return usages.get(replica)!;
}

/**
 * Within a turn, removes the least recently used ranges until the cache is within `maxBytes`. It spares the ranges
 * that are kept or `inUse`, and those that hold a row which a waiting write has touched or read.
 */
export async function evict(replica: Replica, inUse: Iterable<string>, maxBytes: number): Promise<void> {
  const isOver = (): boolean => replica.state.bytes > maxBytes || replica.ranges.byId.size > MAX_RANGES;
  const { ranges, overlay, outbox, state } = replica;
  if (!isOver() && !ranges.unreadable.length) return;
  const keys = new Set([...inUse, ...Object.keys(state.kept)]);
  const reads = [...outbox.waiting.values()].flatMap((write) => write.reads ?? []);
  const entries = [
    ...overlay.addresses.map((address) => overlay.item(...address).entry),
    ...(await replica.lookUp(reads.filter(([, id]) => id))),
  ];
  const { open, readAt } = usageOf(replica);
  const needed = new Set([...open(), ...entries.flatMap((entry) => entry?.tags.map(rangeOfTag) ?? [])]);
  const queried = new Set(reads.flatMap(([collection, id]) => (id ? [] : [collection])));
  const usedAt = ({ id, usedAt: earlier }: { id: number; usedAt: number }): number =>
    Math.max(state.inStep.includes(id) ? state.syncedAt : earlier, readAt.get(id) ?? 0);
  const candidates = [...ranges.byId.values()]
    .flatMap(({ record, query }) =>
      keys.has(record.key) || needed.has(record.id) || queried.has(query.collection) ? [] : [record],
    )
    .sort((a, b) => usedAt(a) - usedAt(b));
  const remove = (id: number): Promise<void> => replica.commit([], (commit) => commit.edit().removeRange(id));
  for (const { id } of ranges.unreadable) await remove(id);
  for (const { id } of candidates) {
    if (!isOver()) break;
    await remove(id);
    readAt.delete(id);
  }
}
