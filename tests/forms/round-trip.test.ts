import fc from 'fast-check';
import { fromForm, toForm } from 'landfall/forms';
import { expect, test } from 'vitest';
import { schema } from './things';

const locale = fc.constantFrom(
  'en-US',
  'de-DE',
  'de-CH',
  'fr-FR',
  'sv-SE',
  'es-ES',
  'hi-IN',
  'ar-EG',
  'fa-IR',
  'bn-BD',
);
const timeZone = fc.constantFrom('UTC', 'Europe/Oslo', 'America/St_Johns', 'Australia/Lord_Howe', 'Pacific/Apia');
const options = fc.record(
  { locale, timeZone, textInputs: fc.subarray(['price', 'weight', 'marks'] as const) },
  { requiredKeys: ['timeZone'] },
);
const digits = fc.stringMatching(/^\d{1,4}$/);
const decimal = fc.tuple(fc.integer({ min: -2000, max: 2000 }), digits).map((parts) => parts.join('.'));
const date = fc.date({ min: new Date('0001-01-02'), max: new Date('+020000-01-01'), noInvalidDate: true });
const nearChange = fc
  .tuple(fc.constantFrom('2026-10-25T01:00Z', '2026-04-04T15:00Z', '2011-12-30T10:00Z'), fc.nat(7_200_000))
  .map(([change, ms]) => new Date(Date.parse(change) - 3_600_000 + ms));
const instant = (micros: string) => fc.oneof(date, nearChange).map((at) => at.toISOString().replace('Z', `${micros}Z`));

/** Values that inputs can show whole. */
const plain = {
  id: fc.uuid(),
  name: fc.string({ unit: 'grapheme' }),
  size: fc.constantFrom(null, 'Small', 'm', 'M'),
  count: fc.maxSafeInteger(),
  weight: fc.option(
    fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), decimal.map(Number)).map((n) => n + 0),
  ),
  price: fc.option(decimal),
  serial: fc.option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String)),
  isDone: fc.boolean(),
  isChecked: fc.option(fc.boolean()),
  day: fc.option(date.map((at) => at.toISOString().slice(0, -14))),
  meta: fc.option(
    fc.oneof(fc.string(), fc.array(fc.integer()), fc.record({ a: fc.string() }, { noNullPrototype: true })),
  ),
  tags: fc.array(fc.constantFrom('a', 'b', 'c')),
  marks: fc.option(fc.array(decimal, { minLength: 1 })),
  photo: fc.option(fc.uint8Array({ minLength: 1 }).map((bytes) => Buffer.from(bytes).toString('base64'))),
};

test('a row comes back from its strings', () => {
  fc.assert(
    fc.property(fc.record(plain), options, (row, given) => {
      expect(fromForm(schema, 'things', toForm(schema, 'things', row, given), given)).toEqual(row);
    }),
    { numRuns: 300 },
  );
});

test('an instant comes back from one side of a repeated hour, and is refused rather than moved', () => {
  fc.assert(
    fc.property(instant('000'), options, (due, given) => {
      const strings = toForm(schema, 'things', { due }, given);
      const read = (repeatedHour?: 'earlier' | 'later') =>
        fromForm(schema, 'things', strings, { ...given, repeatedHour }).due;
      expect([read('earlier'), read('later')]).toContain(due);
      if (read('earlier') === read('later')) expect(read()).toBe(due);
      else expect(read).toThrow('occurs twice');
    }),
    { numRuns: 300 },
  );
});

test('with its base, a row comes back even where inputs cannot show it', () => {
  const lossy = fc.record({
    ...plain,
    note: fc.constantFrom(null, '', 'a\r\nb\rc\n'),
    price: fc.constantFrom('NaN', '-Infinity', '1.500'),
    day: fc.constantFrom('infinity', '-000043-03-15'),
    due: fc.oneof(instant('789'), fc.constantFrom('infinity', '-000043-03-15T12:00:00.000000Z')),
    marks: fc.constantFrom(null, []),
  });
  fc.assert(
    fc.property(lossy, options, (base, given) => {
      expect(fromForm(schema, 'things', toForm(schema, 'things', base, given), { ...given, base })).toEqual(base);
    }),
  );
});

test("a number is read as its locale's own formatter writes it", () => {
  fc.assert(
    fc.property(fc.integer(), locale, (thousandths, name) => {
      const weight = thousandths / 1000;
      const form = { weight: new Intl.NumberFormat(name).format(weight) };
      expect(fromForm(schema, 'things', form, { locale: name, textInputs: ['weight'] })).toEqual({ weight });
    }),
    { numRuns: 500 },
  );
});
