import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addDecimals, compareDecimals, parseDecimal, trimDecimal } from './decimal';

const SCALE = 12;
const decimal = fc
  .tuple(fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), fc.integer({ min: 0, max: SCALE }))
  .map(([units, scale]) => ({
    text: parseDecimal(`${units}e-${scale}`)!,
    exact: units * 10n ** BigInt(SCALE - scale),
  }));
const fromExact = (exact: bigint) => trimDecimal(parseDecimal(`${exact}e-${SCALE}`)!);

test.each([
  ['+007.50', '7.50'],
  ['-0.00', '0.00'],
  ['.5', '0.5'],
  ['5.', '5'],
  ['1.5e3', '1500'],
  ['15E-3', '0.015'],
  ['', undefined],
  ['.', undefined],
  ['1,5', undefined],
  [' 1', undefined],
])('reads %j as %j', (text, expected) => {
  expect(parseDecimal(text)).toBe(expected);
});

test('adds as integers do', () => {
  fc.assert(
    fc.property(
      decimal,
      decimal,
      (a, b) => void expect(trimDecimal(addDecimals(a.text, b.text))).toBe(fromExact(a.exact + b.exact)),
    ),
  );
  expect(addDecimals('0.10', '0.2')).toBe('0.30');
  expect(addDecimals('-1.5', '1.5')).toBe('0.0');
});

test('compares numbers that a double cannot tell apart', () => {
  fc.assert(
    fc.property(decimal, fc.bigInt({ min: -2n, max: 2n }), ({ text, exact }, step) => {
      expect(Math.sign(compareDecimals(fromExact(exact + step), text)) + 0).toBe(Math.sign(Number(step)));
    }),
  );
});

test('orders the special values as PostgreSQL does', () => {
  const huge = '9'.repeat(400);
  const ordered = ['-Infinity', `-${huge}`, '0', huge, 'Infinity', 'NaN'];
  expect([...ordered].reverse().sort(compareDecimals)).toEqual(ordered);
});
