import { isRecord } from '@landfall/shared';
import type { RowRecord } from '../storage/records';
import type { StoreTransaction } from '../storage/store';
import type { Entry } from './entry';

/** IndexedDB's cost follows the number of records, so rows are packed. Chromium moves values over 64 kB to files. */
export const BLOCK_CHARS = 24_000;

/** Blocks read at a time, which bounds both the memory of a scan and the length of its tasks. */
const BATCH = 32;

/** A block, unpacked. A damaged or missing one reads as empty. */
export interface Block {
  readonly number: number;
  readonly entries: Entry[];
  /** The length of its stored text. */
  readonly chars: number;
}

/** Reads blocks a few at a time, and hands each to `visit`. */
export async function readBlocks(
  tx: StoreTransaction,
  numbers: Iterable<number>,
  visit: (block: Block) => void,
): Promise<void> {
  const all = [...numbers];
  for (let start = 0; start < all.length; start += BATCH) {
    await Promise.all(
      all.slice(start, start + BATCH).map(async (number) => visit(unpack(number, await tx.get('blocks', number)))),
    );
  }
}

/** The text of one entry within a block. */
export function pack({ id, hash, tags, sent }: Entry): string {
  return JSON.stringify([id, hash, tags, sent] satisfies RowRecord);
}

function unpack(number: number, text: unknown): Block {
  try {
    const records = (JSON.parse(text as string) as RowRecord[]).filter(
      ([id, hash, tags, sent]) =>
        typeof id === 'string' && typeof hash === 'number' && Array.isArray(tags) && isRecord(sent),
    );
    return {
      number,
      entries: records.map(([id, hash, tags, sent]) => ({ id, hash, tags, sent })),
      chars: (text as string).length,
    };
  } catch {
    // The ranges that listed these rows no longer add up, and are fetched again when a view finds that out.
    return { number, entries: [], chars: 0 };
  }
}
