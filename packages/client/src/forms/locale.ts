import { invalid, quote } from '@landfall/shared';

/** How a locale writes numbers and dates. */
export interface Conventions {
  readonly decimalMark: '.' | ',';
  /** Whether the other of dot and comma separates thousands. Spaces and apostrophes always may. */
  readonly groupsWithMark: boolean;
  /** Which comes first in a date that ends with its year. Nothing if the locale does not settle that. */
  readonly firstInDate?: 'day' | 'month';
  readonly isGregorian: boolean;
}

/** Throws `invalid` for a locale that the device does not know, since `Intl` would silently use its own. */
export function conventionsOf(locale: string): Conventions {
  if (!isKnown(locale)) throw invalid(`This device knows no locale ${quote(locale)}. Give one such as 'en-GB'.`);
  const number = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5);
  const mark = (type: string): string => number.find((part) => part.type === type)?.value ?? '';
  const dates = new Intl.DateTimeFormat(locale);
  const first = dates.formatToParts(0).find(({ type }) => type !== 'literal')?.type;
  // English puts the month first in some countries and the day in others.
  const lacksCountry = /^en(-u-.*)?$/i.test(locale);
  return {
    decimalMark: mark('decimal') === ',' ? ',' : '.',
    groupsWithMark: /[.,]/.test(mark('group')),
    firstInDate: !lacksCountry && (first === 'day' || first === 'month') ? first : undefined,
    isGregorian: ['gregory', 'iso8601'].includes(dates.resolvedOptions().calendar),
  };
}

/** Typed text with ASCII digits, signs and spaces, and without surrounding spaces or invisible direction marks. */
export function toAscii(text: string): string {
  return text
    .replace(/[\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[^ -~]/gu, (character) => (isDigit(character) ? digitOf(character) : character))
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Unicode gives each script's digits ten code points in a row, from zero, and some such rows adjoin. */
function digitOf(digit: string): string {
  const code = digit.codePointAt(0)!;
  let zero = code;
  while (isDigit(String.fromCodePoint(zero - 1))) zero--;
  return String((code - zero) % 10);
}

/** Firefox before 78 cannot parse this pattern. There, other scripts' digits are refused and all else works. */
function isDigit(character: string): boolean {
  try {
    return new RegExp('\\p{Nd}', 'u').test(character);
  } catch {
    return false;
  }
}

function isKnown(locale: string): boolean {
  try {
    return typeof locale === 'string' && Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}
