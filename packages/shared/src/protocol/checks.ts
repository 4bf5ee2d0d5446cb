import { invalid } from '../error';
import { isRecord } from '../values/json';

/** Gives the path to the first part of `value` that is wrong, with what was expected there; nothing if all is well. */
export type Check = (value: unknown) => string | undefined;

/** A check from a predicate. */
export function satisfying(expected: string, test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : ` must be ${expected}`);
}

/** Any string. */
export const text: Check = satisfying('a string', (value) => typeof value === 'string');

/** A whole number from 0 to `most`. */
export function whole(most = Number.MAX_SAFE_INTEGER): Check {
  return satisfying(
    `a whole number from 0 to ${most}`,
    (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most,
  );
}

/** `check`, or null, or nothing. */
export function optional(check: Check): Check {
  return (value) => (value === undefined || value === null ? undefined : check(value));
}

/** An array of at most `most` items that each pass `check`. */
export function list(check: Check, most = Infinity): Check {
  return (value) => {
    if (!Array.isArray(value)) return ' must be an array';
    if (value.length > most) return ` must have at most ${most} items`;
    for (let i = 0; i < value.length; i++) {
      const fault = check(value[i]);
      if (fault) return `[${i}]${fault}`;
    }
    return undefined;
  };
}

/** An object whose named properties pass their checks. Others are let through, for later versions. */
export function object(properties: Readonly<Record<string, Check>> = {}): Check {
  return (value) => {
    if (!isRecord(value)) return ' must be an object';
    for (const name in properties) {
      const fault = properties[name]!(value[name]);
      if (fault) return `.${name}${fault}`;
    }
    return undefined;
  };
}

/** Throws `invalid`, naming the part of `subject` that fails `check`. */
export function assertShape(check: Check, value: unknown, subject: string): void {
  const fault = check(value);
  if (fault) throw invalid(`${subject}${fault}.`);
}
