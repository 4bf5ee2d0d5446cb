// Rewrites rules such as "the task's team has me as a member" as "the task's team is 4 or 7".
import {
  combine,
  isFlat,
  leavesOf,
  signatureOf,
  type Exists,
  type FieldModel,
  type Filter,
  type Json,
  type LinkModel,
} from '@landfall/shared';
import { printsAsIdentity } from '../changes/log-index';
import { ReadAccess } from '../rules/read-access';
import { noteEqualities } from '../rules/tenancy';
import { isInteger } from '../sql/subject';
import { looseCollation } from '../tables/collation';
import type { Tables } from '../tables/tables';
import { ReadSet } from './read-set';
import { MAX_TOPIC_VALUES } from './topics';

/** For a relation test, and each link of its relation, the values that the related rows have at the link's far end. */
export type ListsOf = (test: Exists) => readonly (readonly string[])[];

/** Rules with lists in the place of relation tests. */
export interface Flattened {
  readonly access: ReadAccess;
  /** The rows that the lists were read from. While these are as they were, `access` allows just what the rules do. */
  readonly sources: readonly ReadSet[];
}

/** The relation tests in a reader's rules, at any depth, that a list may stand for. Equal tests come once. */
export function listableTests(access: ReadAccess): Exists[] {
  const testsIn = (filter: Filter): Exists[] =>
    leavesOf(filter).flatMap((leaf) => (leaf.op === 'exists' ? [leaf, ...testsIn(leaf.where)] : []));
  const tests = access.granted
    .flatMap((collection) => [access.rule(collection), ...access.hidden(collection).values()])
    .flatMap(testsIn)
    .filter((test) => isListable(access.tables, test));
  return [...new Map(tests.map((test) => [nameOfLists(test), test])).values()];
}

/** Equal for tests that have the same lists. */
export function nameOfLists({ relation: { target, links }, where }: Exists): string {
  return JSON.stringify([target.name, links.map(({ to }) => to.map(({ name }) => name))]) + signatureOf(where);
}

/** Replaces each of the {@link listableTests} whose lists are short enough. */
export function flatten(access: ReadAccess, listsOf: ListsOf): Flattened {
  const { tables, unrestricted } = access;
  const sources = new Map<string, ReadSet>();
  const rewrite = (filter: Filter): Filter => {
    if (isFlat(filter)) return filter;
    if (filter.op === 'and' || filter.op === 'or') return combine(filter.op, filter.of.map(rewrite));
    if (filter.op === 'not' || filter.op === 'notTrue') return { op: filter.op, of: rewrite(filter.of) };
    const test = filter as Exists;
    const { relation } = test;
    const where = rewrite(test.where);
    const lists = isListable(tables, test) && isFlat(where) ? listsOf(test) : undefined;
    const tests = lists?.map((list, i) => isAmong(relation.links[i]!.from[0]!, list));
    if (!tests || tests.includes(undefined)) return { ...test, where };
    sources.set(nameOfLists(test), new ReadSet(unrestricted, relation.target, { where, order: [] }, relation));
    for (const each of tests) noteEqualities(each!);
    return combine('or', tests as Filter[]);
  };
  const grants = access.granted.map((collection) => {
    const fields = new Map([...access.hidden(collection)].map(([field, visible]) => [field, rewrite(visible)]));
    return [collection, { rows: rewrite(access.rule(collection)), fields }] as const;
  });
  return { access: new ReadAccess(tables, new Map(grants)), sources: [...sources.values()] };
}

/** Like a relation test, it is false and not unknown for a null. Nothing if the list is too long, or would be rounded. */
function isAmong(field: FieldModel, list: readonly string[]): Filter | undefined {
  const isNumber = field.kind === 'integer';
  if (list.length > MAX_TOPIC_VALUES || (isNumber && !list.every((text) => Number.isSafeInteger(Number(text)))))
    return undefined;
  const values = new Map<string, Json>(list.map((text) => [text, isNumber ? Number(text) : text]));
  return {
    op: 'and',
    of: [
      { op: 'not', of: { op: 'null', field } },
      { op: 'in', field, values },
    ],
  };
}

function isListable(tables: Tables, { relation, where }: Exists): boolean {
  return relation.links.every((link) => linksByText(tables, link)) && isAnchored(tables, where);
}

/** Whether two rows are linked just when one column of each prints the same. */
function linksByText(tables: Tables, { from, to }: LinkModel): boolean {
  const [near, far] = [tables.column(from[0]!), tables.column(to[0]!)];
  return (
    from.length === 1 &&
    [near, far].every((column) => printsAsIdentity(column) && !looseCollation(column) && !column.isVirtual) &&
    (near.field.kind === far.field.kind || (isInteger(near.type) && isInteger(far.type)))
  );
}

/** Whether the filter asks for a key or a name, so that few rows are likely to pass and an index to find them. */
function isAnchored(tables: Tables, filter: Filter): boolean {
  switch (filter.op) {
    case 'eq':
    case 'in':
      return printsAsIdentity(tables.column(filter.field));
    case 'and':
      return filter.of.some((part) => isAnchored(tables, part));
    case 'or':
      return filter.of.every((part) => isAnchored(tables, part));
    default:
      return filter.op === 'exists' && isListable(tables, filter);
  }
}
