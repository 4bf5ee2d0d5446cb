// Previews what foreign keys will do after this device's deletes, as further effects in the overlay.
import { ALWAYS, jsonEqual, keyFields, keyOf, tupleId, type CollectionModel, type PlainRow } from '@landfall/shared';
import { readBlocks } from '../cache/blocks';
import type { Cache } from '../cache/cache';
import type { Entry, RowAddress } from '../cache/entry';
import { reachedByDelete, type ForeignKey } from '../cache/foreign-keys';
import { blocksIn } from '../cache/row-table';
import { obtain } from '../util';
import { applyEffect, type Effect, type LocalRow } from './local-row';
import type { Overlay } from './overlay';

/** A deleted row, as one foreign key sees it. */
interface Deletion {
  readonly rank: string;
  readonly writeId: string;
  /** The same write makes the row again, so the children that it touches stay. */
  readonly isRemade: boolean;
  /** A waiting write has made the row, so the server has no children of it. */
  readonly isNew?: boolean;
}

/** Follows the rows that change, and keeps the effects of `onDelete` on them right. Use it only within a turn. */
export class Cascades {
  /** For each foreign key, by the id of the values that it points at. */
  private readonly deletions = new Map<ForeignKey, Map<string, Deletion[]>>();
  /** What each row has put into `deletions`. */
  private readonly byRow = new Map<string, (readonly [ForeignKey, string, Deletion])[]>();
  private readonly changed = new Map<string, readonly [...RowAddress, Entry | undefined]>();
  /** The collections that may hold children which have not been looked for. */
  private readonly unscanned = new Set<CollectionModel>();

  constructor(
    private readonly keys: readonly ForeignKey[],
    private readonly overlay: Overlay,
    private readonly cache: Pick<Cache, 'ranges' | 'read' | 'valuesOf'>,
  ) {}

  /** A row has changed, in the cache or in the overlay. */
  note(collection: CollectionModel, id: string, entry: Entry | undefined): void {
    if (this.keys.some(({ source, target }) => source === collection || target === collection))
      this.changed.set(`${collection.name} ${id}`, [collection, id, entry]);
  }

  /** The overlay has been emptied. */
  clear(): void {
    for (const each of [this.deletions, this.byRow, this.changed, this.unscanned]) each.clear();
  }

  /** Brings the effects in line with all changes so far. After a failure, the next call goes on. */
  async refresh(): Promise<void> {
    const { changed, unscanned, overlay } = this;
    while (changed.size || unscanned.size) {
      const sources = new Set<CollectionModel>();
      for (const [name, [collection, id, entry]] of changed) {
        if (entry && this.isChild(collection, entry)) overlay.load(collection, id, entry);
        if (overlay.isLoaded(collection, id)) this.follow(name, collection, id);
        for (const { source } of this.register(name, collection, id)) sources.add(source);
        changed.delete(name);
      }
      for (const source of sources) for (const { id, entry } of overlay.all(source)) this.note(source, id, entry);
      for (const source of unscanned) await this.scan(source);
    }
    this.keys.forEach((key, i) => this.markUnknownChildren(key, `\0${i}`));
  }

  /** The rows that a write's deletes would take with them, had other waiting writes not moved them away. */
  rowsMovedFrom(writeId: string): RowAddress[] {
    return this.keys.flatMap((key) =>
      (key.cleared || !this.deletions.get(key)?.size ? [] : this.overlay.all(key.source))
        .filter(({ id, confirmed = {}, row }) => {
          const versions = [
            confirmed,
            ...this.overlay.effects(key.source, id).map(({ operation }) => operation?.data ?? {}),
          ];
          return (
            row &&
            versions.some((each) => this.deletionsFor(key, each).some((deletion) => deletion.writeId === writeId))
          );
        })
        .map(({ id }) => [key.source, id] as const),
    );
  }

  /** Whether foreign keys act on a delete that this write makes. */
  follows(writeId: string): boolean {
    return [...this.byRow.values()].flat().some(([, , deletion]) => deletion.writeId === writeId);
  }

  /** The deletions that `row` points at by this key. */
  private deletionsFor(key: ForeignKey, row: PlainRow): readonly Deletion[] {
    const deletions = this.deletions.get(key);
    return (deletions?.size && deletions.get(tupleId(key.from, row)!)) || [];
  }

  private isChild(collection: CollectionModel, entry: Entry): boolean {
    const { cache } = this;
    return (
      this.keys.some(
        (key) => key.source === collection && this.deletionsFor(key, cache.valuesOf(collection, entry)).length,
      ) && !cache.ranges.isOutdated(collection, entry)
    );
  }

  private async scan(source: CollectionModel): Promise<void> {
    const { cache } = this;
    await cache.read([], (tx) =>
      readBlocks(tx, blocksIn(cache.ranges.state.blocks, source.name), ({ entries }) => {
        for (const entry of entries) if (this.isChild(source, entry)) this.note(source, entry.id, entry);
      }),
    );
    this.unscanned.delete(source);
  }

