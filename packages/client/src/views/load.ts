import type { CollectionModel } from '@landfall/shared';
import { readBlocks } from '../cache/blocks';
import type { Ranges } from '../cache/ranges';
import { RowIndex } from '../cache/row-index';
import { blocksIn } from '../cache/row-table';
import type { StoreTransaction } from '../storage/store';
import { obtain } from '../util';
import type { Evaluation } from './evaluation';

/**
 * Reads the blocks that the evaluations need, each once however many need it, and offers them the rows.
 * Gives the numbers of those that could not be read.
 */
export async function loadEvaluations(
  tx: StoreTransaction,
  ranges: Ranges,
  evaluations: readonly Evaluation[],
): Promise<number[]> {
  const takers = new Map<CollectionModel, Map<number, Set<Evaluation>>>();
  const indexes = new Map<CollectionModel, RowIndex>();
  const allOf = ({ name }: CollectionModel): readonly number[] => blocksIn(ranges.state.blocks, name);
  for (const evaluation of evaluations) {
    const take = (collection: CollectionModel, blocks: Iterable<number>): void => {
      const byBlock = obtain(takers, collection, () => new Map());
      for (const block of blocks) obtain(byBlock, block, () => new Set()).add(evaluation);
    };
    const { needs } = evaluation;
    for (const id of needs.ranges) {
      for (const [name, blocks] of ranges.byId.get(id)?.record.blocks ?? [])
        take(ranges.schema.collections.get(name)!, blocks);
    }
    for (const collection of needs.collections) take(collection, allOf(collection));
    for (const [collection, ids] of needs.rows) {
      take(
        collection,
        await obtain(indexes, collection, () => new RowIndex(tx, collection.name, allOf(collection))).blocksOf([
          ...ids,
        ]),
      );
    }
  }
  const lost: number[] = [];
  for (const [collection, byBlock] of takers) {
    await readBlocks(tx, byBlock.keys(), ({ number, entries }) => {
      if (!entries.length) lost.push(number);
      for (const evaluation of byBlock.get(number)!) for (const entry of entries) evaluation.offer(collection, entry);
    });
  }
  return lost;
}
