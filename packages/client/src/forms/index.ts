/**
 * The `landfall/forms` entry. It owns the conversion between a row's values and the strings of a form's inputs.
 * It uses only the schema, so it needs no client and runs on a server too.
 */
export type { FormSource } from './entries';
export { fromForm, type FormValues } from './from-form';
export type { FormOptions, FromFormOptions } from './options';
export { toForm, type FormStrings } from './to-form';
