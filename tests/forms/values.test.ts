import { fromForm, toForm } from 'landfall/forms';
import { describe, expect, it } from 'vitest';
import { schema } from './things';

const OSLO = { timeZone: 'Europe/Oslo' };
const read = (form: any, options: any = {}): any => fromForm(schema, 'things', form, { ...OSLO, ...options });
function faultsOf(form: any, options?: any) {
  try {
    return { gave: read(form, options) };
  } catch (error: any) {
    expect(error.code).toBe('invalid');
    return error.fields;
  }
}

describe('what a person types', () => {
  it.each<[string, string, string | undefined, unknown]>([
    ['price', ' 19.90\u00a0', undefined, '19.90'],
    ['price', '1.500', undefined, '1.500'],
    ['price', '1,50', 'de-DE', '1.50'],
    ['price', '1.50', 'de-DE', '1.50'],
    ['price', '0.500', 'de-DE', '0.500'],
    ['price', '1,500', 'de-DE', '1.500'],
    ['price', '1,500', 'en-US', '1500'],
    ['price', '1.234,5', 'de-DE', '1234.5'],
    ['price', '1 234,5', 'fr-FR', '1234.5'],
    ['price', '\u22121\u202f234,5', 'sv-SE', '-1234.5'],
    ['price', '1’234.50', 'de-CH', '1234.50'],
    ['price', '12,34,567.5', 'en-IN', '1234567.5'],
    ['price', '1,234.50', undefined, '1234.50'],
    ['price', '\u061c-١٬٢٣٤٫٥', 'ar-EG', '-1234.5'],
    ['price', '۱۲٫۵۰۰', undefined, '12.500'],
    ['weight', '１２．５', 'ja-JP', 12.5],
    ['weight', '1e3', 'de-DE', 1000],
    ['count', '४२', undefined, 42],
    ['count', '𝟜𝟚', undefined, 42],
    ['count', '1.500', 'de-DE', 1500],
    ['count', '12.0', undefined, 12],
    ['serial', '9 007 199 254 740 993', undefined, '9007199254740993'],
    ['size', ' sMALL ', undefined, 'Small'],
    ['size', 'M ', undefined, 'M'],
    ['isDone', ' Yes', undefined, true],
    ['id', ' 0190AAAA-0000-7000-8000-000000000000 ', undefined, '0190aaaa-0000-7000-8000-000000000000'],
    ['name', ' a\r\nb ', undefined, ' a\nb '],
    ['day', '03/04/2026', 'en-US', '2026-03-04'],
    ['day', '03/04/2026', 'en-GB', '2026-04-03'],
    ['day', '3. 4. 2026', 'cs-CZ', '2026-04-03'],
    ['day', '25/12/2026', undefined, '2026-12-25'],
    ['day', '4/4/2026', undefined, '2026-04-04'],
    ['day', '2026年3月4日', 'ja-JP', '2026-03-04'],
    ['day', '٢٠٢٦-٠٣-٠٤', 'fa-IR', '2026-03-04'],
    ['day', '12026-03-04', undefined, '+012026-03-04'],
    ['due', '2026-07-01T14:30', undefined, '2026-07-01T12:30:00.000000Z'],
    ['due', '7/1/2026, 12:05\u202fAM', 'en-US', '2026-06-30T22:05:00.000000Z'],
    ['due', '1.7.2026 14:30:05,123456', 'de-DE', '2026-07-01T12:30:05.123456Z'],
    ['due', '2026-10-25 02:30+01:00', undefined, '2026-10-25T01:30:00.000000Z'],
    ['meta', ' {"a": [1]}\r\n', undefined, { a: [1] }],
    ['photo', 'AQID\r\nBA==', undefined, 'AQIDBA=='],
  ])('%s: %j under %s', (name, text, locale, value) => {
    expect(read({ [name]: text }, { locale })).toEqual({ [name]: value });
  });

  it.each<[string, string, string | undefined, string]>([
    ['price', '1,500', undefined, 'ambiguous, since the comma may mark thousands or decimals; write 1500 or 1.500'],
    ['price', '1.500', 'de-DE', 'ambiguous, since the dot may mark thousands or decimals; write 1500 or 1,500'],
    ['count', '1.000', undefined, 'ambiguous'],
    ['price', '1,50', 'en-US', 'expected a number such as 1234.5'],
    ['price', '1,234.5', 'de-DE', 'expected a number such as 1234,5'],
    ['price', '12 34', undefined, 'expected a number'],
    ['price', '2²', undefined, 'expected a number'],
    ['price', '0x10', undefined, 'expected a number'],
    ['price', '-', undefined, 'expected a number'],
    ['count', '1,5', 'de-DE', 'has decimals'],
    ['count', '9007199254740993', undefined, 'too large'],
    ['weight', '1e999', undefined, 'too large'],
    ['count', ' ', undefined, 'a value is required'],
    ['size', 'huge', undefined, 'one of Small, large, m, M'],
    ['isDone', 'maybe', undefined, 'true or false'],
    ['day', '03/04/2026', undefined, 'the day or the month may come first; write 2026-03-04 or 2026-04-03'],
    ['day', '03/04/2026', 'en', 'ambiguous'],
    ['day', '03/04/2026', 'sv-SE', 'ambiguous'],
    ['day', '25/12/2026', 'en-US', 'no such day'],
    ['day', '3/4/26', 'en-US', 'four digits'],
    ['day', '4/3/2569', 'th-TH', 'another calendar'],
    ['day', '2026-02-30', undefined, 'no such day'],
    ['due', '2026-03-04', undefined, 'a day and a time'],
    ['due', '2026-03-04 13:00 pm', undefined, 'no such time'],
    ['due', '2026-03-29T02:30', undefined, '02:30 does not exist on that day in Europe/Oslo'],
    ['due', '2026-10-25T02:30', undefined, 'occurs twice on that day in Europe/Oslo'],
    ['meta', '{a: 1}', undefined, 'expected JSON'],
    ['meta', '{"a": 12345678901234567890}', undefined, 'would be rounded'],
    ['name', 'a\0', undefined, 'NUL'],
  ])('%s: %j under %s is refused', (name, text, locale, message) => {
    expect(faultsOf({ [name]: text }, { locale })).toEqual({ [name]: expect.stringContaining(message) });
  });

  it('is read as the locale does in a text input, and on the chosen side of a repeated hour', () => {
    expect(read({ price: '1.500' }, { locale: 'de-DE', textInputs: ['price'] })).toEqual({ price: '1500' });
    const due = '2026-10-25T02:30';
    expect(read({ due }, { repeatedHour: 'earlier' }).due).toBe('2026-10-25T00:30:00.000000Z');
    expect(read({ due }, { repeatedHour: 'later' }).due).toBe('2026-10-25T01:30:00.000000Z');
  });
});

