import type { StandardSchema } from '../standard-schema';
import type { Field } from './field';

/** Pairs of `{ my field: their field }`. With several such objects, a row is related when any of them matches. */
export type Link = Readonly<Record<string, string>> | readonly Readonly<Record<string, string>>[];

/** A named way from one collection's rows to another's. */
export interface Relation<Kind extends 'one' | 'many' = 'one' | 'many', Target extends string = string> {
  readonly kind: Kind;
  readonly target: Target;
  readonly link: Link;
  /** What the foreign key of a `one` relation does to this row when the related row is deleted. */
  readonly onDelete?: 'cascade' | 'set null';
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
