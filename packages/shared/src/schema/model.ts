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
const COLLECTION_OPTIONS = ['table', 'tableSchema', 'key', 'fields', 'relations', 'conflicts', 'validate'];
const models = new WeakMap<Schema, SchemaModel>();

/** Checks a schema and resolves it, once. */
export function modelOf(schema: Schema): SchemaModel {
  let model = models.get(schema);
  if (model) return model;
  if (!isRecord(schema?.collections) || !Number.isSafeInteger(schema.version) || schema.version < 1) {
    throw invalid('A schema needs `collections` and a whole `version` of 1 or more. Make one with defineSchema().');
  }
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
  const unknown = Object.keys(definition).find((option) => !COLLECTION_OPTIONS.includes(option));
  if (unknown) throw invalid(`${name} has no option ${quote(unknown)}. It takes ${COLLECTION_OPTIONS.join(', ')}.`);
  const fields = new Map<string, FieldModel>();
  for (const [fieldName, field] of Object.entries(definition.fields ?? {})) {
    const spec = field?.spec;
    if (!spec) throw invalid(`${name}.${fieldName} is not a field. Call a builder, such as field.text().`);
    if (RESERVED_NAMES.includes(fieldName)) {
      throw invalid(`${name}.${fieldName} has a reserved name. Rename it and use .column().`);
    }
    if (spec.element && ['array', 'json'].includes(spec.element.kind)) {
      throw invalid(`${name}.${fieldName} nests arrays or JSON. Use field.json().`);
    }
    if (spec.element?.merge || (spec.merge !== undefined && spec.merge !== (spec.kind === 'text' ? 'words' : 'keys'))) {
      throw invalid(`${name}.${fieldName} cannot merge so. A text field takes 'words', and a json field 'keys'.`);
    }
    const model = { ...spec, name: fieldName, column: spec.column ?? fieldName, default: undefined };
    const twin = [...fields.values()].find(({ column }) => column === model.column);
    if (twin) throw invalid(`${name}.${twin.name} and ${name}.${fieldName} share the column ${quote(twin.column)}.`);
    const fallback =
      spec.default === undefined ? undefined : parseField(name, model, spec.default, { limits: DEFAULT_LIMITS });
    fields.set(fieldName, { ...model, default: fallback });
  }
  const { table = name, tableSchema, validate } = definition;
  const conflicts = (definition.conflicts ?? 'merge') as CollectionModel['conflicts'];
  if (typeof conflicts !== 'function' && !['merge', 'reject', 'overwrite'].includes(conflicts)) {
    throw invalid(`${name}.conflicts must be 'merge', 'reject', 'overwrite' or a function.`);
  }
  const key = [definition.key ?? 'id'].flat().map((part) => orderedField({ name, fields }, part, `The key of ${name}`));
  if (!key.length || key.some((part) => part.nullable || part.restricted)) {
    throw invalid(`The key of ${name} needs one field or more, none of them nullable or restricted.`);
  }
  return { name, table, tableSchema, key, fields, relations: new Map(), conflicts, validate };
}

function resolveRelation(
  schema: SchemaModel,
  source: CollectionModel,
  name: string,
  relation: Relation,
): RelationModel {
  const subject = `The relation ${source.name}.${name}`;
  if (source.fields.has(name) || RESERVED_NAMES.includes(name)) throw invalid(`${subject} needs a name of its own.`);
  const target = schema.collections.get(relation.target);
  if (!target) throw invalid(`${subject} leads to ${quote(relation.target)}, which is not a collection.`);
  const links = [relation.link].flat().map((pairs) => ({
    from: Object.keys(pairs).map((part) => orderedField(source, part, subject)),
    to: Object.values(pairs).map((part) => orderedField(target, part, subject)),
  }));
  if (!links.length || links.some(({ from }) => !from.length)) throw invalid(`${subject} needs a pair of fields.`);
  const { kind, onDelete } = relation;
  if (onDelete !== undefined && (kind !== 'one' || !['cascade', 'set null'].includes(onDelete))) {
    throw invalid(`${subject} cannot have that onDelete. Only one() takes it, as 'cascade' or 'set null'.`);
  }
  const fixed = onDelete === 'set null' && links.find(({ from }) => !from.some((part) => part.nullable));
  if (fixed)
    throw invalid(`${subject} cannot set null: ${fixed.from.map((part) => part.name).join(' or ')} must be nullable.`);
  return { name, kind, source, target, links, onDelete };
}

function orderedField(owner: Pick<CollectionModel, 'name' | 'fields'>, name: string, subject: string): FieldModel {
  const field = owner.fields.get(name);
  if (!field) throw invalid(`${subject} names ${quote(name)}, which is not a field of ${owner.name}.`);
  if (!isOrdered(field)) throw invalid(`${subject} cannot use ${name}, a field of kind ${field.kind}.`);
  if (field.merge) throw invalid(`${subject} cannot use ${name}, a field that merges.`);
  return field;
}
