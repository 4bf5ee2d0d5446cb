import { Field, isOrdered, type FieldSpec, type Relation, type Schema } from '@landfall/shared';
import type { CatalogTable } from '../../database/catalog';
import { obstacleTo } from '../../database/drift';
import { onDeleteOf, type ForeignKey } from '../../database/foreign-keys';
import { fieldFor } from './fields';
import { camelCase, Names, type Spelling } from './names';
import type { SurveyedTable } from './survey';

/** A collection as it follows from a table. */
export interface DraftCollection {
  readonly name: string;
  readonly table: string;
  readonly tableSchema?: string;
  readonly key: readonly string[];
  readonly fields: ReadonlyMap<string, FieldSpec>;
  readonly relations: Map<string, Relation>;
}

/** A schema as it follows from a database. */
export interface Draft {
  readonly collections: readonly DraftCollection[];
  /** Each table, column and foreign key that is not in it, with the reason. */
  readonly leftOut: readonly string[];
}

/** How to derive a schema. */
export interface DraftOptions {
  readonly camel?: boolean;
  /** Leaves out the tables on which this role could not install triggers. */
  readonly ownedOnly?: boolean;
}

interface Entry {
  readonly surveyed: SurveyedTable;
  readonly collection: DraftCollection;
  /** Fields and relations share these. */
  readonly names: Names;
  readonly fieldNames: ReadonlyMap<string, string>;
}

/** Derives a schema from a database's tables. */
export function draftSchema(tables: readonly SurveyedTable[], options: DraftOptions = {}): Draft {
  const spell: Spelling = options.camel ? camelCase : (name) => name;
  const collectionNames = new Names(spell);
  const leftOut: string[] = [];
  const entries = new Map<string, Entry>();
  for (const surveyed of tables) {
    const key = keyOf(surveyed, options);
    if (typeof key === 'string') leftOut.push(`${label(surveyed)}: ${key}`);
    else {
      const name = collectionNames.take(surveyed.table, `${surveyed.schema}_${surveyed.table}`);
      entries.set(surveyed.oid, toEntry(surveyed, name, key, new Names(spell), leftOut));
    }
  }
  const links: [source: Entry, target: Entry, key: ForeignKey][] = [];
  for (const source of entries.values()) {
    for (const key of source.surveyed.foreignKeys) {
      const target = entries.get(key.target);
      if (target && canLink(source, key.from) && canLink(target, key.to)) links.push([source, target, key]);
      else {
        const reason = target ? 'a relation cannot use columns of its type' : 'the table that it refers to is left out';
        leftOut.push(`foreign key ${key.name} of ${label(source.surveyed)}: ${reason}`);
      }
    }
  }
  // A table's own foreign keys have the first pick of names.
  for (const link of links) addForward(...link);
  for (const link of links) addBackward(...link);
  return { collections: [...entries.values()].map(({ collection }) => collection), leftOut };
}

/** The schema that the draft's source code would define. */
export function toSchema({ collections }: Draft): Schema {
  const definitions = collections.map(({ name, fields, relations, ...rest }) => {
    const built = Object.fromEntries([...fields].map(([fieldName, spec]) => [fieldName, new Field(spec)]));
    return [name, { ...rest, fields: built, relations: Object.fromEntries(relations) }] as const;
  });
  return { version: 1, collections: Object.fromEntries(definitions) };
}

function label({ isPublic, schema, table }: SurveyedTable): string {
  return isPublic ? table : `${schema}.${table}`;
}

