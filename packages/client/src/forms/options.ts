import { describe, invalid, isRecord, quote } from '@landfall/shared';
import type { CollectionModel, CollectionName, Row, Schema } from '@landfall/shared';
import { conventionsOf, type Conventions } from './locale';
import { zoneNamed, type Zone } from './zone';

/** How a form writes numbers, dates and times. Give `toForm` and `fromForm` the same. */
export interface FormOptions<S extends Schema, N extends CollectionName<S>> {
  /** How the person types numbers and dates, such as `de-DE`. Without it, only what has one reading is accepted. */
  readonly locale?: string;
  /** The IANA zone of the form's clock times; by default the device's. */
  readonly timeZone?: string;
  /** The fields whose numbers are in text inputs, and so are written as `locale` does. Others suit `type="number"`. */
  readonly textInputs?: readonly (keyof Row<S, N> & string)[];
}

/** What `fromForm` takes. */
export interface FromFormOptions<S extends Schema, N extends CollectionName<S>> extends FormOptions<S, N> {
  /** The row that filled the form. An input that still shows its value gives exactly that value back. */
  readonly base?: Partial<Row<S, N>> | null;
  /** Which is meant of a time that occurs twice when the clocks go back. Without it, such a time is refused. */
  readonly repeatedHour?: 'earlier' | 'later';
  /** The form is for a new row: each required field must be in it, and the result has the type that `add` takes. */
  readonly create?: boolean;
}

/** The options, checked and resolved. */
export interface Format {
  readonly conventions?: Conventions;
  readonly zone: Zone;
  readonly textInputs: readonly string[];
  readonly repeatedHour?: 'earlier' | 'later';
}

const OPTIONS = ['locale', 'timeZone', 'textInputs', 'base', 'repeatedHour', 'create'];

/** Throws `invalid` for an option that is unknown or wrong. */
export function formatOf(collection: CollectionModel, options: unknown): Format {
  if (!isRecord(options)) throw invalid(`The options must be a plain object, but are ${describe(options)}.`);
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw invalid(`A form has no option ${quote(unknown)}. It takes ${OPTIONS.join(', ')}.`);
  const { locale, timeZone, textInputs = [], repeatedHour, base } = options;
  if (!Array.isArray(textInputs) || !textInputs.every((name) => collection.fields.has(name as string)))
    throw invalid(`textInputs must be an array of fields of ${collection.name}.`);
  if (repeatedHour !== undefined && repeatedHour !== 'earlier' && repeatedHour !== 'later')
    throw invalid("repeatedHour must be 'earlier' or 'later'.");
  if (!isRecord(base ?? {})) throw invalid(`base must be a row of ${collection.name}, but is ${describe(base)}.`);
  return {
    conventions: locale === undefined ? undefined : conventionsOf(locale as string),
    zone: zoneNamed(timeZone as string | undefined),
    textInputs: textInputs as string[],
    repeatedHour,
  };
}
