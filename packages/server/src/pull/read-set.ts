import {
  ALWAYS,
  compareValues,
  decidingFields,
  dependenciesOf,
  mayMatch,
  mustMatch,
  own,
  valuesEqual,
  type CollectionModel,
  type Criteria,
  type FieldModel,
  type Filter,
  type Json,
  type OrderTerm,
  type RelationModel,
  type SortKey,
} from '@landfall/shared';
import type { Changes, RowChange } from '../changes/log';
import type { ReadAccess } from '../rules/read-access';
import { withRechecks } from '../rules/recheck';
import type { Image } from '../sql/images';
import type { Bounds } from './range';

/**
 * The rows of one collection that a pull's result rests on, described by a filter and bounds rather than listed.
 * Its dependencies are the read sets of the related rows that its filter, its order and the read rules consult.
 */
export class ReadSet {
  readonly dependencies: readonly ReadSet[];
  /** The dependencies that come from the collection's read rules. */
  readonly ruleDependencies: readonly ReadSet[];
  readonly rule: Filter;
  readonly criteria: Criteria;

  /** `relation` leads here from the read set that depends on this one, or from the parent node. */
  constructor(
    readonly access: ReadAccess,
    readonly collection: CollectionModel,
    criteria: Criteria,
    readonly relation?: RelationModel,
    private readonly bounds: Bounds = {},
  ) {
    this.criteria = { where: withRechecks(criteria.where), order: criteria.order };
    this.rule = access.rows(collection);
    this.ruleDependencies = ruleReadSets(access, collection);
    this.dependencies = [
      ...dependenciesOf(criteria).map((needed) => new ReadSet(access, needed.relation.target, needed, needed.relation)),
      ...this.ruleDependencies,
    ];
  }

  /** This read set and all that it depends on. */
  get all(): ReadSet[] {
    return [this, ...this.dependencies.flatMap((dependency) => dependency.all)];
  }

  /** Whether a row with these values may be one of the rows. It goes by what the reader can see alone. */
  mayContain(image: Image): boolean {
    if (!mayMatch(this.rule, image)) return false;
    const seen = this.access.mask(this.collection, image);
    const { where, order } = this.criteria;
    const { after, through } = this.bounds;
    return (
      mayMatch(where, seen) &&
      !(after && position(order, seen, after) <= 0) &&
      !(through && position(order, seen, through) > 0)
    );
  }

  /** Whether a row with these values is one of the rows; nothing if only SQL can tell. */
  contains(image: Image): boolean | undefined {
    if (!this.mayContain(image)) return false;
    const seen = this.access.mask(this.collection, image);
    const { where, order } = this.criteria;
    const isPlaced = (key?: SortKey | null): boolean => !key || !Number.isNaN(position(order, seen, key));
    const isCertain = mustMatch(this.rule, image) && mustMatch(where, seen);
    return (isCertain && isPlaced(this.bounds.after) && isPlaced(this.bounds.through)) || undefined;
  }

  /** Whether any of the changes may touch one of the rows. */
  isTouchedBy({ rows, invalidated }: Changes): boolean {
    if (invalidated.has(this.collection)) return true;
    for (const { images } of rows.get(this.collection)?.values() ?? []) {
      if (images.some((image) => this.mayContain(image))) return true;
    }
    return false;
  }

  /** Whether a change is certain to leave the row in or out of the set as before, with the same sort key and links. */
  keepsMembership({ images, balance }: RowChange, links: readonly FieldModel[] = []): boolean {
    const { access, collection, rule, relation } = this;
    const { where, order } = this.criteria;
    const seen = images.map((image) => access.mask(collection, image));
    const decidesAlike = (filter: Filter, versions: readonly Image[]): boolean =>
      versions.every((image) => mustMatch(filter, image)) ||
      agree(decidingFields({ where: filter, order: [] }), versions);
    return (
      balance === 0 &&
      decidesAlike(rule, images) &&
      decidesAlike(where, seen) &&
      agree([...decidingFields({ where: ALWAYS, order, relation }), ...links], seen)
    );
  }
}

const ruleReadSetsByReader = new WeakMap<ReadAccess, Map<CollectionModel, ReadSet[]>>();

/** The related rows that decide which rows and fields of `collection` the reader may see. */
export function ruleReadSets(access: ReadAccess, collection: CollectionModel): ReadSet[] {
  if (!ruleReadSetsByReader.has(access)) ruleReadSetsByReader.set(access, new Map());
  const known = ruleReadSetsByReader.get(access)!;
  if (!known.has(collection)) {
    const filters = [access.rows(collection), ...access.hidden(collection).values()];
    const needs = filters.flatMap((where) => dependenciesOf({ where, order: [] }));
    known.set(
      collection,
      needs.map((needed) => new ReadSet(access.unrestricted, needed.relation.target, needed, needed.relation)),
    );
  }
  return known.get(collection)!;
}

/** A field's value in an image; nothing if the log lacks it, or if it is an integer that JavaScript has rounded. */
export function knownValue(image: Image, { name, kind }: FieldModel): Json | undefined {
  const value = own(image, name);
  return kind === 'integer' && value !== null && !Number.isSafeInteger(value) ? undefined : value;
}

/** Whether every image holds each of `fields`, with the same value. */
export function agree(fields: readonly FieldModel[], images: readonly Image[]): boolean {
  return fields.every((field) => {
    const first = knownValue(images[0]!, field);
    return first !== undefined && images.every((image) => valuesEqual(field, own(image, field.name), first));
  });
}

/** Compares a row with a sort key; NaN if its values do not tell. Node's ICU may differ from PostgreSQL's. */
function position(order: readonly OrderTerm[], image: Image, key: SortKey): number {
  for (const [i, { path, field, descending }] of order.entries()) {
    const value = path.length || field.human ? undefined : knownValue(image, field);
    if (value === undefined) return NaN;
    const difference = compareValues(field, value, key[i]!);
    if (difference) return descending ? -difference : difference;
  }
  return 0;
}
