import { collectionNamed, describe, invalidFields, LandfallError, modelOf, ValueFault } from '@landfall/shared';
import type { CollectionName, FieldModel, Json, NewRow, PlainRow, Row, Schema } from '@landfall/shared';
import { entriesOf, type Entry, type FormSource } from './entries';
import { formatOf, type Format, type FromFormOptions } from './options';
import { readBoolean, readValue } from './read-value';
import { valueIn } from './to-form';
import { isUntouched } from './untouched';

/** What `fromForm` gives: the fields that the form has, as a row holds them. */
export type FormValues<S extends Schema, N extends CollectionName<S>> = Partial<Row<S, N>>;

const REQUIRED = 'a value is required';

/** The values of a form for a new row, which must have each required field. */
export function fromForm<S extends Schema, N extends CollectionName<S>>(
  schema: S,
  name: N,
  form: FormSource,
  options: FromFormOptions<S, N> & { readonly create: true },
): FormValues<S, N> & NewRow<S, N>;
/**
 * The values of the fields that a form has. Its other inputs are ignored. Throws `invalid`, with a message in `fields`
 * for each input that is wrong or ambiguous.
 *
 * @example
 * await doc.update(fromForm(schema, 'products', form, { locale: 'de-DE', base: row }), { base: row });
 */
export function fromForm<S extends Schema, N extends CollectionName<S>>(
  schema: S,
  name: N,
  form: FormSource,
  options?: FromFormOptions<S, N>,
): FormValues<S, N>;
export function fromForm(
  schema: Schema,
  name: string,
  form: FormSource,
  options: { readonly base?: unknown; readonly create?: boolean } = {},
): object {
  const collection = collectionNamed(modelOf(schema), name);
  const format = formatOf(collection, options);
  const entryOf = entriesOf(form);
  const values: Record<string, Json> = {};
  const faults: [string, string][] = [];
  for (const field of collection.fields.values()) {
    const entry = entryOf(field.name);
    const before = options.base ? valueIn(options.base as PlainRow, name, field) : undefined;
    const isSoleKey = collection.key.length === 1 && collection.key[0] === field;
    const isSupplied = Boolean(field.generated) || (isSoleKey && (field.kind === 'uuid' || field.kind === 'text'));
    try {
      if (!entry) {
        const isOptional = isSupplied || field.nullable || field.restricted || field.default !== undefined;
        if (options.create && !isOptional) throw new ValueFault(REQUIRED);
        continue;
      }
      const texts = textsOf(field, entry);
      const control = entry.control ?? (format.textInputs.includes(field.name) ? 'textarea' : undefined);
      // An input for a field that a rule hides starts empty, and must not erase what the person cannot see.
      const isHidden = Boolean(options.base) && before === undefined && field.restricted;
      if ((before !== undefined || isHidden) && isUntouched(field, before ?? null, texts, control, format)) {
        if (before !== undefined) values[field.name] = before;
      } else if (texts.length) values[field.name] = readField(field, texts, control, format);
      // An empty input leaves a new row's key, or a generated value, to be supplied.
      else if (!isSupplied || (!options.create && (field.nullable || before !== undefined)))
        values[field.name] = emptyValue(field, control);
    } catch (error) {
      if (!(error instanceof ValueFault || error instanceof LandfallError)) throw error;
      faults.push([field.name, error.message]);
    }
  }
  if (faults.length) throw invalidFields(name, faults);
  return values;
}

/** The entry's texts without the empty ones, such as that of a hidden input which only says that the field is there. */
function textsOf(field: FieldModel, { values, isChecked, isUnreadable }: Entry): string[] {
  if (isUnreadable) throw new ValueFault('what was typed is incomplete or not valid; correct it, or clear the input');
  if (field.kind === 'boolean' && isChecked !== undefined) return [String(isChecked)];
  const keepsSpaces = (field.element ?? field).kind === 'text';
  return values.filter((value): value is string => {
    if (typeof value !== 'string') throw new ValueFault(`expected a string, but found ${describe(value)}`);
    return (keepsSpaces ? value : value.trim()) !== '';
  });
}

function readField(field: FieldModel, texts: string[], control: Entry['control'], format: Format): Json {
  if (field.element) return texts.map((text) => readValue(field.element!, text, control, format));
  // A checked box sends its value beside the "false" of its hidden input.
  if (field.kind === 'boolean' && texts.length === 2) return texts.map(readBoolean).includes(true);
  if (new Set(texts).size > 1) throw new ValueFault(`the form has ${texts.length} values, but the field takes one`);
  return readValue(field, texts[0]!, control, format);
}

function emptyValue(field: FieldModel, control: Entry['control']): Json {
  if (field.nullable) return null;
  if (field.element) return [];
  if (field.kind === 'text' || field.values?.includes('')) return '';
  if (field.kind === 'boolean' && control !== 'choice') return false;
  if (field.default !== undefined) return field.default;
  if (field.kind === 'bytes') return '';
  throw new ValueFault(REQUIRED);
}
