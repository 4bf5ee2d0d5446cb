import {
  fingerprintOf,
  keyId,
  own,
  type CollectionModel,
  type Json,
  type PlainRow,
  type RowOperation,
  type WrittenRow,
} from '@landfall/shared';
import type { StoredReceipt } from '../receipts/store';
import type { Applied, Step } from './operations/apply';
import { isSameValue } from './operations/same-value';

/** A receipt lists the rows of a mutator up to here. Further ones still reach the device, as anyone's changes do. */
const MAX_MUTATOR_ROWS = 1000;

interface Entry {
  readonly written: WrittenRow;
  readonly changed: readonly string[] | null;
  /** The row as the user could see it before the write. */
  readonly first: PlainRow | null;
}

/** A row as the user may see it before and after one operation. */
export type Versions = readonly [before: PlainRow | null, after: PlainRow | null];

/** The versions of a row that was written under the user's own rules. */
export function versionsOf({ before, after }: Applied): Versions {
  return [before?.visible ?? null, after?.visible ?? null];
}

/** Collects what a write does, for its receipt. */
export class ReceiptDraft {
  private readonly entries = new Map<string, Entry>();
  private readonly keys: (readonly [string, string])[] = [];
  private readonly hiddenKeys: (readonly [string, string])[] = [];
  private listsAll = true;

  constructor(readonly id: string) {}

  /** Notes one operation. */
  add(applied: Applied, [seenBefore, visible]: Versions, step?: Step): void {
    const { collection, key, action, before, realKeys } = applied;
    const id = `${collection.name} ${keyId(collection, key)}`;
    const { changed: earlier, first = seenBefore } = this.entries.get(id) ?? {};
    const changed =
      before && visible && earlier !== null ? [...(earlier ?? []), ...ownFields(applied, visible, step)] : null;
    this.entries.set(id, {
      written: [collection.name, visible || !realKeys.length ? key : action.key, visible],
      changed,
      first,
    });
    (visible ? this.keys : this.hiddenKeys).push(...realKeys);
  }

  /** Notes an operation of a mutator. The device did not name its row, so a row that was never visible is left out. */
  addFromMutator(applied: Applied, versions: Versions): void {
    const [seenBefore, visible] = versions;
    const isListed = this.entries.has(`${applied.collection.name} ${keyId(applied.collection, applied.key)}`);
    const isSeen = (seenBefore ?? visible) !== null;
    if (isListed || (isSeen && this.entries.size < MAX_MUTATOR_ROWS)) return this.add(applied, versions);
    if (isSeen) this.listsAll = false;
    (visible ? this.keys : this.hiddenKeys).push(...applied.realKeys);
  }

  /** The values that the write has set or changed in one row so far. */
  stored(collection: CollectionModel, operation: RowOperation): PlainRow {
    const entry = this.entries.get(`${collection.name} ${keyId(collection, operation.key)}`);
    return entry ? changedValues(entry.written[2], entry.changed) : {};
  }

  finish(result?: Json): StoredReceipt {
    const entries = [...this.entries.values()];
    return {
      id: this.id,
      rows: entries.map(({ written }) => written),
      ...(this.listsAll && {
        startedFrom: entries.map(({ first, written: [, , row] }) => first && row && fingerprintOf(first)),
      }),
      changed: entries.map(({ changed }) => changed),
      ...(this.keys.length > 0 && { keys: this.keys }),
      ...(this.hiddenKeys.length > 0 && { hiddenKeys: this.hiddenKeys }),
      ...(result !== undefined && { result }),
    };
  }
}

/** The values that a committed write set or changed in the row of `operation`. */
export function storedBy(
  { rows = [], changed = [] }: StoredReceipt,
  collection: CollectionModel,
  operation: RowOperation,
): PlainRow {
  const id = keyId(collection, operation.key);
  const index = rows.findIndex(([name, key]) => name === collection.name && keyId(collection, key) === id);
  return index < 0 ? {} : changedValues(rows[index]![2], changed[index] ?? null);
}

/** The fields whose values are now this device's own doing, by this operation or by the writes that led up to it. */
function ownFields({ collection, action, before }: Applied, visible: PlainRow, step?: Step): string[] {
  const { base = {}, transforms = {} } = step?.operation ?? {};
  return Object.keys(visible).filter((name) => {
    const wasAsIn = (row: PlainRow = {}): boolean =>
      own(row, name) !== undefined && isSameValue(collection.fields.get(name)!, own(before!.whole, name), row[name]);
    // The device's next edit has not seen the other one, and must be merged with it too.
    if (action.merged?.includes(name)) return false;
    if (wasAsIn(step?.stored)) return true;
    // An increment on top of someone else's change must not hide that change from the device's next write.
    const isRelative = Object.hasOwn(transforms, name) && transforms[name]!.kind !== 'serverTimestamp';
    if (isRelative && own(base, name) !== undefined && !wasAsIn(base)) return false;
    return action.chosen.includes(name) || !wasAsIn(visible);
  });
}

function changedValues(row: PlainRow | null, changed: readonly string[] | null): PlainRow {
  return Object.fromEntries(Object.entries(row ?? {}).filter(([name]) => changed?.includes(name) ?? true));
}
