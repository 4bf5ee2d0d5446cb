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
import type { LocalRow } from '../overlay/local-row';
import { isAltered, isKeyOf, type Scope } from './scope';

/** How far this device's writes reach into a query, beyond the rows that they touch. */
export interface PendingImpact {
  /** Rows whose related rows were written, as `collection id`. They may have entered the query. */
  readonly affectedRows: Set<string>;
  /** The ids of those that are candidates for the results themselves. */
  readonly roots: Set<string>;
  /** A write may have brought in a row that the device does not hold. */
  hasGap: boolean;
}

/** Follows each overlaid row up through the query's relations. */
export function pendingImpact(scope: Scope, query: Selection): PendingImpact {
  const { local, rows, needs } = scope;
  const impact: PendingImpact = { affectedRows: new Set(), roots: new Set(), hasGap: false };

  /** The versions, before and after, of the rows that writes have changed in what the criteria read. */
  const altered = (
    collection: CollectionModel,
    criteria: Criteria & { relation?: RelationModel },
    isDependency: boolean,
  ): PlainRow[] => {
    const fields = decidingFields(criteria);
    return local.overlay.all(collection).flatMap((item) => {
      const { partial, confirmed, row } = item;
      if (partial) {
        const isMoved = row !== undefined || fields.some(({ name }) => partial.fields.includes(name));
        // A row that leaves a dependency can bring its parent in, as under `none`.
        const matters = isDependency
          ? isMoved || partial.isDeleted
          : isMoved && !partial.isDeleted && mayMatch(criteria.where, partial.values);
        // Where the device holds the whole collection, a row that it lacks does not exist.
        impact.hasGap ||= Boolean(partial.mayBeCached || (matters && !local.ranges.coverFor(collection, ALWAYS)));
      }
      return isAltered(item, fields) ? [confirmed, row].filter((version) => version !== undefined) : [];
    });
  };

  const parentsOf = (
    collection: CollectionModel,
    where: Filter,
    { relation }: Dependency,
    child: PlainRow,
  ): LocalRow[] =>
    relation.links.flatMap(({ from, to }) => {
      const linkId = tupleId(to, child);
      if (linkId === undefined) return [];
      const byKey = isKeyOf(collection, from);
      const found = rows.find(collection, from, linkId);
      if (byKey) needs.row(collection, linkId);
      if (!byKey || !found.length) {
        const cover = local.ranges.coverFor(collection, flatPart(where));
        if (!byKey && cover) needs.range(cover.record.id);
        else if (!byKey) needs.collection(collection);
        impact.hasGap ||= !cover;
      }
      return found;
    });

  const climb = (collection: CollectionModel, criteria: Criteria): LocalRow[] => {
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
    for (const { id } of parents) impact.affectedRows.add(`${collection.name} ${id}`);
    return parents;
  };

  const visit = (selection: Selection | Include): LocalRow[] => {
    altered(selection.collection, selection, false);
    selection.include.forEach(visit);
    return climb(selection.collection, selection);
  };
  for (const { id } of visit(query)) impact.roots.add(id);
  return impact;
}

/** A filter without relations that every row which passes `where` passes too. */
function flatPart(where: Filter): Filter {
  return combine('and', (where.op === 'and' ? where.of : [where]).filter(isFlat));
}
