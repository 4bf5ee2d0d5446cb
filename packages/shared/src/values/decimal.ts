const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;

/** Values that `numeric` and floating-point columns hold but JSON numbers cannot, in PostgreSQL's order. */
const SPECIAL_RANKS = new Map<unknown, number>([
  ['-Infinity', -1],
  ['Infinity', 1],
  ['NaN', 2],
]);

/** Where `value` sorts against finite numbers, which have rank 0. */
export function specialRank(value: unknown): number {
  return SPECIAL_RANKS.get(value) ?? 0;
}

/** A decimal in plain notation with its scale kept, as PostgreSQL prints it; `undefined` if it is not a number. */
export function parseDecimal(text: string): string | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  let digits = whole + fraction;
  if (!digits) return undefined;
  const scale = fraction.length - Number(exponent);
  if (scale < 0) digits += '0'.repeat(-scale);
  return format(sign === '-', digits, Math.max(scale, 0));
}

/** Compares two canonical decimals exactly. */
export function compareDecimals(a: string, b: string): number {
  // Conversion to a double keeps order, so only a tie needs the digits.
  const difference = Number(a) - Number(b);
  if (difference) return difference;
  if (specialRank(a) || specialRank(b)) return specialRank(a) - specialRank(b);
  const [x, y] = align(a, b);
  return (x < y ? -1 : x > y ? 1 : 0) * (a[0] === '-' ? -1 : 1);
}

/** The exact sum, at the larger of the two scales. It avoids `BigInt`, which older WebViews lack. */
export function addDecimals(a: string, b: string): string {
  if (specialRank(a) || specialRank(b)) return String(Number(a) + Number(b));
  const [x, y, scale] = align(a, b);
  const [large, small, leader] = x < y ? [y, x, b] : [x, y, a];
  const direction = (a[0] === '-') === (b[0] === '-') ? 1 : -1;
  let digits = '';
  let carry = 0;
  for (let i = large.length - 1; i >= 0; i--) {
    const sum = Number(large[i]) + direction * Number(small[i]) + carry;
    carry = Math.floor(sum / 10);
    digits = String(sum - carry * 10) + digits;
  }
  return format(leader[0] === '-', String(carry) + digits, scale);
}

/** The decimal without trailing zeros, so that equal numbers are equal strings. */
export function trimDecimal(text: string): string {
  if (!text.includes('.')) return text;
  let end = text.length;
  while (text[end - 1] === '0') end--;
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end);
}

function align(a: string, b: string): [string, string, number] {
  const [aWhole = '', aFraction = ''] = a.replace('-', '').split('.');
  const [bWhole = '', bFraction = ''] = b.replace('-', '').split('.');
  const width = Math.max(aWhole.length, bWhole.length);
  const scale = Math.max(aFraction.length, bFraction.length);
  return [
    aWhole.padStart(width, '0') + aFraction.padEnd(scale, '0'),
    bWhole.padStart(width, '0') + bFraction.padEnd(scale, '0'),
    scale,
  ];
}

function format(negative: boolean, digits: string, scale: number): string {
  const significant = digits.replace(/^0+/, '');
  const padded = significant.padStart(scale + 1, '0');
  const point = padded.length - scale;
  return (negative && significant ? '-' : '') + padded.slice(0, point) + (scale ? '.' + padded.slice(point) : '');
}
