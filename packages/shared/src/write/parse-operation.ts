import { invalid, invalidFields, quote } from '../error';
import { keyFields, parseKey } from '../keys/key';
import { checkBytes, checkLimit, type Limits } from '../limits';
import type { CollectionModel, FieldModel } from '../schema/model';
import { valuesEqual } from '../values/compare';
import { describe, isRecord, own, ValueFault, type Json, type PlainRow } from '../values/json';
import { parseValue, type ParseContext } from '../values/parse';
import { parseStored } from '../values/stored';
import { Transform } from '../values/transform-value';
import { isHashedValue } from './hashed-base';
import type { Operation, RowOperation, SentOperation } from './operation';
import { parseTransform, type TransformData } from './transforms';

/** An operation that has not been checked. `data` may hold {@link Transform} values and repeat the key. */
export interface OperationInput extends Pick<SentOperation, 'baseWrites' | 'ifAbsent' | 'isWhole' | 'unlinked'> {
  readonly type: RowOperation['type'];
  readonly key: unknown;
  readonly data?: unknown;
  readonly transforms?: Readonly<Record<string, unknown>>;
  readonly reset?: readonly string[];
  readonly base?: unknown;
}

/**
 * Checks an operation and copies it into canonical form. Throws `invalid`, naming every field at fault. With
 * `takesStored`, its data may be anything that a row can hold, and must be checked again before it is written.
 */
export function parseOperation(
  collection: CollectionModel,
  input: OperationInput,
  context: ParseContext,
  takesStored = false,
): SentOperation {
  const { type, baseWrites, unlinked } = input;
  const key = parseKey(collection, input.key, context);
  const given = type === 'delete' ? {} : input.data;
  if (!isRecord(given))
    throw invalid(`The data for ${collection.name} must be a plain object, but is ${describe(given)}.`);
  const keyValues = keyFields(collection, key);
  const data: Record<string, Json> = {};
  const transforms: Record<string, TransformData> = {};
  const faults: [string, string][] = [];
  const isGiven = ({ name }: FieldModel): boolean => own(given as PlainRow, name) !== undefined;
  const isWhole =
    type !== 'create' &&
    (input.isWhole === true ||
      collection.key.every(isGiven) ||
      [...collection.fields.values()].every(
        (field) => field.restricted || collection.key.includes(field) || isGiven(field),
      ));
  const read = (name: string, value: unknown, isTransform: boolean): void => {
    const field = collection.fields.get(name);
    try {
      // A row that was read comes with its included rows, which are frozen. Others are meant to be written, and are not.
      if (collection.relations.has(name)) {
        if (isWhole || input.base || Object.isFrozen(value)) return;
        throw new ValueFault('it is a relation; write its rows through their own collection');
      }
      if (!field) throw new ValueFault('the schema has no such field');
      if (collection.key.includes(field)) {
        if (isTransform || !valuesEqual(field, parseValue(field, value, context), keyValues[name])) {
          throw new ValueFault('a key cannot change; create another row instead');
        }
      } else if (isTransform) transforms[name] = parseTransform(field, value, context);
      // A pending row shows null for what the database has yet to generate, and may be written back whole.
      else if (value !== null || !field.generated || field.nullable)
        data[name] = (takesStored ? parseStored : parseValue)(field, value, context);
    } catch (error) {
      if (!(error instanceof ValueFault)) throw error;
      faults.push([field ? name : quote(name).slice(1, -1), error.message]);
    }
  };
  for (const [name, value] of Object.entries(given))
    if (value !== undefined) read(name, value, value instanceof Transform);
  for (const [name, value] of Object.entries(input.transforms ?? {})) read(name, value, true);

  let reset: string[] = [];
  if (type === 'create' || type === 'set') {
    const absent = [...collection.fields.values()].filter(
      (field) =>
        !collection.key.includes(field) &&
        !field.generated &&
        own(given as PlainRow, field.name) === undefined &&
        !own(transforms as never, field.name),
    );
    // An operation from the wire says what it resets, and may come from an app that knows fewer fields.
    if (!input.reset)
      faults.push(...absent.filter(isRequired).map(({ name }): [string, string] => [name, 'a value is required']));
    if (type === 'set') reset = absent.map(({ name }) => name).filter((name) => input.reset?.includes(name) ?? true);
  }
  if (faults.length) throw invalidFields(collection.name, faults);
  if (!takesStored) checkBytes(context.limits, 'rowBytes', JSON.stringify(data), `A row of ${collection.name}`);
  return {
    type,
    collection: collection.name,
    key,
    data: Object.freeze(data),
    ...(Object.keys(transforms).length > 0 && { transforms }),
    ...(reset.length > 0 && { reset }),
    ...(input.base !== undefined && type !== 'create' && { base: parseBase(collection, input.base, context.limits) }),
    ...(baseWrites?.length && { baseWrites }),
    ...(unlinked?.length && { unlinked }),
    ...(input.ifAbsent && type === 'create' && { ifAbsent: true }),
    ...(isWhole && type !== 'delete' && { isWhole }),
  };
}

/** Throws `too-large` if one write may not hold these operations. The values that they started from do not count. */
export function checkWriteSize(operations: readonly Operation[], limits: Limits): void {
  checkLimit(limits, 'writeOperations', operations.length, 'The number of operations in a write');
  const payloads = operations.map((operation) =>
    operation.type === 'mutate' ? operation.args : [operation.key, operation.data, operation.transforms],
  );
  checkBytes(limits, 'writeBytes', JSON.stringify(payloads), 'A write');
}

function isRequired(field: FieldModel): boolean {
  return !field.nullable && !field.restricted && field.default === undefined;
}

/**
 * A base is only compared, so it may hold what a write may not: included relations, or an estimate's null. Its temporary
 * keys stay, so that one form's base is the same before and after they turn into real ones.
 */
function parseBase(collection: CollectionModel, base: unknown, limits: Limits): PlainRow {
  if (!isRecord(base)) throw invalid(`base must be a row of ${collection.name}, but is ${describe(base)}.`);
  const row: Record<string, Json> = {};
  for (const field of collection.fields.values()) {
    const value = own(base as PlainRow, field.name);
    if (value === undefined) continue;
    try {
      row[field.name] = isHashedValue(value) ? value : parseStored(field, value, { limits });
    } catch (error) {
      throw invalidFields(collection.name, [[field.name, `in base, ${(error as Error).message}`]]);
    }
  }
  return Object.freeze(row);
}
