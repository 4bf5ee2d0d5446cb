import { identityOf, own, type FieldModel } from '@landfall/shared';
import type { Image } from '../sql/images';
import type { Table } from '../tables/tables';
import type { Entry, Version } from './entry';
import { toRowChanges, type RowChange } from './log';
import { isInSlice, type Slice } from './slice';
import { shows, type Snapshot } from './snapshot';

/** Things in the order of the transactions that made them. */
export class ByTransaction<T extends { readonly xid: bigint }> {
  readonly items: T[] = [];

  add(item: T): this {
    const { items } = this;
    if (!items.length || items.at(-1)!.xid <= item.xid) items.push(item);
    else items.splice(this.firstFrom(item.xid + 1n), 0, item);
    return this;
  }

  /** Those that `upTo` shows and `since` does not. */
  between(since: Snapshot, upTo: Snapshot): T[] {
    const { items } = this;
    const found = items.slice(this.firstFrom(since.xmax));
    for (const xid of since.open) for (let i = this.firstFrom(xid); items[i]?.xid === xid; i++) found.push(items[i]!);
    return found.filter(({ xid }) => shows(upTo, xid));
  }

  private firstFrom(xid: bigint): number {
    let [low, high] = [0, this.items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.items[middle]!.xid < xid) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** Versions by the identity of one field's value, or under `undefined` where the log lacks that. */
type ByValue = Map<string | undefined, ByTransaction<Version>>;

type RowChanges = ReadonlyMap<string, RowChange>;

/** Some entries of one table, indexed so that the changes to a slice cost no time for those to the rest. */
export class TableHistory {
  private readonly versions = new ByTransaction<Version>();
  private readonly withoutRows = new ByTransaction<{ readonly xid: bigint; readonly outlines?: readonly Image[] }>();
  /** A field is indexed from the first time that a slice names it. */
  private readonly byField = new Map<FieldModel, ByValue>();
  private lastWhole?: { readonly since: Snapshot; readonly upTo: Snapshot; readonly changes: RowChanges };

  constructor(private readonly table: Table) {}

  add(entry: Entry): void {
    if (entry.source !== this.table.name) return;
    const versions = entry.versions(this.table);
    if (!versions) this.withoutRows.add({ xid: entry.xid, outlines: entry.outlines(this.table) });
    for (const version of versions ?? []) {
      this.versions.add(version);
      for (const [field, index] of this.byField) addTo(index, field, version);
    }
  }

  /** What happened in the slice between two snapshots, all of whose entries it has; nothing if they do not say. */
  changes(since: Snapshot, upTo: Snapshot, slice: Slice): RowChanges | undefined {
    const { values } = slice;
    for (const { outlines } of this.withoutRows.items.length ? this.withoutRows.between(since, upTo) : [])
      if (!outlines || outlines.some((image) => isInSlice(slice, image))) return undefined;
    if (!values) {
      if (this.lastWhole?.since !== since || this.lastWhole.upTo !== upTo)
        this.lastWhole = { since, upTo, changes: toRowChanges(this.versions.between(since, upTo)) };
      return this.lastWhole.changes;
    }
    const found = new Set<Version>();
    for (const [field, wanted] of values) {
      const index = this.indexOf(field);
      for (const value of [undefined, ...wanted])
        for (const version of index.get(value)?.between(since, upTo) ?? []) found.add(version);
    }
    return toRowChanges([...found]);
  }

  private indexOf(field: FieldModel): ByValue {
    let index = this.byField.get(field);
    if (!index) {
      this.byField.set(field, (index = new Map()));
      for (const version of this.versions.items) addTo(index, field, version);
    }
    return index;
  }
}

function addTo(index: ByValue, field: FieldModel, version: Version): void {
  const value = own(version.image, field.name);
  if (value === null) return;
  const identity = value === undefined ? undefined : identityOf(field, value);
  index.set(identity, (index.get(identity) ?? new ByTransaction<Version>()).add(version));
}
