import { checkSchemaInDevelopment } from './check';
import type { CollectionDefinition, Collections, ConflictPolicy, Fields, Link, Relation, Schema } from './definition';
import type { FieldsInput, FieldsRow } from './types';

/**
 * A relation to at most one row of `target`. `onDelete` says what the foreign key does when that row is deleted, so
 * that a device can show it at once: `cascade` deletes this row, and `set null` clears the link's nullable fields.
 *
 * @example
 * relations: { article: one('articles', { articleId: 'id' }, { onDelete: 'cascade' }) }
 */
export function one<const Target extends string>(
  target: Target,
  link: Link,
  options: { onDelete?: 'cascade' | 'set null' } = {},
): Relation<'one', Target> {
  return { kind: 'one', target, link, onDelete: options.onDelete };
}

/** A relation to any number of rows of `target`. */
export function many<const Target extends string>(target: Target, link: Link): Relation<'many', Target> {
  return { kind: 'many', target, link };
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
  checkSchemaInDevelopment(schema);
  return schema as Schema<Inferred<F, Keys, Relations>>;
}
