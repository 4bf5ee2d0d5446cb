import { collectionNamed, DEFAULT_LIMITS, modelOf, parseOperation, parseQuery } from '@landfall/shared';
import { expect, test } from 'vitest';
import { compileSamples } from '../docs/compile';
import { schema } from '../forms/things';

const context = { limits: DEFAULT_LIMITS };
const things = collectionNamed(modelOf(schema), 'things');
const key = '0190aaaa-0000-7000-8000-000000000000';
const update = (data: unknown) => () => parseOperation(things, { type: 'update', key, data }, context);
const query = (options: unknown) => () => parseQuery(things, options, context);

class Draft {}

test.each<[() => unknown, string]>([
  [update({ day: '' }), 'things.day: expected a real day as YYYY-MM-DD, but found an empty string'],
  [update({ size: 'large ' }), 'but found a string with spaces around it'],
  [update({ count: '12' }), 'but found a string of length 2'],
  [update({ due: new Date(NaN) }), 'but found an invalid Date'],
  [update({ name: false }), 'but found false'],
  [update(new Draft()), 'must be a plain object, but is an instance of Draft'],
  [update(Object.create({})), 'but is an instance of a class'],
  [update({ meta: { log: [1, { at: new Date() }] } }), 'expected JSON, but found a Date (at ["log"][1]["at"])'],
  [update({ meta: { seen: new Set() } }), 'but found an instance of Set (at ["seen"])'],
  [update({ meta: ['', 'a\0'] }), 'a NUL character; remove it (at [1])'],
  [update({ tags: ['a', null] }), 'things.tags: expected one of a, b, c, but found null (at [1])'],
  [query({ where: new Draft() }), 'must be a plain object, but is an instance of Draft'],
  [query({ where: { name: undefined } }), 'write ...(value !== undefined && { name: value }), or use null'],
  [query({ where: { count: { in: new Set() } } }), 'in takes an array, but found an instance of Set'],
  [query({ where: { OR: {} } }), 'expected an array of filters, but found an object'],
  [query({ limit: '' }), 'but is an empty string'],
  [() => collectionNamed(modelOf(schema), undefined), 'has no collection undefined.'],
])('a message says what was found, and where (%#)', (act, message) => expect(act).toThrow(message));

test('the compiler names what is misspelt in an include', { timeout: 240_000 }, () => {
  const page = [
    '```ts',
    "import type { Client } from 'landfall/client';",
    "import type { shop } from '../../../support/shop';",
    "const products = ({} as Client<typeof shop>).collection('products');",
    'products.query({ include: { stoks: true } });',
    'products.query({ include: { stocks: true, stoks: true } });',
    'products.query({ include: { stocks: { include: { product: true, prodct: true } } } });',
    'products.query({ include: { stocks: { limit: 1, offset: 1 } } });',
    'products.query({ include: { stocks: { where: { quantity: 1, amount: 1 } } } });',
    'products.query({ include: { stocks: { where: { quantity: { gt: 1, over: 1 } } } } });',
    '```',
  ];
  const faults = compileSamples({ page: page.join('\n') });
  expect(faults.join()).not.toContain('never');
  expect(faults).toEqual(
    [
      /has no relation stoks|'stoks' does not exist/,
      /products has no relation stoks/,
      /stocks has no relation prodct/,
      /an include has no option offset/,
      /stocks has no field or relation amount/,
      /there is no operator over/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});
