import { quote } from '../error';
import { checkLimit, type Limits } from '../limits';

/** Any JSON value. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** A row without its schema's types. */
export type PlainRow = Readonly<Record<string, Json>>;

/** A value that does not fit. Whoever knows which field it was meant for turns it into a `LandfallError`. */
export class ValueFault extends Error {
  /** `path` leads from the field's value to the part at fault, as in `["sizes"][2]`. */
  constructor(
    readonly reason: string,
    readonly path = '',
  ) {
    super(path ? `${reason} (at ${path})` : reason);
  }
}

/** Whether `value` is a plain object, from this realm or another. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** The row's own value for `name`, so that a field called `constructor` is never found on the prototype. */
export function own(row: PlainRow, name: string): Json | undefined {
  const value = row[name];
  return typeof value === 'function' ? undefined : value;
}

/** Freezes `value` and all that it holds. */
export function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value)) {
    Object.values(Object.freeze(value)).forEach(deepFreeze);
  }
  return value;
}

/** Whether two JSON values are the same, whatever the order of their keys. */
export function jsonEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.prototype.hasOwnProperty.call(b, key) && jsonEqual(a[key as never], b[key as never]))
  );
}

/** Refuses the strings that PostgreSQL cannot store. */
export function checkText(text: string): string {
  if (text.includes('\0')) throw new ValueFault('text cannot hold a NUL character; remove it');
  if (/[\ud800-\udfff]/u.test(text))
    throw new ValueFault('text holds half of a surrogate pair; cut it between characters');
  return text;
}

/**
 * A frozen deep copy of a JSON value. Properties that are `undefined` are left out. With `isStored`, it may hold what
 * a `json` column can but a write cannot: any string, and numbers so large that they were read as infinite.
 */
export function copyJson(value: unknown, limits: Limits, isStored = false, depth = 1): Json {
  if (value === null || typeof value === 'boolean') return value;
  if (typeof value === 'string') return isStored ? value : checkText(value);
  if (typeof value === 'number' && (Number.isFinite(value) || (isStored && value))) return value + 0;
  checkLimit(limits, 'jsonDepth', depth, 'The depth of a JSON value');
  const copy = (item: unknown, step: string | number): Json => {
    try {
      return copyJson(item, limits, isStored, depth + 1);
    } catch (error) {
      throw located(error, step);
    }
  };
  if (Array.isArray(value)) return Object.freeze(Array.from(value, copy));
  if (!isRecord(value)) throw new ValueFault(`expected JSON, but found ${describe(value)}`);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.freeze(Object.fromEntries(entries.map(([key, item]) => [copy(key, key), copy(item, key)])) as PlainRow);
}

/** `error` as seen from one level further out: a {@link ValueFault} then says under which key or index it lies. */
export function located(error: unknown, step: string | number): unknown {
  if (!(error instanceof ValueFault)) return error;
  const path = `[${typeof step === 'number' ? step : quote(step)}]${error.path}`;
  return new ValueFault(error.reason, path);
}

/** What kind of value this is, for a message. It never quotes a user's text, since messages reach logs. */
export function describe(value: unknown): string {
  if (value === '') return 'an empty string';
  if (typeof value === 'string')
    return `a string ${value === value.trim() ? `of length ${value.length}` : 'with spaces around it'}`;
  if (typeof value === 'function' || typeof value === 'symbol' || typeof value === 'bigint') return `a ${typeof value}`;
  if (typeof value !== 'object' || !value) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date';
  if (Array.isArray(value)) return 'an array';
  if (isRecord(value)) return 'an object';
  const name = (Object.getPrototypeOf(value) as object).constructor?.name;
  return `an instance of ${name && name !== 'Object' ? name : 'a class'}`;
}
