import {
  ALWAYS,
  DIGEST_MODULUS,
  keyFields,
  MAX_BUCKETS,
  NEVER,
  type CollectionModel,
  type FieldModel,
  type PlainKey,
} from '@landfall/shared';
import type { Table, Tables } from '../tables/tables';
import type { FilterSql } from './filter';
import { identifier, literal } from './quote';
import { output } from './values';

/** A field's value in a form whose JSON is canonical, whoever may see it. */
export function fieldOutput(tables: Tables, field: FieldModel, alias: string): string {
  const { type, name } = tables.column(field);
  return output(field, type, `${alias}.${identifier(name)}`);
}

/** A row as JSON text without its hidden fields. `extra` adds properties, as JSON text by name. */
export function rowJson(
  sql: FilterSql,
  collection: CollectionModel,
  alias: string,
  extra: readonly (readonly [string, string])[] = [],
): string {
  if (extra.length || sql.access.hidden(collection).size) return composeRowJson(sql, collection, alias, extra);
  const table = sql.tables.of(collection);
  const known = wholeRowJson.get(table) ?? new Map<string, string>();
  if (!known.has(alias)) wholeRowJson.set(table, known.set(alias, composeRowJson(sql, collection, alias, extra)));
  return known.get(alias)!;
}

/** By alias. Nearly every statement has it. */
const wholeRowJson = new WeakMap<Table, Map<string, string>>();

function composeRowJson(
  sql: FilterSql,
  collection: CollectionModel,
  alias: string,
  extra: readonly (readonly [string, string])[],
): string {
  const { charset } = sql;
  const quoted = (name: string): string => (charset.has(name) ? JSON.stringify(name) : asciiJson(name));
  const property = (name: string, json: string): string =>
    `${literal(`,${quoted(name)}:`)} || coalesce(${json}, 'null')`;
  const fixed: string[] = [];
  const appended: string[] = [];
  for (const field of collection.fields.values()) {
    const visible = sql.access.field(field);
    const value = fieldOutput(sql.tables, field, alias);
    // PostgreSQL cuts an alias short at 63 bytes.
    const isAlias = Buffer.byteLength(field.name) < 64 && charset.has(field.name);
    if (visible === ALWAYS && isAlias) fixed.push(`${value} AS ${identifier(field.name)}`);
    else if (visible !== NEVER) {
      appended.push(
        `CASE WHEN ${sql.rule(visible, alias)} THEN ${property(field.name, `to_json(${value})::text`)} ELSE '' END`,
      );
    }
  }
  appended.push(...extra.map(([name, json]) => property(name, json)));
  const json = `(SELECT row_to_json(fields.*)::text FROM (SELECT ${fixed.join(', ')}) fields)`;
  if (!fixed.length) return `('{' || substr(${appended.join(' || ')}, 2) || '}')`;
  return appended.length ? `(left(${json}, -1) || ${appended.join(' || ')} || '}')` : json;
}

function asciiJson(text: string): string {
  return JSON.stringify(text).replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A row's key as JSON text: an array of its parts. */
export function keyJson(tables: Tables, collection: CollectionModel, alias: string): string {
  return `json_build_array(${collection.key.map((field) => fieldOutput(tables, field, alias)).join(', ')})::text`;
}

/** Which of the {@link MAX_BUCKETS} buckets a row is in. */
export function bucketSql(tables: Tables, collection: CollectionModel, alias: string): string {
  return `(hashtextextended(${keyJson(tables, collection, alias)} COLLATE "C", 0) & ${MAX_BUCKETS - 1})`;
}

/**
 * A join that works out a row's JSON once, with expressions for its hash and for both as a `HashedRow`.
 * The hash covers only what the reader sees, so it reveals nothing more.
 */
export function hashedRow(
  sql: FilterSql,
  collection: CollectionModel,
  alias: string,
): { join: string; content: string; json: string } {
  const seen = sql.statement.alias();
  const content = `(hashtextextended(${seen}.json COLLATE "C", 0) & ${DIGEST_MODULUS - 1})`;
  const hash = `(${bucketSql(sql.tables, collection, alias)} * ${DIGEST_MODULUS} + ${content})`;
  return {
    join: `CROSS JOIN LATERAL (SELECT ${rowJson(sql, collection, alias)} AS json OFFSET 0) ${seen}`,
    content,
    json: `('[' || ${hash} || ',' || ${seen}.json || ']')`,
  };
}

/** Whether a row has one of `keys`. */
export function hasKey(sql: FilterSql, collection: CollectionModel, alias: string, keys: readonly PlainKey[]): string {
  return sql.among(
    collection.key,
    alias,
    keys.map((key) => keyFields(collection, key)),
  );
}

/** The key's columns, as a list. */
export function keyColumns(tables: Tables, collection: CollectionModel, alias: string): string {
  return collection.key.map((field) => `${alias}.${identifier(tables.column(field).name)}`).join(', ');
}
