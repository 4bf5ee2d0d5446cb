import {
  ALWAYS,
  collectionNamed,
  DEFAULT_LIMITS,
  invalid,
  isRecord,
  LandfallError,
  NEVER,
  parseFilter,
  quote,
  type CollectionModel,
  type CollectionName,
  type FieldsOf,
  type Filter,
  type Schema,
  type SchemaModel,
  type User,
  type Where,
} from '@landfall/shared';
import type { AppCode } from '../runtime/app-code';
import { andThen, type Awaitable } from '../runtime/awaitable';
import type { Reporter } from '../runtime/reporter';
import type { RuleCache } from './rule-cache';
import { noteEqualities } from './tenancy';

/** Allows everything, nothing, or the rows that pass a filter. */
export type Rule<U, W> = boolean | ((user: U) => boolean | W | Promise<boolean | W>);

/** Who may do what with one collection. What no rule allows is denied. */
export interface CollectionRules<U, W, FieldName extends PropertyKey> {
  readonly read?: Rule<U, W>;
  /** Stands in for whichever of `create`, `update` and `delete` is not given. */
  readonly write?: Rule<U, W>;
  readonly create?: Rule<U, W>;
  readonly update?: Rule<U, W>;
  readonly delete?: Rule<U, W>;
  /** A field with no `read` follows its row; one with no `write` can be written where it can be read. */
  readonly fields?: { readonly [Name in FieldName]?: { readonly read?: Rule<U, W>; readonly write?: Rule<U, W> } };
}

/** The rules for a schema, by collection. */
export type Rules<S extends Schema, U extends User = User> = {
  readonly [N in CollectionName<S>]?: CollectionRules<U, Where<S, N>, keyof FieldsOf<S, N>>;
};

/** One collection's rules without the schema's types. */
export type PlainRules = CollectionRules<User, unknown, string>;

/** For whom rules are evaluated, and how. */
export interface RuleContext {
  readonly user: User;
  readonly reporter: Reporter;
  readonly appCode: AppCode;
  readonly cache: RuleCache;
}

/** The limits are for devices. A rule is the app's own code, and may list every project of a user who has many. */
const RULE_LIMITS = { ...DEFAULT_LIMITS, inValues: Infinity, filterDepth: 256 };

/** Checks the rules against the schema, so that a misspelt name cannot leave a field unguarded. */
export function checkRules(schema: SchemaModel, rules: object): Map<CollectionModel, PlainRules> {
  const check = (given: unknown, known: readonly string[], subject: string): void => {
    if (!isRecord(given)) throw invalid(`${subject} must be an object.`);
    for (const [name, rule] of Object.entries(given)) {
      if (!known.includes(name)) throw invalid(`${subject} has no rule ${quote(name)}. It takes ${known.join(', ')}.`);
      if (name !== 'fields' && !['boolean', 'function', 'undefined'].includes(typeof rule)) {
        throw invalid(`${subject}.${name} must be true, false or a function of the user.`);
      }
    }
  };
  const checked = new Map<CollectionModel, PlainRules>();
  for (const [name, given] of Object.entries(rules) as [string, PlainRules | undefined][]) {
    const collection = collectionNamed(schema, name);
    if (given === undefined) continue;
    check(given, ['read', 'write', 'create', 'update', 'delete', 'fields'], `rules.${name}`);
    if (given.fields !== undefined && !isRecord(given.fields))
      throw invalid(`rules.${name}.fields must be an object, with rules for each field.`);
    for (const [fieldName, fieldRules] of Object.entries(given.fields ?? {})) {
      const subject = `rules.${name}.fields.${fieldName}`;
      const field = collection.fields.get(fieldName);
      if (!field) throw invalid(`${subject} names no field of ${name}.`);
      check(fieldRules, ['read', 'write'], subject);
      // A number that a sequence would give is the one part of a key that a user may be allowed to choose.
      const mayBeNumbered = field.kind === 'integer' || field.kind === 'bigint';
      if (collection.key.includes(field) && !(mayBeNumbered && fieldRules!.read === undefined))
        throw invalid(`${subject} is part of the key, which follows its row. Use a row rule.`);
    }
    checked.set(collection, given);
  }
  return checked;
}

/**
 * What a rule allows this user. A result that is not a valid filter, such as one with a bare null, allows nothing
 * and is reported. If the rule itself throws, so does this: a failed look-up must not pass for lost access.
 */
export function evaluateRule(
  collection: CollectionModel,
  rule: Rule<User, unknown> | undefined,
  context: RuleContext,
): Awaitable<Filter> {
  if (typeof rule !== 'function') return rule ? ALWAYS : NEVER;
  const result = context.appCode.call(`A rule of ${collection.name}`, () => rule(context.user));
  return andThen(result, (given) => toFilter(collection, given, context));
}

function toFilter(collection: CollectionModel, result: unknown, { user, reporter, cache }: RuleContext): Filter {
  if (typeof result === 'boolean') return result ? ALWAYS : NEVER;
  try {
    return cache.filterOf(collection, result, () => {
      const filter = parseFilter(collection, result, { limits: RULE_LIMITS, refuseBareNull: true });
      if (hasSymbolKey(result))
        throw invalid("A rule cannot hold a symbol, such as Sequelize's Op.or. Write OR, in or ne.");
      noteEqualities(filter, user);
      return filter;
    });
  } catch (error) {
    if (!(error instanceof LandfallError)) throw error;
    // The message may quote the user's values, so the log gets only the names at fault.
    const names = Object.keys(error.fields ?? {}).join(', ');
    reporter.warn(
      `A rule of ${collection.name} gave no valid filter, so it allows nothing. ` +
        (names
          ? `Look at ${names}: undefined and a bare null are errors.`
          : "It must give true, false or a filter, without Sequelize's Op."),
      error,
    );
    return NEVER;
  }
}

/** A filter passes over such a key, and would allow more than was meant. */
function hasSymbolKey(value: unknown): boolean {
  if (!isRecord(value)) return Array.isArray(value) && value.some(hasSymbolKey);
  const isListed = (key: symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, key);
  return Object.getOwnPropertySymbols(value).some(isListed) || Object.values(value).some(hasSymbolKey);
}
