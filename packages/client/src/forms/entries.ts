import { describe, invalid, isRecord } from '@landfall/shared';

/** What `fromForm` reads: a `<form>`, a `FormData`, `URLSearchParams`, or a plain object of strings. */
export type FormSource =
  | { readonly elements: ArrayLike<unknown> }
  | { getAll(name: string): unknown[] }
  | { readonly [name: string]: string | readonly string[] | undefined };

/**
 * The kind of input behind a name. A `choice` is a select or radio buttons, a `line` is any other input that drops
 * line breaks, and `picker` has a date or a time.
 */
export type Control = 'number' | 'picker' | 'checkbox' | 'choice' | 'line' | 'textarea';

/** What a form has under one name. */
export interface Entry {
  readonly values: readonly unknown[];
  /** Known only from a `<form>`, and not for hidden inputs. */
  readonly control?: Control;
  /** Where the name has a single checkbox, whether that is checked. */
  readonly isChecked?: boolean;
  /** The browser cannot read what was typed, and gives an empty value for it. */
  readonly isUnreadable?: boolean;
}

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const CONTROLS: Readonly<Record<string, Control>> = {
  number: 'number',
  range: 'number',
  date: 'picker',
  'datetime-local': 'picker',
  checkbox: 'checkbox',
  radio: 'choice',
  'select-one': 'choice',
  'select-multiple': 'choice',
  textarea: 'textarea',
};

/** Gives the entry of a name, or of that name with `[]` after it; nothing if the form lacks both. */
export function entriesOf(source: unknown): (name: string) => Entry | undefined {
  const find = finderOf(source);
  return (name) => find(name) ?? find(`${name}[]`);
}

function finderOf(source: unknown): (name: string) => Entry | undefined {
  if (Object.prototype.toString.call(source) === '[object HTMLFormElement]') return inForm(source as HTMLFormElement);
  if (typeof (source as Partial<FormData> | undefined)?.getAll === 'function') {
    return (name) => {
      const values = (source as FormData).getAll(name);
      return values.length ? { values } : undefined;
    };
  }
  if (!isRecord(source))
    throw invalid(`fromForm takes a form, a FormData or a plain object of strings, but got ${describe(source)}.`);
  const given = new Map(Object.entries(source));
  return (name) => (given.get(name) === undefined ? undefined : { values: [given.get(name)].flat() });
}

function inForm(form: HTMLFormElement): (name: string) => Entry | undefined {
  const data = new FormData(form);
  // An input named "elements" hides the form's own property.
  const elements = Reflect.get(Object.getPrototypeOf(form) as object, 'elements', form) as ArrayLike<Input>;
  const inputs = Array.from(elements).filter((input) => input.matches('input:enabled,select:enabled,textarea:enabled'));
  return (name) => {
    const values = data.getAll(name);
    const shown = inputs.filter((input) => input.name === name && !/^(hidden|submit|button|reset)$/.test(input.type));
    const type = shown[0]?.type;
    // These two send nothing when nothing is chosen, yet the form has them.
    if (!values.length && type !== 'checkbox' && type !== 'select-multiple') return undefined;
    return {
      values,
      isUnreadable: shown.some(({ validity }) => validity.badInput),
      control: type === undefined ? undefined : (CONTROLS[type] ?? 'line'),
      isChecked: type === 'checkbox' && shown.length === 1 ? (shown[0] as HTMLInputElement).checked : undefined,
    };
  };
}
