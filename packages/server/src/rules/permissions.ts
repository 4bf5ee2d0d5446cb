// `rules` owns who may read and write what: it checks the app's rules, and evaluates them into filters for a user.
// It may use `tables`, and call the app's rules through `runtime`. It writes no SQL.
import { ALWAYS, type CollectionModel, type FieldModel, type Filter, type User } from '@landfall/shared';
import { allOf, andThen, type Awaitable } from '../runtime/awaitable';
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
export function permissionsOf(
  rules: ReadonlyMap<CollectionModel, PlainRules>,
  context: RuleContext,
): Awaitable<Permissions> {
  const grants: Awaitable<ReadGrant | null>[] = [];
  rules.forEach((given, collection) => grants.push(readGrant(collection, given, context)));
  return andThen(allOf(grants), (all) => new RuledPermissions(context.cache.accessFor(rules, all), rules, context));
}

class RuledPermissions implements Permissions {
  private writeGrants?: Map<CollectionModel, Promise<WriteGrant>>;

  constructor(
    readonly read: ReadAccess,
    private readonly rules: ReadonlyMap<CollectionModel, PlainRules>,
    private readonly context: RuleContext,
  ) {}

  write(collection: CollectionModel): Promise<WriteGrant> {
    const grants = (this.writeGrants ??= new Map<CollectionModel, Promise<WriteGrant>>());
    if (!grants.has(collection))
      grants.set(collection, writeGrant(collection, this.rules.get(collection) ?? {}, this.context));
    return grants.get(collection)!;
  }
}

/** `null` if a rule throws. */
function readGrant(collection: CollectionModel, given: PlainRules, context: RuleContext): Awaitable<ReadGrant | null> {
  const fail = (error: unknown): null => {
    context.reporter.failure(`A read rule of ${collection.name} threw`, error);
    return null;
  };
  try {
    const grant = andThen<Filter, ReadGrant>(evaluateRule(collection, given.read, context), (rows) =>
      given.fields
        ? fieldFilters(collection, given, 'read', context).then((fields) => ({ rows, fields }))
        : { rows, fields: NO_FIELDS },
    );
    return grant instanceof Promise ? grant.catch(fail) : grant;
  } catch (error) {
    return fail(error);
  }
}

async function writeGrant(collection: CollectionModel, given: PlainRules, context: RuleContext): Promise<WriteGrant> {
  let fallback: Awaitable<Filter> | undefined;
  const action = (rule?: Rule<User, unknown>): Awaitable<Filter> =>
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