describe('a form', () => {
  it('gives only its own fields, and ignores its other inputs', () => {
    expect(read(new URLSearchParams('csrf=x&name=Lamp&save=Save&constructor=1&tags[]=a'))).toEqual({
      name: 'Lamp',
      tags: ['a'],
    });
  });

  it('gives null, an empty value or the default for an empty input, and leaves what is supplied', () => {
    const form = { id: '', name: '', note: '', price: ' ', stock: '', isDone: '', tags: '', createdAt: '' };
    expect(read(form)).toEqual({ name: '', note: null, price: null, stock: 7, isDone: false, tags: [] });
  });

  it('reads a checkbox or a multiple select beside its hidden input', () => {
    expect(read(new URLSearchParams('isDone=false&tags='))).toEqual({ isDone: false, tags: [] });
    expect(read(new URLSearchParams('isDone=false&isDone=on&tags=&tags=b'))).toEqual({ isDone: true, tags: ['b'] });
  });

  it('names every bad field at once', () => {
    const form = new FormData();
    for (const [name, value] of new URLSearchParams('count=x&size=m&size=M&note=fine')) form.append(name, value);
    form.append('photo', new Blob(['x']));
    expect(faultsOf(form, { create: true })).toEqual({
      name: 'a value is required',
      size: 'the form has 2 values, but the field takes one',
      count: 'expected a whole number such as 1234',
      photo: 'expected a string, but found an instance of File',
    });
  });

  it('does not erase a field that a rule hides, but clears one that the person has emptied', () => {
    expect(read({ secret: '' }, { base: {} })).toEqual({});
    expect(read({ secret: '', note: '' }, { base: { secret: 'x', note: 'y' } })).toEqual({ secret: null, note: null });
  });

  it('refuses bad arguments', () => {
    expect(() => read(null)).toThrow('but got null');
    expect(() => read({}, { timezone: 'UTC' })).toThrow('no option "timezone"');
    expect(() => read({}, { timeZone: 'Mars/Base' })).toThrow('no time zone "Mars/Base"');
    for (const locale of ['de_DE', 'xx']) expect(() => read({}, { locale })).toThrow(`no locale "${locale}"`);
    expect(() => toForm(schema, 'things', null as any)).toThrow('takes a row of things, but got null');
    expect(() => toForm(schema, 'things', { count: 'x' } as any)).toThrow('things.count: expected a whole number');
  });

  it('is filled with what number inputs take, unless they are text inputs', () => {
    const row = { price: '1.50', weight: 1.234, note: null, isDone: false, due: '2026-07-01T12:30:00.000000Z', x: 1 };
    const strings = { price: '1.50', weight: '01.234', note: '', isDone: 'false', due: '2026-07-01T14:30' };
    expect(toForm(schema, 'things', row, { ...OSLO, locale: 'de-DE' })).toEqual(strings);
    expect(toForm(schema, 'things', row, { locale: 'de-DE', textInputs: ['price'] }).price).toBe('1,50');
  });
});
