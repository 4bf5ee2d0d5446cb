import { own, valuesEqual, type CollectionModel, type FieldModel, type PlainRow } from '@landfall/shared';
import type { Entry } from '../cache/entry';
import type { Range } from '../cache/range';
import type { Ranges } from '../cache/ranges';
import type { Item } from '../outbox/item';
import type { OverlayView } from '../outbox/overlay';
import type { Needs, WorkingSet } from './working-set';

/** What a view reads from the replica. */
export interface Surroundings {
  readonly ranges: Ranges;
  readonly overlay: OverlayView;
  /** An entry's values, for testing it against a filter without the cost of a row. */
  valuesOf(collection: CollectionModel, entry: Entry): PlainRow;
  toItem(collection: CollectionModel, id: string, entry: Entry | undefined): Item;
}

/** What the parts of one evaluation share. */
export interface Scope {
  readonly around: Surroundings;
  readonly rows: WorkingSet;
  readonly needs: Needs;
  /** The range that vouches for the results, if any. */
  source?: Range;
  /** Rows that a pending write to a related row may have brought into the query, as `collection id`. */
  swayed: ReadonlySet<string>;
}

/** Whether this device's writes have made, deleted or changed the row in one of `fields`. */
export function isAltered({ isOverlaid, confirmed, row }: Item, fields: readonly FieldModel[]): boolean {
  if (!isOverlaid) return false;
  return confirmed && row ? differs(fields, confirmed, row) : confirmed !== row;
}

/** Whether `fields` are the key of `collection`, so that a link value is a row's id. */
export function isKeyOf({ key }: CollectionModel, fields: readonly FieldModel[]): boolean {
  return key.length === fields.length && key.every((field, i) => field === fields[i]);
}

function differs(fields: readonly FieldModel[], a: PlainRow, b: PlainRow): boolean {
  return fields.some((field) => !valuesEqual(field, own(a, field.name), own(b, field.name)));
}
