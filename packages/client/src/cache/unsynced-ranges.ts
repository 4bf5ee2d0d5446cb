import { implies, mayMatch, own, valuesEqual, type CollectionModel, type PlainRow } from '@landfall/shared';
import { obtain } from '../util';
import type { CacheEditor } from './editor';
import { UNCONFIRMED, isHeldBy, tagOf, type Entry } from './entry';
import { reachedByDelete, type ForeignKey } from './foreign-keys';
import { contains, isWhole, structuralFields, type Range } from './range';

const MAX_UNCONFIRMED_ROWS = 200;

/**
 * Looks after the ranges that take no part in a pull. A row is stored once, so a newer version reaches them too: they
 * show it, and are marked torn where that could make them show part of a transaction.
 */
export class UnsyncedRanges {
  private readonly byCollection = new Map<CollectionModel, Range[]>();
  private readonly covered = new Map<Range, boolean>();

  constructor(
    private readonly editor: CacheEditor,
    unsynced: readonly Range[],
    private readonly synced: readonly Range[],
    private readonly foreignKeys: readonly ForeignKey[],
  ) {
    for (const range of unsynced) {
      for (const collection of new Set(range.nodes.map((node) => node.collection)))
        obtain(this.byCollection, collection, () => []).push(range);
    }
  }

  /** Takes note of a new, changed or deleted row, and gives the `UNCONFIRMED` tags to add to it. */
  notice(
    collection: CollectionModel,
    id: string,
    before: Entry | undefined,
    row: PlainRow | undefined,
    isOwnWrite: boolean,
  ): number[] {
    const tags: number[] = [];
    // The preview of what foreign keys do ends here, and only their own pulls can tell these ranges.
    for (const { source } of isOwnWrite && !row ? reachedByDelete(this.foreignKeys, collection) : [])
      for (const { record } of this.byCollection.get(source) ?? []) this.tear(record.id);
    for (const range of this.byCollection.get(collection) ?? []) {
      const rangeId = range.record.id;
      const isHeld = before !== undefined && isHeldBy(before, rangeId);
      const isSimple = range.isPlain && range.nodes.length === 1;
      let enters = collection === range.query.collection && !isHeld && row !== undefined && contains(range, row);
      let tears = (isHeld || enters) && !isOwnWrite && !(isSimple && this.isCovered(range));
      if (isOwnWrite && !isSimple) {
        const nodes = range.nodes.filter((node) => node.collection === collection);
        const mayBelong = (version: PlainRow | undefined): boolean =>
          version !== undefined && nodes.some(({ where }) => mayMatch(where, version));
        const isReshaped =
          !before ||
          !row ||
          nodes
            .flatMap(structuralFields)
            .some((field) => !valuesEqual(field, own(before.sent, field.name), own(row, field.name)));
        tears = isReshaped && (isHeld || !row || mayBelong(row) || mayBelong(before?.sent));
        enters = tears && !isHeld && mayBelong(row);
      }
      if (enters && this.editor.records.get(rangeId)!.guests.length < MAX_UNCONFIRMED_ROWS) {
        const record = this.editor.edit(rangeId);
        record.guests = [...record.guests, [collection.name, id]];
        tags.push(tagOf(rangeId, UNCONFIRMED));
      } else tears ||= enters;
      if (tears) this.tear(rangeId);
    }
    return tags;
  }

  /** The cached row is known to be out of date, and no newer version is at hand. Its holders must fetch it again. */
  lose(collection: CollectionModel, entry: Entry): void {
    for (const { record } of this.byCollection.get(collection) ?? [])
      if (isHeldBy(entry, record.id)) this.editor.invalidate(record.id);
  }

  private tear(rangeId: number): void {
    if (!this.editor.records.get(rangeId)!.isTorn) this.editor.edit(rangeId).isTorn = true;
  }

  /** Every change to the rows of such a range arrives with the pull, so it cannot get part of a transaction. */
  private isCovered(range: Range): boolean {
    const { collection, where } = range.query;
    return obtain(this.covered, range, () =>
      this.synced.some(
        (other) => other.query.collection === collection && isWhole(other) && implies(where, other.query.where),
      ),
    );
  }
}
