import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Json } from '../values/json';
import { mergeValues } from './merge-values';

const merge = (base: Json, mine: Json, theirs: Json): Json | undefined =>
  mergeValues({ kind: 'json', merge: 'keys' }, base, mine, theirs);

test('a field without the option never merges', () => {
  expect(mergeValues({ kind: 'text' }, 'a b', 'A b', 'a B')).toBeUndefined();
  expect(mergeValues({ kind: 'json' }, {}, { a: 1 }, {})).toBeUndefined();
});

describe('keys', () => {
  test.each<[string, Json, Json, Json, Json | undefined]>([
    ['deep edits', { a: { x: 1, y: 1 } }, { a: { x: 2, y: 1 } }, { a: { y: 3, x: 1 } }, { a: { x: 2, y: 3 } }],
    ['an added and a removed key', { a: 1 }, {}, { a: 1, b: null }, { b: null }],
    ['one key removed twice', { a: 1, b: 1 }, { b: 2 }, { b: 1 }, { b: 2 }],
    ['one object added twice', {}, { a: { x: 1 } }, { a: { y: 1 } }, { a: { x: 1, y: 1 } }],
    ['a null base', null, { a: 1 }, { b: 1 }, { a: 1, b: 1 }],
    ['a value cleared by one side', { a: 1 }, null, { a: 1 }, null],
    ['a value cleared and edited', { a: 1 }, null, { a: 2 }, undefined],
    ['a key removed and edited', { a: { x: 1 } }, {}, { a: { x: 1, y: 1 } }, undefined],
    ['a key removed and set to null', { a: 1 }, {}, { a: null }, undefined],
    ['two edits to an array', { a: [1, 2] }, { a: [0, 2] }, { a: [1, 3] }, undefined],
    ['two edits to a string', { a: 'a b' }, { a: 'A b' }, { a: 'a B' }, undefined],
  ])('%s', (_, base, mine, theirs, expected) => {
    expect(merge(base, mine, theirs)).toEqual(expected);
    expect(merge(base, theirs, mine)).toEqual(expected);
  });

  test('names of the prototype are ordinary keys', () => {
    const merged = merge({}, JSON.parse('{"__proto__":{"a":1},"constructor":1}'), JSON.parse('{"__proto__":{"b":2}}'));
    expect(JSON.stringify(merged)).toBe('{"__proto__":{"b":2,"a":1},"constructor":1}');
  });

  test('edits to different leaves all apply', () => {
    const leaf = fc.option(fc.oneof(fc.integer(), fc.array(fc.integer())), { nil: undefined, freq: 3 });
    const edit = fc.record({ before: leaf, after: leaf, by: fc.constantFrom('mine', 'theirs', 'mine theirs', '') });
    fc.assert(
      fc.property(fc.array(edit, { minLength: 4, maxLength: 4 }), (edits) => {
        const version = (side: RegExp): Json => {
          const [a, b, c, d] = edits.map(({ before, after, by }) => (side.test(by) ? after : before));
          return JSON.parse(JSON.stringify({ a, deep: { b, c, deeper: { d } } }));
        };
        expect(merge(version(/nobody/), version(/mine/), version(/theirs/))).toEqual(version(/./));
      }),
    );
  });
});
