// `schema` owns the description of an app's collections: as the app writes it, as types, and checked and resolved.
// It may use `values`, to check defaults.
import { invalid, quote } from '../error';
import { DEFAULT_LIMITS } from '../limits';
import type { StandardSchema } from '../standard-schema';
import type { FieldSpec } from '../values/field-spec';
import { isRecord, type Json, type PlainRow } from '../values/json';
import { parseField } from '../values/parse';
import type { CollectionDefinition, ConflictPolicy, Relation, Schema } from './definition';

/** A field with its names resolved and its default in canonical form. */
export interface FieldModel extends FieldSpec {
  readonly name: string;
  readonly column: string;
  readonly default?: Json;
}

/** One way for two rows to be related: each `from` field equals the `to` field at the same position. */
export interface LinkModel {
  readonly from: readonly FieldModel[];
  readonly to: readonly FieldModel[];
}

/** A relation with both ends resolved. Rows are related when any of `links` matches. */
export interface RelationModel {
  readonly name: string;
  readonly kind: 'one' | 'many';
  readonly source: CollectionModel;
  readonly target: CollectionModel;
  readonly links: readonly LinkModel[];
  /**
   * What deleting a row of `target` does to the rows of `source` that point at it. Each of `links` is a foreign key of
   * its own. `set null` clears only the nullable `from` fields, and only of the links that match. `source` may be
   * `target`, so rows can form a cycle.
   */
  readonly onDelete?: Relation['onDelete'];
}

/** A collection with every default filled in. */
export interface CollectionModel {
  readonly name: string;
  readonly table: string;
  readonly tableSchema?: string;
  readonly key: readonly FieldModel[];
  readonly fields: ReadonlyMap<string, FieldModel>;
  readonly relations: Map<string, RelationModel>;
  readonly conflicts: ConflictPolicy<PlainRow, Record<string, unknown>>;
  readonly validate?: StandardSchema;
}

/** A schema in the form that the client and the server work with. */
export interface SchemaModel {
  readonly version: number;
  readonly collections: ReadonlyMap<string, CollectionModel>;
}

/** Names that no field or relation may have. */
export const RESERVED_NAMES: readonly string[] = ['AND', 'OR', 'NOT', '__proto__'];
const models = new WeakMap<Schema, SchemaModel>();

/** Throws `invalid` for what is no schema at all. */
export function assertIsSchema(schema: Schema): void {
  if (!isRecord(schema?.collections) || !Number.isSafeInteger(schema.version) || schema.version < 1) {
    throw invalid('A schema needs `collections` and a whole `version` of 1 or more. Make one with defineSchema().');
  }
}

/** Resolves a schema, once. It trusts the definitions, which `checkSchema` checks. */
export function modelOf(schema: Schema): SchemaModel {
  let model = models.get(schema);
  if (model) return model;
  assertIsSchema(schema);
  const definitions = Object.entries(schema.collections);
  const collections = new Map(definitions.map(([name, definition]) => [name, resolveCollection(name, definition)]));
  model = { version: schema.version, collections };
  for (const [name, { relations = {} }] of definitions) {
    const source = collectionNamed(model, name);
    for (const [relationName, relation] of Object.entries(relations)) {
      source.relations.set(relationName, resolveRelation(model, source, relationName, relation));
    }
  }
  models.set(schema, model);
  return model;
}

/** The collection of that name, or an `invalid` error. */
export function collectionNamed(schema: SchemaModel, name: unknown): CollectionModel {
  const collection = schema.collections.get(name as string);
  if (!collection) throw invalid(`The schema has no collection ${quote(name)}.`);
  return collection;
}

/** Whether values of this field have an order, and so can serve in keys, links and `orderBy`. */
export function isOrdered({ kind }: FieldSpec): boolean {
  return kind !== 'json' && kind !== 'array' && kind !== 'bytes';
}

function resolveCollection(name: string, definition: CollectionDefinition): CollectionModel {
  const fields = new Map<string, FieldModel>();
  for (const [fieldName, { spec }] of Object.entries(definition.fields)) {
    const model = { ...spec, name: fieldName, column: spec.column ?? fieldName, default: undefined };
    const fallback =
      spec.default === undefined ? undefined : parseField(name, model, spec.default, { limits: DEFAULT_LIMITS });
    fields.set(fieldName, { ...model, default: fallback });
  }
  const { table = name, tableSchema, validate } = definition;
  const conflicts = (definition.conflicts ?? 'merge') as CollectionModel['conflicts'];
  const key = fieldsNamed(fields, [definition.key ?? 'id'].flat());
  return { name, table, tableSchema, key, fields, relations: new Map(), conflicts, validate };
}

function resolveRelation(
  schema: SchemaModel,
  source: CollectionModel,
  name: string,
  relation: Relation,
): RelationModel {
  const { kind, onDelete } = relation;
  const target = collectionNamed(schema, relation.target);
  const links = [relation.link].flat().map((pairs) => ({
    from: fieldsNamed(source.fields, Object.keys(pairs)),
    to: fieldsNamed(target.fields, Object.values(pairs)),
  }));
  return { name, kind, source, target, links, onDelete };
}

function fieldsNamed(fields: CollectionModel['fields'], names: readonly string[]): FieldModel[] {
  return names.map((name) => fields.get(name)!);
}
