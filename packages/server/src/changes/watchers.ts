import { identityOf, own, type CollectionModel, type FieldModel } from '@landfall/shared';
import type { Changes } from './log';
import type { RowTopic } from './slice';

/** Whether some changes may matter to a pull. */
export type ChangePredicate = (changes: Changes) => boolean;

/** All that can concern a pull: its device's receipts, and rows that have or had these values. */
export interface Topics {
  readonly device: string;
  readonly rows: readonly RowTopic[];
}

/** A held pull that waits for a change. `finish` ends its wait. */
export interface Watcher {
  readonly isRelevant: ChangePredicate;
  /** Without them, it is asked about every change. */
  readonly topics?: Topics;
  finish(isWoken: boolean): void;
}

type ByValue = Map<string | undefined, Set<Watcher>>;

/** The watchers by topic, so that a change costs time for those that it may concern and not for the rest. */
export class Watchers {
  readonly all = new Set<Watcher>();
  private readonly byDevice: ByValue = new Map();
  private readonly byRow = new Map<CollectionModel, Map<FieldModel | undefined, ByValue>>();

  get size(): number {
    return this.all.size;
  }

  add(watcher: Watcher): void {
    this.all.add(watcher);
    this.visitIndexes(watcher, addTo);
  }

  delete(watcher: Watcher): void {
    if (this.all.delete(watcher)) this.visitIndexes(watcher, removeFrom);
  }

  affectedBy(changes: Changes): Watcher[] {
    const groups = changes.devices && !changes.invalidated.size ? this.groupsTouchedBy(changes) : [this.all];
    const asked = new Set([...groups].flatMap((group) => [...(group ?? [])]));
    return [...asked].filter((watcher) => watcher.isRelevant(changes));
  }

  private groupsTouchedBy({ devices = new Set(), rows }: Changes): Set<Set<Watcher> | undefined> {
    const groups = new Set([undefined, ...devices].map((device) => this.byDevice.get(device)));
    for (const [collection, changed] of rows) {
      const images = [...changed.values()].flatMap((change) => change.images);
      for (const [field, index] of this.byRow.get(collection) ?? []) {
        const values = field && images.map((image) => own(image, field.name));
        // A value that the log did not record may be any.
        if (!values || values.includes(undefined)) for (const group of index.values()) groups.add(group);
        else for (const value of values) if (value !== null) groups.add(index.get(identityOf(field, value!)));
      }
    }
    return groups;
  }

  /** Those without topics are listed under no device. */
  private visitIndexes(watcher: Watcher, visit: typeof addTo): void {
    const { topics } = watcher;
    visit(this.byDevice, topics?.device, watcher);
    for (const { collection, field, value } of topics?.rows ?? []) {
      let byField = this.byRow.get(collection);
      if (!byField) this.byRow.set(collection, (byField = new Map<FieldModel | undefined, ByValue>()));
      if (!byField.has(field)) byField.set(field, new Map());
      visit(byField.get(field)!, value, watcher);
    }
  }
}

function addTo(index: ByValue, value: string | undefined, watcher: Watcher): void {
  if (!index.get(value)?.add(watcher)) index.set(value, new Set<Watcher>().add(watcher));
}

function removeFrom(index: ByValue, value: string | undefined, watcher: Watcher): void {
  const group = index.get(value);
  if (group?.delete(watcher) && !group.size) index.delete(value);
}
