import { identityOf, own, type CollectionModel, type FieldModel } from '@landfall/shared';
import type { Image } from '../sql/images';

/** The rows of a collection: all of them, or those in which `field` has the value whose identity is `value`. */
export interface RowTopic {
  readonly collection: CollectionModel;
  readonly field?: FieldModel;
  readonly value?: string;
  /** A rule asks for the value, so the field is likely to name the tenant. */
  readonly isOfRule?: boolean;
}

/** The part of a collection that a pull can depend on: the rows that have one of these values, or all. */
export interface Slice {
  readonly values?: ReadonlyMap<FieldModel, ReadonlySet<string>>;
  /** Rules ask for each of the values. */
  readonly isOfRules: boolean;
}

/** A slice of each collection that matters. */
export type Slices = ReadonlyMap<CollectionModel, Slice>;

/** The slices of `collections` that hold just the rows of `topics`. */
export function slicesOf(collections: Iterable<CollectionModel>, topics: readonly RowTopic[]): Slices {
  const slices = new Map<CollectionModel, { values?: Map<FieldModel, Set<string>>; isOfRules: boolean }>();
  for (const collection of collections) slices.set(collection, { values: new Map(), isOfRules: true });
  for (const { collection, field, value, isOfRule = false } of topics) {
    const slice = slices.get(collection)!;
    slice.isOfRules &&= isOfRule;
    if (!field) slice.values = undefined;
    else slice.values?.set(field, (slice.values.get(field) ?? new Set<string>()).add(value!));
  }
  return slices;
}

/** Whether a version of a row is in the slice. A value that was not recorded may be any. */
export function isInSlice(slice: Slice | undefined, image: Image): boolean {
  if (!slice?.values) return true;
  for (const [field, values] of slice.values) {
    const value = own(image, field.name);
    if (value === undefined || (value !== null && values.has(identityOf(field, value)))) return true;
  }
  return false;
}
