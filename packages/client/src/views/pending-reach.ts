import {
  ALWAYS,
  combine,
  decidingFields,
  dependenciesOf,
  isFlat,
  mayMatch,
  tupleId,
  type CollectionModel,
  type Criteria,
  type Dependency,
  type Filter,
  type Include,
  type PlainRow,
  type RelationModel,
  type Selection,
} from '@landfall/shared';
import type { Item } from '../outbox/item';
import { isAltered, isKeyOf, type Scope } from './scope';

/** How far this device's writes reach into a query, beyond the rows that they touch. */
export interface Reach {
  /** Rows whose related rows were written, as `collection id`. They may have entered the query. */
  readonly swayed: Set<string>;
  /** The ids of those that are candidates for the results themselves. */
  readonly roots: Set<string>;
  /** A write may have brought in a row that the device does not hold. */
  hasGap: boolean;
}

/** Follows each overlaid row up through the query's relations. */
export function pendingReach(scope: Scope, query: Selection): Reach {
  const { around, rows, needs } = scope;
  const reach: Reach = { swayed: new Set(), roots: new Set(), hasGap: false };

  /** The versions, before and after, of the rows that writes have changed in what the criteria read. */
  const altered = (
    collection: CollectionModel,
    criteria: Criteria & { relation?: RelationModel },
    isDependency: boolean,
  ): PlainRow[] => {
    const fields = decidingFields(criteria);
    return around.overlay.all(collection).flatMap((item) => {
      const { blind, confirmed, row } = item;
      if (blind) {
        const isMoved = row !== undefined || fields.some(({ name }) => blind.fields.includes(name));
        // A row that leaves a dependency can bring its parent in, as under `none`.
        const matters = isDependency
          ? isMoved || blind.isDeleted
          : isMoved && !blind.isDeleted && mayMatch(criteria.where, blind.values);
        // Where the device holds the whole collection, a row that it lacks does not exist.
        reach.hasGap ||= Boolean(matters) && !around.ranges.coverFor(collection, ALWAYS);
      }
      return isAltered(item, fields) ? [confirmed, row].filter((version) => version !== undefined) : [];
    });
  };

  const parentsOf = (collection: CollectionModel, where: Filter, { relation }: Dependency, child: PlainRow): Item[] =>
    relation.links.flatMap(({ from, to }) => {
      const linkId = tupleId(to, child);
      if (linkId === undefined) return [];
      const byKey = isKeyOf(collection, from);
      const found = rows.find(collection, from, linkId);
      if (byKey) needs.row(collection, linkId);
      if (!byKey || !found.length) {
        const cover = around.ranges.coverFor(collection, flatPart(where));
        if (!byKey && cover) needs.range(cover.record.id);
        else if (!byKey) needs.collection(collection);
        reach.hasGap ||= !cover;
      }
      return found;
    });

  const climb = (collection: CollectionModel, criteria: Criteria): Item[] => {
    const parents = dependenciesOf(criteria).flatMap((dependency) => {
      const { target } = dependency.relation;
      const versions = [
        ...altered(target, dependency, true),
        ...climb(target, dependency).flatMap(({ row }) => (row ? [row] : [])),
      ];
      return versions
        .filter((version) => mayMatch(dependency.where, version))
        .flatMap((child) => parentsOf(collection, criteria.where, dependency, child));
    });
    for (const { id } of parents) reach.swayed.add(`${collection.name} ${id}`);
    return parents;
  };

  const visit = (selection: Selection | Include): Item[] => {
    altered(selection.collection, selection, false);
    selection.include.forEach(visit);
    return climb(selection.collection, selection);
  };
  for (const { id } of visit(query)) reach.roots.add(id);
  return reach;
}

/** A filter without relations that every row which passes `where` passes too. */
function flatPart(where: Filter): Filter {
  return combine('and', (where.op === 'and' ? where.of : [where]).filter(isFlat));
}
