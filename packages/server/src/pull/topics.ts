import { identityOf, type CollectionModel, type FieldModel, type Filter } from '@landfall/shared';
import type { RowTopic } from '../changes/slice';
import type { ReadAccess } from '../rules/read-access';
import { tenancyOf } from '../rules/tenancy';
import type { ReadSet } from './read-set';

/** Kinds whose values tell many rows apart. */
const KINDS: readonly string[] = ['text', 'uuid', 'integer', 'bigint'];

/** Beyond this many values, a read set listens to its whole collection. */
export const MAX_TOPIC_VALUES = 500;

type Equality = Pick<RowTopic, 'field' | 'value'>;

/** Many read sets have one rule, whose list may be long. */
const ruleTopics = new WeakMap<ReadAccess, Map<CollectionModel, readonly RowTopic[] | undefined>>();

/** Topics that cover every row of the read set. The rule's are preferred, since they keep tenants apart. */
export function topicsOf({ access, collection, rule, criteria }: ReadSet): readonly RowTopic[] {
  const isLogged = (field: FieldModel): boolean => !access.tables.column(field).isVirtual;
  const toTopics = (equalities: Equality[] | undefined, isOfRule: boolean): RowTopic[] | undefined =>
    equalities?.map(({ field, value }) => ({ collection, field, value, isOfRule }));
  const known = ruleTopics.get(access) ?? new Map<CollectionModel, readonly RowTopic[] | undefined>();
  if (!known.has(collection)) ruleTopics.set(access, known.set(collection, toTopics(required(rule, isLogged), true)));
  // To the reader's own filter a hidden value is null or unknown, whatever the log holds.
  const isShown = (field: FieldModel): boolean => isLogged(field) && !access.hidden(collection).has(field);
  // Only a rule reads without restriction.
  return known.get(collection) ?? toTopics(required(criteria.where, isShown) ?? [{}], access === access.unrestricted)!;
}

/** Equalities of which a row must meet one to pass the filter; nothing if there is no short list of them. */
function required(filter: Filter, isUsable: (field: FieldModel) => boolean): Equality[] | undefined {
  switch (filter.op) {
    case 'eq':
    case 'in': {
      const { field } = filter;
      if (!KINDS.includes(field.kind) || !isUsable(field) || filter.needsRecheck) return undefined;
      if (filter.op !== 'in') return [{ field, value: identityOf(field, filter.value) }];
      if (filter.values.size > MAX_TOPIC_VALUES) return undefined;
      return [...filter.values.keys()].map((value) => ({ field, value }));
    }
    case 'and': {
      const worth = (all: Equality[]): number => Math.min(...all.map(({ field }) => tenancyOf(field!)));
      const choices = filter.of.map((part) => required(part, isUsable)).filter((each) => each !== undefined);
      return choices.reduce<Equality[] | undefined>(
        (best, each) => (best && worth(best) >= worth(each) ? best : each),
        undefined,
      );
    }
    case 'or': {
      const all = filter.of.flatMap((part) => required(part, isUsable));
      return all.length > 2 * MAX_TOPIC_VALUES || all.includes(undefined) ? undefined : (all as Equality[]);
    }
    default:
      return undefined;
  }
}
