import { collectionNamed, describe, invalid, isRecord, modelOf, own, parseField, parseStored } from '@landfall/shared';
import { DEFAULT_LIMITS } from '@landfall/shared';
import type { CollectionName, FieldModel, FieldSpec, FieldsOf, Json, PlainRow, Row, Schema } from '@landfall/shared';
import { writeDate, writeTimestamp } from './dates';
import { writeNumber } from './numbers';
import { formatOf, type Format, type FormOptions } from './options';

/** What `toForm` gives for a row `R`: a string for each field that it has, or several for an array. */
export type FormStrings<S extends Schema, N extends CollectionName<S>, R = Row<S, N>> = {
  -readonly [K in keyof R as K & keyof FieldsOf<S, N>]: FieldsOf<S, N>[K & string]['~types']['kind'] extends 'array'
    ? string[]
    : string;
};

const CONTEXT = { limits: { ...DEFAULT_LIMITS, jsonDepth: Infinity } };

/**
 * A row's values as a form's inputs take them. `null` is an empty string, and a boolean is `'true'` or `'false'`.
 * Included relations are left out.
 *
 * @example
 * const strings = toForm(schema, 'products', row);
 * <input name="price" type="number" step="any" defaultValue={strings.price} />
 */
export function toForm<S extends Schema, N extends CollectionName<S>, R extends Partial<Row<S, N>>>(
  schema: S,
  name: N,
  row: R,
  options: FormOptions<S, N> = {},
): FormStrings<S, N, R> {
  const collection = collectionNamed(modelOf(schema), name);
  const format = formatOf(collection, options);
  if (!isRecord(row)) throw invalid(`toForm takes a row of ${name}, but got ${describe(row)}.`);
  const strings: Record<string, string | string[]> = {};
  for (const field of collection.fields.values()) {
    const value = valueIn(row as PlainRow, name, field);
    if (value === undefined) continue;
    const texts = writeField(field, value, format);
    strings[field.name] = field.element ? texts : texts[0]!;
  }
  return strings as FormStrings<S, N, R>;
}

/** The row's value of a field, in canonical form; nothing if it lacks the field. Throws `invalid` for another kind. */
export function valueIn(row: PlainRow, collection: string, field: FieldModel): Json | undefined {
  const value = own(row, field.name);
  return value === undefined ? value : parseField(collection, field, value, CONTEXT, parseStored);
}

/** The texts that show a field's value: one, or one for each item of an array. */
export function writeField(field: FieldModel, value: Json, format: Format): string[] {
  const control = format.textInputs.includes(field.name) ? 'text' : undefined;
  const items = field.element ? ((value ?? []) as Json[]) : [value];
  return items.map((item) => writeValue(field.element ?? field, item, control, format));
}

function writeValue(spec: FieldSpec, value: Json, control: 'text' | undefined, format: Format): string {
  if (value === null && (spec.nullable || spec.kind !== 'json')) return '';
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  switch (spec.kind) {
    case 'json':
      return JSON.stringify(value);
    case 'float':
    case 'decimal':
      return writeNumber(text, { conventions: format.conventions, control });
    case 'date':
      return writeDate(text);
    case 'timestamp':
      return writeTimestamp(text, format);
    default:
      return text;
  }
}
