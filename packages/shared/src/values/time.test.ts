import { expect, test } from 'vitest';
import { compareTimes, parseDate, parseTimestamp } from './time';

test.each([
  ['2024-01-01T00:00Z', '2024-01-01T00:00:00.000000Z'],
  ['2024-01-01 00:00:00,5-0130', '2024-01-01T01:30:00.500000Z'],
  ['2024-01-01T00:00:00.123456789+01', '2023-12-31T23:00:00.123456Z'],
  ['1880-01-01T00:00:00+00:53:28', '1879-12-31T23:06:32.000000Z'],
  ['2024-02-28T23:59:59.000001+00:00', '2024-02-28T23:59:59.000001Z'],
  ['2024-02-29T00:00:00.000001Z', '2024-02-29T00:00:00.000001Z'],
  ['2023-02-29T00:00:00.000000Z', undefined],
  ['2024-01-00T00:00:00.000000Z', undefined],
  ['2024-01-01T00:00:60.000000Z', undefined],
  ['2024-01-01T00:00:00', undefined],
  ['2024-01-01', undefined],
  ['2023-02-29T00:00:00Z', undefined],
  ['2024-01-01T24:00:00Z', undefined],
])('reads the timestamp %j as %j', (text, expected) => {
  expect(parseTimestamp(text)).toBe(expected);
});

test.each([
  '2023-02-29',
  '2024-13-01',
  '2024-00-10',
  '2024-01-00',
  '2024-1-1',
  '01/02/2024',
  '2024-01-01T00:00:00Z',
  '-004713-01-01',
])('refuses the date %j', (text) => {
  expect(parseDate(text)).toBeUndefined();
});

test('orders dates of any era', () => {
  const ordered = [
    '-infinity',
    '-000100-01-01',
    '-000100-02-01',
    '-000043-03-15',
    '0000-01-01',
    '2024-01-01',
    '+012345-01-01',
    'infinity',
  ];
  expect([...ordered].reverse().sort(compareTimes)).toEqual(ordered);
});
