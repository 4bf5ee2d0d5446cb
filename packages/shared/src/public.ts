/** The `landfall` entry: what an app shares between its client and its server. */
export { LandfallError, type ErrorCode } from './error';
export type { OrderBy, QueryOptions, RowWith, Where } from './query/types';
export { defineSchema, many, one, type Conflict, type Relation, type Schema } from './schema/define';
export { field, type Field } from './schema/field';
export type { CollectionName, Key, NewRow, Patch, Row } from './schema/types';
export type { Json } from './values/json';
export { defineMutators, type Transaction, type User } from './write/mutators';
export type { Operation } from './write/operation';
export { arrayRemove, arrayUnion, increment, serverTimestamp, type Transform } from './write/transforms';