/** The columns that identify a row, or the reason why the table cannot be synced. */
function keyOf(surveyed: SurveyedTable, { ownedOnly }: DraftOptions): readonly string[] | string {
  const { catalog, extension, isOwned, primaryKey } = surveyed;
  if (!catalog) return 'this role may not use its schema';
  if (extension) return `it belongs to the extension ${extension}`;
  const obstacle = obstacleTo(catalog);
  if (obstacle) return obstacle;
  if (ownedOnly && !isOwned) return 'this role does not own it';
  const serves = (name: string): boolean => {
    const field = fieldFor(
      surveyed,
      catalog.columns.find((column) => column.name === name)!,
    );
    return typeof field !== 'string' && isOrdered(field) && !field.nullable;
  };
  const key = [primaryKey, ...catalog.uniqueKeys].find((columns) => columns.length && columns.every(serves));
  if (key) return key;
  return primaryKey.length
    ? 'its key is binary, JSON or an array'
    : 'it has no primary key, and no unique index on columns that are NOT NULL';
}

function toEntry(
  surveyed: SurveyedTable,
  name: string,
  key: readonly string[],
  names: Names,
  leftOut: string[],
): Entry {
  const fields = new Map<string, FieldSpec>();
  const fieldNames = new Map<string, string>();
  for (const column of (surveyed.catalog as CatalogTable).columns) {
    const field = fieldFor(surveyed, column);
    if (typeof field === 'string') {
      const effect = column.notNull && !column.hasDefault ? '; it needs a value, so devices cannot add rows' : '';
      leftOut.push(`column ${column.name} of ${label(surveyed)}: ${field}${effect}`);
      continue;
    }
    const fieldName = names.take(column.name, `${column.name}_`);
    fields.set(fieldName, { ...field, column: fieldName === column.name ? undefined : column.name });
    fieldNames.set(column.name, fieldName);
  }
  const collection = {
    name,
    table: surveyed.table,
    tableSchema: surveyed.isPublic ? undefined : surveyed.schema,
    key: key.map((column) => fieldNames.get(column)!),
    fields,
    relations: new Map(),
  };
  return { surveyed, collection, names, fieldNames };
}

function canLink({ collection, fieldNames }: Entry, columns: readonly string[]): boolean {
  return columns.every(
    (column) => fieldNames.has(column) && isOrdered(collection.fields.get(fieldNames.get(column)!)!),
  );
}

/** `author_id` gives `author`. Where a column is not named so, the other table lends its name. */
function addForward(source: Entry, target: Entry, key: ForeignKey): void {
  const { from, to } = key;
  const stem = stemOf(from);
  const { name } = target.collection;
  const wishes = from.length === 1 && stem !== from[0] ? [stem] : source === target ? [] : [name];
  const onDelete = onDeleteOf(key, (column) =>
    Boolean(source.collection.fields.get(source.fieldNames.get(column)!)!.nullable),
  );
  const relation = { kind: 'one', target: name, link: pairs(source, from, target, to), onDelete } as const;
  source.collection.relations.set(source.names.take(...wishes, `${stem}_${name}`), relation);
}

function addBackward(source: Entry, target: Entry, { from, to }: ForeignKey): void {
  const { name } = source.collection;
  const { foreignKeys, catalog } = source.surveyed;
  const isAmbiguous = source === target || foreignKeys.filter((key) => key.target === target.surveyed.oid).length > 1;
  const isUnique = catalog!.uniqueKeys.some((unique) => unique.every((column) => from.includes(column)));
  const relation = { kind: isUnique ? 'one' : 'many', target: name, link: pairs(target, to, source, from) } as const;
  target.collection.relations.set(
    target.names.take(...(isAmbiguous ? [] : [name]), `${name}_by_${stemOf(from)}`),
    relation,
  );
}

function stemOf(columns: readonly string[]): string {
  return columns.map((column) => column.replace(/(?<=.)[_ ](id|Id|ID)$|(?<=[a-z])(Id|ID)$/, '')).join('_');
}

function pairs(mine: Entry, from: readonly string[], theirs: Entry, to: readonly string[]): Record<string, string> {
  return Object.fromEntries(from.map((column, i) => [mine.fieldNames.get(column)!, theirs.fieldNames.get(to[i]!)!]));
}
