import type { StandardSchema } from '../standard-schema';
import type { Field } from './field';
import { modelOf } from './model';
import type { FieldsInput, FieldsRow } from './types';

/** Pairs of `{ my field: their field }`. With several such objects, a row is related when any of them matches. */
export type Link = Readonly<Record<string, string>> | readonly Readonly<Record<string, string>>[];

/** A named way from one collection's rows to another's. */
export interface Relation<Kind extends 'one' | 'many' = 'one' | 'many', Target extends string = string> {
  readonly kind: Kind;
  readonly target: Target;
  readonly link: Link;
}

/** A relation to at most one row of `target`. */
export function one<const Target extends string>(target: Target, link: Link): Relation<'one', Target> {
  return { kind: 'one', target, link };
}

/** A relation to any number of rows of `target`. */
export function many<const Target extends string>(target: Target, link: Link): Relation<'many', Target> {
  return { kind: 'many', target, link };
}

/** A write that met someone else's change. */
export interface Conflict<Row> {
  /** The row that the write started from. */
  readonly base: Row;
  /** The row as the write would leave it; `null` for a delete. */
  readonly mine: Row | null;
  /** The row on the server; `null` if it was deleted. */
  readonly theirs: Row | null;
  /** The fields that clash. */
  readonly fields: readonly string[];
}

/** How to settle a conflict: keep one side, or write these values. */
export type ConflictChoice<Values> = 'mine' | 'theirs' | Values;

/** What the server does when a write meets a change. A function that returns nothing leaves it to the user. */
export type ConflictPolicy<Row, Values> =
  | 'merge'
  | 'reject'
  | 'overwrite'
  | ((conflict: Conflict<Row>) => ConflictChoice<Values> | undefined | Promise<ConflictChoice<Values> | undefined>);

/** The fields of a collection, by name. */
export type Fields = Readonly<Record<string, Field>>;

/** One table, as Landfall sees it. */
export interface CollectionDefinition {
  /** The table's name; by default the collection's. */
  readonly table?: string;
  /** The PostgreSQL schema that holds the table; by default the search path decides. */
  readonly tableSchema?: string;
  /** The field or fields of the primary key; by default `id`. */
  readonly key?: string | readonly string[];
  readonly fields: Fields;
  readonly relations?: Readonly<Record<string, Relation>>;
  /** `merge` by default. */
  readonly conflicts?: unknown;
  /** Checks the whole row on the device and on the server. Its output is not used. */
  readonly validate?: StandardSchema;
}

/** The collections of a schema, by name. */
export type Collections = Readonly<Record<string, CollectionDefinition>>;

/** What {@link defineSchema} returns. */
export interface Schema<C extends Collections = Collections> {
  readonly version: number;
  readonly collections: C;
}

type WithPolicies<F extends Record<string, Fields>> = {
  readonly [N in keyof F]: Pick<CollectionDefinition, 'table' | 'tableSchema' | 'validate'> & {
    readonly fields: F[N];
    readonly conflicts?: ConflictPolicy<FieldsRow<NoInfer<F[N]>>, Partial<FieldsInput<NoInfer<F[N]>>>>;
  };
};

type WithProperty<Name extends string, Values> = { readonly [N in keyof Values]: { readonly [P in Name]?: Values[N] } };

type Inferred<F extends Record<string, Fields>, Keys, Relations> = {
  readonly [N in keyof F]: {
    readonly fields: F[N];
    readonly key: N extends keyof Keys ? (Keys[N] extends string | readonly string[] ? Keys[N] : 'id') : 'id';
    readonly relations: N extends keyof Relations
      ? Relations[N] extends Record<string, Relation>
        ? Relations[N]
        : Record<never, Relation>
      : Record<never, Relation>;
  };
};

/**
 * Describes the tables to sync. The client and the server share the result, and every type follows from it.
 * Throws `invalid`, naming the place, if the description contradicts itself.
 *
 * @example
 * const schema = defineSchema({
 *   version: 1,
 *   collections: { notes: { fields: { id: field.uuid(), text: field.text() } } },
 * });
 */
export function defineSchema<F extends Record<string, Fields>, const Keys, Relations>(definition: {
  readonly version: number;
  readonly collections: Collections &
    WithPolicies<F> &
    WithProperty<'key', Keys> &
    WithProperty<'relations', Relations>;
}): Schema<Inferred<F, Keys, Relations>> {
  const schema: Schema = { version: definition.version, collections: definition.collections };
  modelOf(schema);
  return schema as Schema<Inferred<F, Keys, Relations>>;
}