  /** Gives a row the effects of the deletions that it points at when their turn comes. `name` stands for their write. */
  private follow(name: string, collection: CollectionModel, id: string): void {
    const { overlay } = this;
    const wanted: Effect[] = [];
    let item = overlay.item(collection, id, '');
    let from = '';
    for (const next of [...overlay.effects(collection, id).filter(({ cause }) => !cause), undefined]) {
      const isDue = ({ rank, writeId, isRemade }: Deletion): boolean =>
        (isRemade ? rank > from : rank >= from) && !(next && rank >= next.rank) && overlay.has(writeId);
      for (const key of this.keys) {
        const deletion = key.source === collection && item.row && this.deletionsFor(key, item.row).find(isDue);
        if (!deletion) continue;
        const type = key.cleared ? 'update' : 'delete';
        const operation = {
          type,
          collection: collection.name,
          key: keyOf(collection, item.row!),
          data: key.cleared ?? {},
        } as const;
        wanted.push({ writeId: name, cause: deletion.writeId, rank: deletion.rank, operation });
        item = applyEffect(collection, item, wanted[wanted.length - 1]!);
      }
      if (next) [item, from] = [applyEffect(collection, item, next), next.rank];
    }
    this.replace(name, collection, id, wanted);
  }

  /** Records the deletions of a row, and gives the foreign keys for which they have changed. */
  private register(name: string, collection: CollectionModel, id: string): ForeignKey[] {
    const effects = this.overlay.effects(collection, id);
    const before = this.byRow.get(name) ?? [];
    const now: typeof before = [];
    let item = effects.some(({ operation }) => operation?.type === 'delete') && this.overlay.item(collection, id, '');
    effects.forEach((effect, i) => {
      if (!item) return;
      const { operation, rank, writeId, cause = writeId } = effect;
      const values = operation?.type === 'delete' && { ...item.row, ...keyFields(collection, operation.key) };
      for (const key of this.keys) {
        const tuple = values && key.target === collection && tupleId(key.to, values);
        if (typeof tuple !== 'string') continue;
        now.push([key, tuple, { rank, writeId: cause, isRemade: effects[i + 1]?.rank === rank, isNew: item.isNew }]);
      }
      item = applyEffect(collection, item, effect);
    });
    const textOf = (list: typeof before): string =>
      list.map(([, tuple, { rank, writeId }]) => tuple + rank + writeId).join();
    if (textOf(before) === textOf(now)) return [];
    for (const [key, tuple, deletion] of now) {
      const byTuple = obtain(this.deletions, key, () => new Map());
      if (!byTuple.has(tuple)) this.unscanned.add(key.source);
      obtain(byTuple, tuple, () => []).push(deletion);
    }
    for (const [key, tuple, deletion] of before) {
      const byTuple = this.deletions.get(key)!;
      const others = byTuple.get(tuple)!.filter((each) => each !== deletion);
      if (others.length) byTuple.set(tuple, others);
      else byTuple.delete(tuple);
    }
    if (now.length) this.byRow.set(name, now);
    else this.byRow.delete(name);
    return [...before, ...now].map(([key]) => key);
  }

  /** Tells queries, through a row with no values, that the key also acts on children which the device lacks. */
  private markUnknownChildren(key: ForeignKey, id: string): void {
    const { source, cleared } = key;
    const isBelowUnknown = this.keys.some(
      (other) => !other.cleared && reachedByDelete(this.keys, other.source).includes(key) && this.lacksChildren(other),
    );
    const unknown: LocalRow['partial'] = {
      values: cleared ?? {},
      fields: Object.keys(cleared ?? {}),
      isDeleted: !cleared,
      mayBeCached: isBelowUnknown,
    };
    const isNeeded = isBelowUnknown || this.lacksChildren(key);
    this.replace(id, source, id, isNeeded ? [{ writeId: id, cause: id, rank: '', unknown }] : []);
  }

  private lacksChildren(key: ForeignKey): boolean {
    const { ranges } = this.cache;
    const byTuple = this.deletions.get(key);
    return (
      Boolean(byTuple?.size) &&
      !ranges.coverFor(key.source, ALWAYS) &&
      [...byTuple!.values()].flat().some(({ isNew }) => !isNew)
    );
  }

  private replace(writeId: string, collection: CollectionModel, id: string, wanted: readonly Effect[]): void {
    const { overlay } = this;
    const present = overlay.effects(collection, id).filter((effect) => effect.writeId === writeId);
    if (jsonEqual(present, wanted)) return;
    overlay.remove([writeId]);
    overlay.load(collection, id, undefined);
    for (const effect of wanted) overlay.add(collection, id, effect);
  }
}
