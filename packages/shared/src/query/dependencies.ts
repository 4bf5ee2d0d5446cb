import type { FieldModel, RelationModel } from '../schema/model';
import { ALWAYS, leavesOf, type Filter } from './filter';
import type { OrderTerm } from './query';

/** What decides whether a row is selected and where it sorts. */
export interface Criteria {
  readonly where: Filter;
  readonly order: readonly OrderTerm[];
}

/** Related rows that take part in that decision: those that pass `where`, through the fields in `order`. */
export interface Dependency extends Criteria {
  readonly relation: RelationModel;
}

/** The relations that the criteria consult directly. Each may have dependencies of its own. */
export function dependenciesOf({ where, order }: Criteria): Dependency[] {
  const fromFilter = leavesOf(where).flatMap((leaf) =>
    leaf.op === 'exists' ? [{ relation: leaf.relation, where: leaf.where, order: [] }] : [],
  );
  const fromOrder = order.flatMap(({ path: [relation, ...path], ...term }) =>
    relation ? [{ relation, where: ALWAYS, order: [{ ...term, path }] }] : [],
  );
  return [...fromFilter, ...fromOrder];
}

/** The row's own fields that the criteria read, with those that link it to `relation`'s source. */
export function decidingFields(criteria: Criteria & { readonly relation?: RelationModel }): FieldModel[] {
  const fields = [
    ...leavesOf(criteria.where).flatMap((leaf) => (leaf.op === 'exists' ? [] : [leaf.field])),
    ...criteria.order.flatMap(({ path, field }) => (path.length ? [] : [field])),
    ...dependenciesOf(criteria).flatMap(({ relation }) => relation.links.flatMap(({ from }) => from)),
    ...(criteria.relation?.links.flatMap(({ to }) => to) ?? []),
  ];
  return [...new Set(fields)];
}
