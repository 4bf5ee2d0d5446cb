import { hashText } from '@landfall/shared';
import type { StoreKey, StoreTransaction } from '../storage/store';
import { obtain } from '../util';
import { readBlocks } from './blocks';

const BUCKET_BITS = 5;

/** The records that one collection's index is split into. A page of new rows rewrites them all. */
const BUCKETS = 2 ** BUCKET_BITS;

interface Bucket {
  /** Pairs of an id's hash and its block. */
  pairs: Uint32Array;
  readonly added: number[];
  readonly removed: Map<number, number[]>;
  isDirty: boolean;
}

/** Records of the store `index`, by their keys. */
export type IndexRecords = Map<StoreKey, unknown>;

/** A transaction that keeps the index's records in `known`, which spares a look-up one of its two trips to storage. */
export function withIndexIn(known: IndexRecords, tx: StoreTransaction): StoreTransaction {
  const fromIndex = async (key: StoreKey): Promise<unknown> =>
    known.get(key) ?? known.set(key, await tx.get('index', key)).get(key);
  return {
    ...tx,
    get: (store, key) => (store === 'index' ? fromIndex(key) : tx.get(store, key)) as never,
    put(store, key, value) {
      if (store === 'index') known.set(key, value);
      tx.put(store, key, value);
    },
  };
}

/** Says which block holds a row, within one transaction. With it rows can be stored in whatever order they arrive. */
export class RowIndex {
  private readonly buckets = new Map<number, Bucket>();

  /** `blocks` are all of the collection's, as the transaction found them. */
  constructor(
    private readonly tx: StoreTransaction,
    private readonly collection: string,
    private readonly blocks: readonly number[],
  ) {}

  /** The blocks that may hold these rows. Only their ids may be added or removed afterwards. */
  async blocksOf(ids: readonly string[]): Promise<Set<number>> {
    const hashes = ids.map((id) => hashText(id));
    const numbers = new Set(hashes.map((hash) => hash % BUCKETS));
    // A new collection gets all its buckets, so that a missing one always means damage.
    await this.load(this.blocks.length ? [...numbers] : Array.from({ length: BUCKETS }, (_, number) => number));
    const found = new Set<number>();
    // The other bits name the bucket. Without them a hash is a small integer, which a set is far quicker to find.
    const wanted = Array.from({ length: BUCKETS }, () => new Set<number>());
    for (const hash of hashes) wanted[hash % BUCKETS]!.add(hash >>> BUCKET_BITS);
    for (const number of numbers) {
      const [{ pairs }, rests] = [this.buckets.get(number)!, wanted[number]!];
      for (let i = 0; i < pairs.length; i += 2) if (rests.has(pairs[i]! >>> BUCKET_BITS)) found.add(pairs[i + 1]!);
    }
    return found;
  }

  add(id: string, block: number): void {
    const hash = hashText(id);
    this.edit(hash).added.push(hash, block);
  }

  remove(id: string, block: number): void {
    const hash = hashText(id);
    obtain(this.edit(hash).removed, hash, () => []).push(block);
  }

  save(): void {
    for (const [number, bucket] of this.buckets) {
      if (!bucket.isDirty) continue;
      const { pairs, added, removed } = bucket;
      const next = new Uint32Array(pairs.length + added.length);
      next.set(pairs);
      next.set(added.splice(0), pairs.length);
      let length = removed.size ? 0 : next.length;
      for (let i = length; i < next.length; i += 2) {
        // Two ids may share a hash and a block, so each removal takes out one pair.
        const blocks = removed.get(next[i]!);
        const at = blocks?.indexOf(next[i + 1]!) ?? -1;
        if (at >= 0) blocks!.splice(at, 1);
        else {
          next[length++] = next[i]!;
          next[length++] = next[i + 1]!;
        }
      }
      removed.clear();
      bucket.isDirty = false;
      this.tx.put('index', this.keyOf(number), (bucket.pairs = next.slice(0, length)));
    }
  }

  private edit(hash: number): Bucket {
    const bucket = this.buckets.get(hash % BUCKETS)!;
    bucket.isDirty = true;
    return bucket;
  }

  private async load(numbers: readonly number[]): Promise<void> {
    const damaged = new Map<number, number[]>();
    const reads = numbers.map(async (number) => {
      if (this.buckets.has(number)) return;
      const pairs = this.blocks.length ? await this.tx.get<Uint32Array>('index', this.keyOf(number)) : undefined;
      if (pairs?.BYTES_PER_ELEMENT === 4 && pairs.length % 2 === 0)
        this.buckets.set(number, { pairs, added: [], removed: new Map(), isDirty: false });
      else damaged.set(number, []);
    });
    await Promise.all(reads);
    if (!damaged.size) return;
    await readBlocks(this.tx, this.blocks, ({ number, entries }) => {
      for (const hash of entries.map(({ id }) => hashText(id))) damaged.get(hash % BUCKETS)?.push(hash, number);
    });
    for (const [number, pairs] of damaged) {
      this.buckets.set(number, { pairs: Uint32Array.from(pairs), added: [], removed: new Map(), isDirty: true });
    }
  }

  private keyOf(number: number): string {
    return `${number} ${this.collection}`;
  }
}
