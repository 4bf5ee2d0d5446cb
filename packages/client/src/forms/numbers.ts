import { parseDecimal, specialRank, trimDecimal, ValueFault } from '@landfall/shared';
import { toAscii, type Conventions } from './locale';

/** What is known of a number's input. */
export interface NumberInput {
  readonly conventions?: Conventions;
  /** `number` always sends a decimal dot, and `text` what was typed. Without it, the input may be either. */
  readonly control?: string;
  readonly isWhole: boolean;
}

/** A decimal that reads as a thousand times more where a dot separates thousands. */
const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** The canonical decimal that `typed` stands for. Throws a `ValueFault` unless it has exactly one reading. */
export function readNumber(typed: string, input: NumberInput): string {
  const { conventions, isWhole } = input;
  const text = toAscii(typed);
  if (!isWhole && specialRank(text)) return text;
  const [value, other] = new Set(readingsOf(text, input).filter((reading) => reading !== undefined));
  if (value === undefined) {
    const example = isWhole
      ? 'a whole number such as 1234'
      : `a number such as 1234${conventions?.decimalMark ?? '.'}5`;
    throw new ValueFault(`expected ${example}`);
  }
  if (other !== undefined) {
    const [mark, name] = text.includes(',') ? [',', 'comma'] : ['.', 'dot'];
    const decimals = isWhole ? '' : ` or ${text.replace(mark, conventions?.decimalMark ?? '.')}`;
    throw new ValueFault(
      `${text} is ambiguous, since the ${name} may mark thousands or decimals; write ${text.replace(mark, '')}${decimals}`,
    );
  }
  if (!isWhole) return value;
  if (trimDecimal(value).includes('.')) throw new ValueFault('expected a whole number, but this has decimals');
  return trimDecimal(value);
}

/** A number's text as its input takes it, and as {@link readNumber} reads it back. */
export function writeNumber(text: string, { conventions, control }: Omit<NumberInput, 'isWhole'>): string {
  if (conventions?.decimalMark !== ',') return text;
  if (control === 'text') return text.replace('.', ',');
  // Thousands never start with a zero, and a leading one leaves the value and its scale as they are.
  return conventions.groupsWithMark && LIKE_THOUSANDS.test(text) ? text.replace(/\d/, '0$&') : text;
}

function readingsOf(text: string, { conventions, control, isWhole }: NumberInput): (string | undefined)[] {
  // The Arabic decimal mark has no other meaning.
  if (text.includes('\u066b')) return text.includes('.') ? [] : [read(text.replace('\u066b', '.'), '.', true)];
  const plain = read(text, '.', false);
  if (control === 'number') return [plain];
  if (!conventions) return plain && !isWhole ? [plain] : [read(text, '.', true), read(text, ',', true)];
  const local = read(text, conventions.decimalMark, conventions.groupsWithMark);
  return local && (control === 'text' || isWhole) ? [local] : [local, plain];
}

/** The number under one convention. Thousands come in threes, or in India's twos before the last three. */
function read(text: string, decimalMark: '.' | ',', groupsWithMark: boolean): string | undefined {
  const [, sign, digits = '', exponent = ''] = /^([+-]?)(.*?)(e[+-]?\d+)?$/i.exec(text)!;
  const [whole = '', fraction = '', extra] = digits.split(decimalMark);
  const separator = /\D/.exec(whole)?.[0];
  if (extra !== undefined || /\D/.test(fraction)) return undefined;
  if (separator) {
    const separators = ` '\u2019\u066c${groupsWithMark ? '.,' : ''}`;
    const groups = whole.split(separator).join('_');
    const isGrouped = /^[1-9](\d{0,2}(_\d{3})+|\d?(_\d\d)+_\d{3})$/.test(groups) && !whole.includes('_');
    if (!separators.includes(separator) || !isGrouped) return undefined;
  }
  return parseDecimal(`${sign}${whole.replace(/\D/g, '')}.${fraction}${exponent}`);
}
