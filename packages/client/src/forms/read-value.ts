import { DEFAULT_LIMITS, parseValue, ValueFault, type FieldSpec, type Json } from '@landfall/shared';
import { readDate, readTimestamp } from './dates';
import type { Control } from './entries';
import { toAscii } from './locale';
import { readNumber } from './numbers';
import type { Format } from './options';

/** The client that gets the value applies the app's own limits. This one only keeps the stack from overflowing. */
const CONTEXT = { limits: { ...DEFAULT_LIMITS, jsonDepth: 500 } };

/** The canonical value of one input's text, which is not empty. Throws a `ValueFault`. */
export function readValue(spec: FieldSpec, text: string, control: Control | undefined, format: Format): Json {
  return parseValue(spec, interpret(spec, text, control, format), CONTEXT);
}

/** What a checkbox, or a choice of yes and no, has sent. Throws a `ValueFault`. */
export function readBoolean(text: string): boolean {
  const [word, yes] = /^(?:(true|on|yes|1)|false|off|no|0)$/i.exec(toAscii(text)) ?? [];
  if (!word) throw new ValueFault('expected true or false, on or off, yes or no, or 1 or 0');
  return yes !== undefined;
}

/** Text with the line breaks that a textarea shows. A submitted form has CRLF in their place. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

function interpret(spec: FieldSpec, text: string, control: Control | undefined, format: Format): unknown {
  const { kind } = spec;
  const { conventions } = format;
  switch (kind) {
    case 'text':
      return withLineFeeds(text);
    case 'enum':
      return readEnum(spec.values!, text);
    case 'boolean':
      return readBoolean(text);
    case 'integer':
    case 'float':
    case 'bigint':
    case 'decimal': {
      const isTyped = control === 'line' || control === 'textarea';
      const isWhole = kind === 'integer' || kind === 'bigint';
      const value = readNumber(text, { conventions, isWhole, control: isTyped ? 'text' : control && 'number' });
      if (kind === 'bigint' || kind === 'decimal' || !/\d/.test(value)) return value;
      if (!(isWhole ? Number.isSafeInteger : Number.isFinite)(Number(value)))
        throw new ValueFault('this number is too large');
      return Number(value);
    }
    case 'date':
      return readDate(text, conventions);
    case 'timestamp':
      return readTimestamp(text, format);
    case 'json':
      return readJson(text);
    case 'bytes':
      return text.replace(/\s/g, '');
    default:
      return text.trim();
  }
}

function readEnum(values: readonly string[], text: string): string {
  const exact = [text, text.trim()].find((each) => values.includes(each));
  if (exact !== undefined) return exact;
  const fold = (each: string): string => each.trim().toUpperCase().toLowerCase().normalize();
  const matches = values.filter((value) => fold(value) === fold(text));
  if (matches.length > 1) throw new ValueFault(`this is ambiguous; write ${matches.join(' or ')}, in that case`);
  if (!matches.length) throw new ValueFault(`expected one of ${values.join(', ')}`);
  return matches[0]!;
}

function readJson(text: string): unknown {
  const bare = text.replace(/"(\\.|[^"\\])*"/g, '');
  if (bare.match(/[\d.]+/g)?.some((digits) => /^\d+$/.test(digits) && !Number.isSafeInteger(+digits)))
    throw new ValueFault('a whole number beyond 2^53 would be rounded; put it in quotes');
  try {
    return JSON.parse(text.trim());
  } catch (error) {
    // The engine's message may quote the text, so only the place is taken from it.
    const place = /(position|line \d+ column) \d+/.exec((error as Error).message);
    throw new ValueFault(`expected JSON, such as {"size": 2}${place ? `, but it breaks off at ${place[0]}` : ''}`);
  }
}
