import { specialRank, ValueFault, type FieldModel, type FieldSpec, type Json } from '@landfall/shared';
import { readClock } from './dates';
import type { Control } from './entries';
import type { Format } from './options';
import { withLineFeeds } from './read-value';
import { writeField } from './to-form';

/**
 * Whether inputs that were filled with `value` would send these texts if nobody touched them. Inputs lose what they
 * cannot show: microseconds, which of two equal clock times was meant, a kind of line break, or the order of choices.
 */
export function isUntouched(
  field: FieldModel,
  value: Json,
  texts: readonly string[],
  control: Control | undefined,
  format: Format,
): boolean {
  const spec = field.element ?? field;
  if (field.kind === 'boolean' && control === 'checkbox') return texts[0] === String(value === true);
  const shown = writeField(field, value, format).filter(Boolean);
  const isTyped = control === 'line' || control === 'textarea';
  if (!texts.length && !isTyped && shown.every((text) => isBlanked(spec, text))) return true;
  const [expected, sent] = [shown, texts].map((list) => {
    const items = list.map((text) => comparable(spec, text, control, format)).filter(Boolean);
    return JSON.stringify(control === 'choice' || control === 'checkbox' ? [...new Set(items)].sort() : items);
  });
  return expected === sent;
}

/** Whether a number or date input stays empty when it is given this text. */
function isBlanked({ kind }: FieldSpec, text: string): boolean {
  if (kind === 'date' || kind === 'timestamp') return /^(-|0000|infinity)/.test(text);
  return (kind === 'float' || kind === 'decimal') && specialRank(text) !== 0;
}

function comparable({ kind }: FieldSpec, text: string, control: Control | undefined, format: Format): string {
  if (kind === 'text') return control === 'line' ? text.replace(/[\r\n]/g, '') : withLineFeeds(text);
  if (kind !== 'timestamp') return text;
  try {
    // Browsers differ in the zeros that they write after the minutes.
    return JSON.stringify(readClock(text, format.conventions));
  } catch (error) {
    if (error instanceof ValueFault) return text;
    throw error;
  }
}
