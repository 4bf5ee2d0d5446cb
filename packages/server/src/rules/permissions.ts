// `rules` owns who may read and write what: it checks the app's rules, and evaluates them into filters for a user.
// It may use `tables`, and call the app's rules through `runtime`. It writes no SQL.
import { ALWAYS, type CollectionModel, type FieldModel, type Filter, type User } from '@landfall/shared';
import { NO_FIELDS, type ReadAccess, type ReadGrant } from './read-access';
import { evaluateRule, type PlainRules, type Rule, type RuleContext } from './rules';

/** What the write rules of one collection gave for a user. `fields` lists only those that are not always writable. */
export interface WriteGrant {
  readonly create: Filter;
  readonly update: Filter;
  readonly delete: Filter;
  readonly fields: ReadonlyMap<FieldModel, Filter>;
  /** Whether the field has a write rule of its own, which then also decides who may run ahead of its sequence. */
  readonly mayChooseNumber: (field: FieldModel) => boolean;
}

/** What one user may read and write, for the length of one request. */
export interface Permissions {
  readonly read: ReadAccess;
  write(collection: CollectionModel): Promise<WriteGrant>;
}

/** Permissions that no rule narrows. */
export function withoutRules({ unrestricted }: ReadAccess): Permissions {
  return {
    read: unrestricted,
    write: async () => ({
      create: ALWAYS,
      update: ALWAYS,
      delete: ALWAYS,
      fields: new Map(),
      mayChooseNumber: () => true,
    }),
  };
}

/** Evaluates the read rules now, and each collection's write rules when they are first needed. */
export async function permissionsOf(
  rules: ReadonlyMap<CollectionModel, PlainRules>,
  context: RuleContext,
): Promise<Permissions> {
  const grants = await Promise.all([...rules].map(([collection, given]) => readGrant(collection, given, context)));
  let writeGrants: Map<CollectionModel, Promise<WriteGrant>> | undefined;
  return {
    read: context.cache.accessFor(new Map(grants)),
    write(collection) {
      if (!(writeGrants ??= new Map()).has(collection))
        writeGrants.set(collection, writeGrant(collection, rules.get(collection) ?? {}, context));
      return writeGrants.get(collection)!;
    },
  };
}

async function readGrant(
  collection: CollectionModel,
  given: PlainRules,
  context: RuleContext,
): Promise<readonly [CollectionModel, ReadGrant | null]> {
  try {
    const rows = await evaluateRule(collection, given.read, context);
    const fields = given.fields ? await fieldFilters(collection, given, 'read', context) : NO_FIELDS;
    return [collection, { rows, fields }];
  } catch (error) {
    context.reporter.failure(`A read rule of ${collection.name} threw`, error);
    return [collection, null];
  }
}

async function writeGrant(collection: CollectionModel, given: PlainRules, context: RuleContext): Promise<WriteGrant> {
  let fallback: Promise<Filter> | undefined;
  const action = (rule?: Rule<User, unknown>): Promise<Filter> =>
    rule === undefined
      ? (fallback ??= evaluateRule(collection, given.write, context))
      : evaluateRule(collection, rule, context);
  return {
    create: await action(given.create),
    update: await action(given.update),
    delete: await action(given.delete),
    fields: await fieldFilters(collection, given, 'write', context),
    mayChooseNumber: ({ name }) => given.fields?.[name]?.write !== undefined,
  };
}

async function fieldFilters(
  collection: CollectionModel,
  { fields = {} }: PlainRules,
  action: 'read' | 'write',
  context: RuleContext,
): Promise<Map<FieldModel, Filter>> {
  const filters = new Map<FieldModel, Filter>();
  for (const [name, given] of Object.entries(fields)) {
    const filter = await evaluateRule(collection, given?.[action] ?? given?.read ?? true, context);
    if (filter !== ALWAYS) filters.set(collection.fields.get(name)!, filter);
  }
  return filters;
}
