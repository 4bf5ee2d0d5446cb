// Owns the rows as this device sees them: cached, with its own writes on top. It reads the cache, and stores nothing.
import type { CollectionModel, PlainRow, SchemaModel } from '@landfall/shared';
import type { Cache } from '../cache/cache';
import type { Entry, RowAddress } from '../cache/entry';
import { foreignKeysOf } from '../cache/foreign-keys';
import type { Ranges } from '../cache/ranges';
import { obtain } from '../util';
import { Cascades } from './cascades';
import type { LocalRow } from './local-row';
import { Overlay, type OverlayView } from './overlay';

/** Rows that have changed, each with the cached entry that now lies under it. */
export type ChangedRows = Map<CollectionModel, Map<string, Entry | undefined>>;

/** What has changed since views last looked. With `isReloaded`, any row may have. */
export interface LocalChanges {
  readonly rows: ChangedRows;
  readonly isReloaded: boolean;
}

/** What a query is evaluated over. */
export interface RowSource {
  readonly ranges: Ranges;
  readonly overlay: OverlayView;
  /** An entry's values, for testing it against a filter without the cost of a row. */
  valuesOf(collection: CollectionModel, entry: Entry): PlainRow;
  /** A cached row with no write on it. */
  toLocalRow(collection: CollectionModel, id: string, entry: Entry | undefined): LocalRow;
}

/** The overlay, with the cached rows under it and a list of what has changed in either. Use it only within a turn. */
export class LocalRows implements RowSource {
  readonly overlay = new Overlay(this.toLocalRow.bind(this), this.markChanged.bind(this));
  readonly cascades: Cascades;
  changed: ChangedRows = new Map();
  isReloaded = false;
  /** False while memory is being brought in line with storage, and after that has failed. */
  isConsistent = false;

  /** `findInViews` gives a row's entry if an open view has it in memory. */
  constructor(
    schema: SchemaModel,
    private readonly cache: Pick<Cache, 'ranges' | 'read' | 'lookUp' | 'valuesOf' | 'rowOf'>,
    private readonly findInViews: (collection: CollectionModel, id: string) => Entry | undefined,
  ) {
    this.cascades = new Cascades(foreignKeysOf(schema), this.overlay, cache);
  }

  get ranges(): Ranges {
    return this.cache.ranges;
  }

  valuesOf(collection: CollectionModel, entry: Entry): PlainRow {
    return this.cache.valuesOf(collection, entry);
  }

  toLocalRow(collection: CollectionModel, id: string, entry: Entry | undefined): LocalRow {
    const row = entry && this.cache.rowOf(collection, entry);
    return { id, entry, confirmed: row, row };
  }

  /** The rows as a write of this rank sees them: with its own effects and the earlier ones. */
  upTo(rank: string): RowSource {
    const { ranges, overlay } = this;
    return {
      ranges,
      overlay: overlay.upTo(rank),
      valuesOf: this.valuesOf.bind(this),
      toLocalRow: this.toLocalRow.bind(this),
    };
  }

  /** Makes the cached state of these rows available to the overlay. */
  async load(addresses: readonly RowAddress[]): Promise<void> {
    const { overlay, cache } = this;
    const missing = addresses.filter(([collection, id]) => {
      if (overlay.isLoaded(collection, id)) return false;
      const entry = this.entryInMemory(collection, id);
      if (entry) overlay.load(collection, id, entry);
      return !entry;
    });
    if (!missing.length) return;
    (await cache.lookUp(missing)).forEach((entry, i) => {
      const [collection, id] = missing[i]!;
      // A row that a fresher range contradicts must not come back by way of a write.
      overlay.load(collection, id, entry && !cache.ranges.isOutdated(collection, entry) ? entry : undefined);
    });
  }

  /** A row's current entry, if it can be had without a read. */
  entryInMemory(collection: CollectionModel, id: string): Entry | undefined {
    if (!this.isConsistent || this.isReloaded) return undefined;
    const changed = this.changed.get(collection);
    return changed?.has(id) ? changed.get(id) : this.findInViews(collection, id);
  }

  /** Takes in the entries that a commit has changed, and keeps the map. */
  applyCommitted(collection: CollectionModel, entries: Map<string, Entry | undefined>): void {
    this.overlay.confirm(collection, entries);
    entries.forEach((entry, id) => this.cascades.note(collection, id, entry));
    const changed = this.changed.get(collection);
    if (changed) entries.forEach((entry, id) => changed.set(id, entry));
    else this.changed.set(collection, entries);
  }

  markChanged(collection: CollectionModel, id: string, entry: Entry | undefined): void {
    obtain(this.changed, collection, () => new Map()).set(id, entry);
    this.cascades.note(collection, id, entry);
  }

  /** Gives what has changed since the last call, and forgets the rows that no write lies on. */
  takeChanges(): LocalChanges {
    const { changed: rows, isReloaded } = this;
    this.changed = new Map();
    this.isReloaded = false;
    this.overlay.prune();
    return { rows, isReloaded };
  }
}
