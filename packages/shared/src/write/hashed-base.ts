// A base may hold the very text for which a gateway refuses its write, so a device can send hashes in its place.
import { hashText } from '../keys/new-key';
import type { FieldSpec } from '../values/field-spec';
import type { Json } from '../values/json';

/** No text that PostgreSQL stores holds a NUL, and no JSON text starts with `#`. */
const PREFIX = '\0#';

/** What stands for a value in a hashed base. Values that are short by their kind stand for themselves. */
export function hashedValue({ kind }: FieldSpec, value: Json): Json {
  if (value === null || !/text|json|array|bytes/.test(kind)) return value;
  const text = JSON.stringify(value);
  return `${PREFIX}${hashText(text)} ${hashText(text, 1)}`;
}

/** Whether a value of a base is a hash. */
export function isHashedValue(value: unknown): boolean {
  return typeof value === 'string' && value.startsWith(PREFIX);
}
