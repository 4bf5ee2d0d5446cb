// Finds the mistakes in a schema. A server always looks for them, so an app's production bundle need not.
import { invalid, quote } from '../error';
import type { FieldSpec } from '../values/field-spec';
import type { CollectionDefinition, Relation, Schema } from './definition';
import { assertIsSchema, isOrdered, modelOf, RESERVED_NAMES, type SchemaModel } from './model';

declare const process: { readonly env: { readonly NODE_ENV?: string } };

const COLLECTION_OPTIONS = ['table', 'tableSchema', 'key', 'fields', 'relations', 'conflicts', 'validate'];

/** Checks a schema and resolves it. Throws `invalid`, naming the first mistake. */
export function checkSchema(schema: Schema): SchemaModel {
  assertIsSchema(schema);
  const definitions = Object.entries(schema.collections);
  for (const [name, definition] of definitions) checkCollection(name, definition);
  for (const [name, { relations = {} }] of definitions)
    for (const [relationName, relation] of Object.entries(relations))
      checkRelation(schema, name, relationName, relation);
  return modelOf(schema);
}

/** {@link checkSchema}, unless `NODE_ENV` is `production`. A bundler then drops its code. */
export function checkSchemaInDevelopment(schema: Schema): void {
  try {
    // Without a bundler there is no `process`, which throws too. A test for that would keep the code in every bundle.
    if (process.env.NODE_ENV !== 'production') throw new Error();
  } catch {
    checkSchema(schema);
  }
}

function checkCollection(name: string, definition: CollectionDefinition): void {
  const unknown = Object.keys(definition).find((option) => !COLLECTION_OPTIONS.includes(option));
  if (unknown) throw invalid(`${name} has no option ${quote(unknown)}. It takes ${COLLECTION_OPTIONS.join(', ')}.`);
  const byColumn = new Map<string, string>();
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
    const column = spec.column ?? fieldName;
    const twin = byColumn.get(column);
    if (twin) throw invalid(`${name}.${twin} and ${name}.${fieldName} share the column ${quote(column)}.`);
    byColumn.set(column, fieldName);
  }
  const conflicts = definition.conflicts ?? 'merge';
  if (typeof conflicts !== 'function' && !['merge', 'reject', 'overwrite'].includes(conflicts as string)) {
    throw invalid(`${name}.conflicts must be 'merge', 'reject', 'overwrite' or a function.`);
  }
  const key = [definition.key ?? 'id'].flat().map((part) => orderedField(name, definition, part, `The key of ${name}`));
  if (!key.length || key.some((part) => part.nullable || part.restricted)) {
    throw invalid(`The key of ${name} needs one field or more, none of them nullable or restricted.`);
  }
}

function checkRelation({ collections }: Schema, owner: string, name: string, relation: Relation): void {
  const subject = `The relation ${owner}.${name}`;
  const source = collections[owner]!;
  if (Object.keys(source.fields).includes(name) || RESERVED_NAMES.includes(name))
    throw invalid(`${subject} needs a name of its own.`);
  const target = new Map(Object.entries(collections)).get(relation.target);
  if (!target) throw invalid(`${subject} leads to ${quote(relation.target)}, which is not a collection.`);
  const links = [relation.link].flat().map((pairs) => {
    const from = Object.keys(pairs).map((part) => ({ ...orderedField(owner, source, part, subject), name: part }));
    for (const part of Object.values(pairs)) orderedField(relation.target, target, part, subject);
    return from;
  });
  if (!links.length || links.some((from) => !from.length)) throw invalid(`${subject} needs a pair of fields.`);
  const { kind, onDelete } = relation;
  if (onDelete !== undefined && (kind !== 'one' || !['cascade', 'set null'].includes(onDelete))) {
    throw invalid(`${subject} cannot have that onDelete. Only one() takes it, as 'cascade' or 'set null'.`);
  }
  const fixed = onDelete === 'set null' && links.find((from) => !from.some((part) => part.nullable));
  if (fixed)
    throw invalid(`${subject} cannot set null: ${fixed.map((part) => part.name).join(' or ')} must be nullable.`);
}

function orderedField(owner: string, { fields = {} }: CollectionDefinition, name: string, subject: string): FieldSpec {
  const spec = new Map(Object.entries(fields)).get(name)?.spec;
  if (!spec) throw invalid(`${subject} names ${quote(name)}, which is not a field of ${owner}.`);
  if (!isOrdered(spec)) throw invalid(`${subject} cannot use ${name}, a field of kind ${spec.kind}.`);
  if (spec.merge) throw invalid(`${subject} cannot use ${name}, a field that merges.`);
  return spec;
}
