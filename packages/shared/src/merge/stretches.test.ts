import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeStretches } from './stretches';
import { mergeWords } from './words';

test.each([
  ['a b c', 'x a b c', 'a b c y', 'x a b c y'],
  ['a b c', 'a b', 'A b c', 'A b'],
  ['one two', 'One two', 'onE two', undefined],
  ['a b c', 'x b y', 'a B c', undefined],
])('%j, edited to %j and to %j, previews as %j', (base, mine, theirs, merged) => {
  expect([mergeStretches(base, mine, theirs), mergeStretches(base, theirs, mine)]).toEqual([merged, merged]);
});

test('it shows what the server will store, where both merge', () => {
  const words = Array.from({ length: 12 }, (_, i) => `w${i}😀`);
  const edit = (mark: string) =>
    fc.tuple(fc.nat(12), fc.nat(2), fc.nat(2)).map(([at, removed, added]) => {
      const edited = [...words];
      edited.splice(at, removed, ...Array.from({ length: added }, (_, i) => `${mark}${i}😁`));
      return edited.join(' ');
    });
  let compared = 0;
  fc.assert(
    fc.property(edit('m'), edit('t'), (...sides) => {
      const [shown, stored] = [mergeStretches, mergeWords].map((merge) => merge(words.join(' '), ...sides));
      if (shown === undefined || stored === undefined) return;
      compared++;
      expect(shown).toBe(stored);
    }),
    { numRuns: 1000 },
  );
  expect(compared).toBeGreaterThan(300);
});
