// `values` owns single values: their kinds, their canonical form, and how they compare.
// It may use the errors and the limits, and knows nothing of collections or rows.
import { invalidFields } from '../error';
import type { Limits } from '../limits';
import { compareDecimals, parseDecimal, specialRank } from './decimal';
import type { FieldKind, FieldSpec } from './field-spec';
import { checkText, copyJson, describe, located, ValueFault, type Json } from './json';
import { parseDate, parseTimestamp, timestampAt } from './time';

/** What parsing needs to know beyond the schema. */
export interface ParseContext {
  readonly limits: Limits;
  /** The real key for each temporary key that has one, both as decimal strings. */
  readonly realKeys?: ReadonlyMap<string, string>;
}

/** Matches a UUID in either case. */
export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

const EXPECTED: Partial<Record<FieldKind, string>> = {
  uuid: 'a UUID',
  text: 'a string',
  integer: 'a whole number within ±(2^53 − 1)',
  float: 'a finite number',
  boolean: 'true or false',
  decimal: "a number such as '19.90'",
  bigint: 'a whole number of 64 bits, as a string beyond 2^53',
  date: 'a real day as YYYY-MM-DD',
  timestamp: 'a Date or an ISO time with an offset',
  array: 'an array',
  bytes: 'a base64 string',
};

/** The canonical form of `input`, frozen and sharing nothing with it. Throws a {@link ValueFault}. */
export function parseValue(spec: FieldSpec, input: unknown, context: ParseContext): Json {
  if (spec.kind === 'json') return copyJson(input, context.limits);
  if (input === null && spec.nullable) return null;
  const value = canonical(spec, input, context);
  if (value !== undefined) return withRealKey(spec, value, context.realKeys);
  const expected = EXPECTED[spec.kind] ?? `one of ${spec.values?.join(', ')}`;
  throw new ValueFault(`expected ${expected}, but found ${describe(input)}`);
}

/** {@link parseValue}, or `parse`, for one field, with a fault reported as an `invalid` error that names it. */
export function parseField(
  collection: string,
  field: FieldSpec & { readonly name: string },
  input: unknown,
  context: ParseContext,
  parse = parseValue,
): Json {
  try {
    return parse(field, input, context);
  } catch (error) {
    throw error instanceof ValueFault ? invalidFields(collection, [[field.name, error.message]]) : error;
  }
}

/** `value`, or the real key if it is a temporary key that has one. */
export function withRealKey(spec: FieldSpec, value: Json, realKeys: ParseContext['realKeys']): Json {
  if (!realKeys?.size) return value;
  if (spec.element && Array.isArray(value)) {
    return Object.freeze((value as Json[]).map((item) => withRealKey(spec.element!, item, realKeys)));
  }
  if (spec.kind !== 'integer' && spec.kind !== 'bigint') return value;
  const real = realKeys.get(String(value as number | string));
  return real === undefined ? value : spec.kind === 'integer' ? Number(real) : real;
}

function canonical(spec: FieldSpec, input: unknown, context: ParseContext): Json | undefined {
  const text = typeof input === 'string' ? input : undefined;
  switch (spec.kind) {
    case 'uuid':
      return text && UUID.test(text) ? text.toLowerCase() : undefined;
    case 'text':
      return text && checkText(text);
    case 'enum':
      return spec.values?.includes(text!) ? text : undefined;
    case 'integer':
      return Number.isSafeInteger(input) ? (input as number) + 0 : undefined;
    case 'float':
      return Number.isFinite(input) ? (input as number) + 0 : specialRank(input) ? text : undefined;
    case 'boolean':
      return typeof input === 'boolean' ? input : undefined;
    case 'decimal':
      return specialRank(input) ? text : exactNumber(input);
    case 'bigint': {
      const value = typeof input === 'number' && !Number.isSafeInteger(input) ? undefined : exactNumber(input);
      const fits =
        value &&
        compareDecimals(value, '9223372036854775807') <= 0 &&
        compareDecimals(value, '-9223372036854775808') >= 0;
      return fits && !value.includes('.') ? value : undefined;
    }
    case 'date':
      return text === undefined ? text : parseDate(text);
    case 'timestamp':
      if (input instanceof Date)
        return Number.isNaN(input.getTime()) ? undefined : parseTimestamp(timestampAt(input.getTime()));
      return text === undefined ? text : parseTimestamp(text);
    case 'bytes':
      // The last character before padding must have no spare bits, or PostgreSQL would print it differently.
      return text !== undefined && text.length % 4 === 0 && /^[A-Za-z0-9+/]*([AQgw]==|[AEIMQUYcgkosw048]=)?$/.test(text)
        ? text
        : undefined;
    default:
      return Array.isArray(input) ? parseItems(spec.element!, input, context) : undefined;
  }
}

function parseItems(element: FieldSpec, items: readonly unknown[], context: ParseContext): Json {
  const parsed: Json[] = [];
  try {
    for (const item of items) parsed.push(parseValue(element, item, context));
  } catch (error) {
    throw located(error, parsed.length);
  }
  return Object.freeze(parsed);
}

function exactNumber(input: unknown): string | undefined {
  const isNumeric = typeof input === 'string' || typeof input === 'number' || typeof input === 'bigint';
  const value = isNumeric ? parseDecimal(String(input)) : undefined;
  // PostgreSQL takes 16,383 digits after the point.
  return value && value.length < 16_384 ? value : undefined;
}
