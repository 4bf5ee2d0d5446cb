import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Json } from '../values/json';
import { diff, MAX_STEPS } from './diff';
import { mergeValues } from './merge-values';
import { tokensOf } from './tokens';

/** Merges both ways round, which must agree. */
function merge(base: Json, mine: Json, theirs: Json): string | undefined {
  const field = { kind: 'text', merge: 'words' } as const;
  const merged = mergeValues(field, base, mine, theirs);
  expect(mergeValues(field, base, theirs, mine) === merged).toBe(true);
  return merged as string | undefined;
}

test.each<[string | null, string | null, string | null, string | undefined]>([
  ['a b c', 'A b c', 'a B c', 'A B c'],
  ['a b c', 'b c', 'a c', 'c'],
  ['a b c', 'a c', 'a b', 'a'],
  ['a b c', 'b c', 'a X b c', 'X b c'],
  ['a cat', 'a big cat', 'a dog', 'a big dog'],
  ['a cat', 'a cat sat', 'a dog', 'a dog sat'],
  ['a b c d', 'a X b c D', 'a X b c d', 'a X b c D'],
  ['a b c', 'A B c', 'A b C', 'A B C'],
  ['no no no end', 'no no end', 'no no end!', 'no no end!'],
  ['no no no', 'yes no no', 'no no maybe', 'yes no maybe'],
  ['One. Two. Three.', 'One. Three.', 'One. Two.', 'One.'],
  ['a\r\nb\r\n', 'a\r\nx\r\nb\r\n', 'a\r\nB\r\n', 'a\r\nx\r\nB\r\n'],
  ['- a ok\n- b ok\n- c ok', '- a ok\n- c ok', '- a no\n- b ok\n+ c ok', '- a no\n+ c ok'],
  ['the cat sat', 'see the dog and the cat sat down', 'see a cat sat', undefined],
  ['x the cat sat', 'x or the dog, the cat sat down', 'x a cat sat', 'x or the dog, a cat sat down'],
  ['今天天气很好', '明天天气很好', '今天天气不好', '明天天气不好'],
  ['ฉันกินข้าว', 'เขากินข้าว', 'ฉันกินน้ำ', 'เขากินน้ำ'],
  ['আমি ভাত খাই', 'আমি রুটি খাই', 'আমি ভাত চাই', 'আমি রুটি চাই'],
  ['👍👍', '👍🏽👍', '👍👎', '👍🏽👎'],
  [null, '', 'a', 'a'],
  [null, 'a', 'b', undefined],
  ['a b', null, 'a b c', undefined],
  ['cat', 'cats', 'bat', undefined],
  ['a b c', 'a c', 'a B c', undefined],
  ['a b c d', 'a d', 'a b X c d', undefined],
  ['a b', 'a X b', 'a Y b', undefined],
  ['a ', 'a X ', 'a Y', undefined],
  ['a b', 'A X b', 'a X B', undefined],
  ['a. a. ', 'a. X a. ', 'Y a. X ', undefined],
  ['a b c', 'a X b c', 'a b X c', 'a X b X c'],
  ['a, b', 'a b', 'a,b', undefined],
  ['I ran. You ran. End', 'I ran. End', 'I ran. You hid. End', undefined],
  ['- a ok\n- b ok\n', '- a ok\n', '- a ok\n- b no\n', undefined],
  ['at 10:30', 'at 11:30', 'at 10:45', undefined],
  ['e', 'e\u0301', 'a', undefined],
  ['👩‍💻', '👨‍💻', '👩‍🚀', undefined],
  ['🇩🇪', '🇧🇪', '🇩🇰', undefined],
])('%j with %j and %j gives %j', (base, mine, theirs, expected) => {
  expect(merge(base, mine, theirs)).toBe(expected);
});

test('a long paste and an edit close to it leave the words between them free', () => {
  const paste = 'and so on '.repeat(500);
  expect(merge('a b c d e f', `A b c d e f ${paste}`, 'a b c D e f')).toBe(`A b c D e f ${paste}`);
  expect(merge(`a b c d e f ${paste}`, 'A b c d e f', `a b c D e f ${paste}`)).toBe('A b c D e f');
});

describe('for any text', () => {
  const runs = { numRuns: 2000 };
  const common = fc.constantFrom('a', 'b', 'the', 'cat');

  test('changes to different words all apply', () => {
    const words = fc.array(fc.constantFrom('', 'mine', 'theirs', 'mine theirs'), { maxLength: 30 });
    fc.assert(
      fc.property(words, (editors) => {
        const version = (side: RegExp): string =>
          editors.map((by, i) => (side.test(by) ? `new${i}` : `old${i}`)).join(' ');
        expect(merge(version(/nobody/), version(/mine/), version(/theirs/))).toBe(version(/./));
      }),
      runs,
    );
  });

  test('no inserted word is lost or doubled, though both sides insert it', () => {
    const by = fc.constantFrom('', '', '', '', '', '', '', 'mine', 'theirs', 'mine theirs');
    const slot = fc.record({ word: common, gap: fc.constantFrom(' ', ' ', '\n', '. '), insertedBy: by, deletedBy: by });
    let merges = 0;
    fc.assert(
      fc.property(fc.array(slot, { maxLength: 12 }), (slots) => {
        const version = (side: RegExp): string =>
          slots
            .map(
              ({ word, gap, insertedBy, deletedBy }, i) =>
                (side.test(insertedBy) ? `new${i} ` : '') + (side.test(deletedBy) ? '' : word + gap),
            )
            .join('');
        const merged = merge(version(/nobody/), version(/mine/), version(/theirs/));
        if (merged === undefined) return;
        merges++;
        const inserted = (text: string): string[] => (text.match(/\w*new\w*/g) ?? []).sort();
        expect(inserted(merged)).toEqual(inserted(version(/./)));
      }),
      runs,
    );
    expect(merges).toBeGreaterThan(runs.numRuns / 3);
  });

  const segmenter = new Intl.Segmenter('en');
  const charactersOf = (text: string): string[] => [...segmenter.segment(text)].map(({ segment }) => segment);

  test('no character is split or made up', () => {
    const piece = fc.constantFrom(...'ae 字か\u3099\u0301\u200d\ufe0f\u20e3#👩💻🏽🇩🇪\r\nक\u094dषกำ각\u1100\u1161');
    const pieces = fc.array(piece, { maxLength: 12 });
    const splice = fc.tuple(fc.nat(12), fc.nat(2), fc.array(piece, { maxLength: 2 }));
    fc.assert(
      fc.property(pieces, splice, splice, (base, ...splices) => {
        const [mine, theirs] = splices.map(([at, cut, added]) =>
          [...base.slice(0, at), ...added, ...base.slice(at + cut)].join(''),
        );
        const known = [mine!, theirs!].flatMap(charactersOf);
        expect(known).toEqual(expect.arrayContaining(charactersOf(merge(base.join(''), mine!, theirs!) ?? '')));
      }),
      runs,
    );
  });

  test('no token starts with a combining mark', () => {
    const all = Array.from({ length: 0xe1000 }, (_, code) => String.fromCodePoint(code));
    const marks = all.filter((character) => /[\p{M}\p{Grapheme_Extend}\p{Emoji_Modifier}]/u.test(character));
    expect(marks.filter((mark) => tokensOf(` ${mark}`).length > 1)).toEqual([]);
  });

  test('the edits rebuild the text, however few steps are left', () => {
    const tokens = fc.array(common, { maxLength: 700, size: 'max' });
    fc.assert(
      fc.property(tokens, tokens, fc.constantFrom(0, 500, MAX_STEPS), (a, b, steps) => {
        const rebuilt = [...a];
        for (const { start, end, added } of diff(a, b, { steps }).reverse())
          rebuilt.splice(start, end - start, ...added);
        expect(rebuilt).toEqual(b);
      }),
    );
  });
});

describe('in 1 MB of text', () => {
  const randomWords = (count: number, vocabulary: number, seed: number): string[] =>
    Array.from({ length: count }, () => `word${(seed = (seed * 48271) % 0x7fffffff) % vocabulary}`);
  const prose = randomWords(140_000, 500, 1);
  const scatter = (words: string[], every: number, offset: number): string[] =>
    words.map((word, i) => (i % every === offset ? `edit${i}` : word));
  const paste = (words: string[]): string[] => [
    ...words.slice(0, 50_000),
    ...randomWords(60_000, 500, 2),
    ...words.slice(50_000),
  ];
  const cut = (words: string[]): string[] => [...words.slice(0, 2000), ...words.slice(130_000)];

  test.each<[string, string[], (words: string[]) => string[], number]>([
    ['dozens of edits', prose, (words) => scatter(words, 2000, 6), 2000],
    ['thousands of edits', prose, (words) => scatter(words, 50, 6), 2000],
    [
      'dozens of edits to one repeated line',
      prose.map((_, i) => prose[i % 7]!),
      (words) => scatter(words, 2000, 6),
      2000,
    ],
    ['a long paste among other edits', prose, (words) => paste(scatter(words, 2000, 6)), 2000],
    [
      'a long rewritten passage among other edits',
      prose,
      (words) => scatter(words, 2000, 6).map((word, i) => (i > 20_000 && i < 60_000 ? `other${i}` : word)),
      70_000,
    ],
    ['a long deletion among other edits', prose, (words) => cut(scatter(words, 2000, 6)), 131_000],
  ])('%s merge with edits beside them', (_, base, edit, every) => {
    const theirs = scatter(base, every, 7);
    expect(merge(base.join(' '), edit(base).join(' '), theirs.join(' ')) === edit(theirs).join(' ')).toBe(true);
  });

  test.each([
    ['unrelated words', prose.join(' '), randomWords(140_000, 500, 3).join(' ')],
    [
      'two signs at random',
      ...[4, 5].map((seed) =>
        randomWords(1e6, 2, seed)
          .map((word) => (word === 'word0' ? '.' : '!'))
          .join(''),
      ),
    ],
    ['near repeats', `${'.'.repeat(22)}!`.repeat(44_000), `?${'.'.repeat(1e6)}?`],
  ])('the search among %s keeps to its steps', (_, base, edited) => {
    const [a, b, budget] = [tokensOf(base!), tokensOf(edited!), { steps: MAX_STEPS }];
    const edits = diff(a, b, budget);
    // The run of equal tokens that is being followed is finished.
    expect(budget.steps).toBeGreaterThanOrEqual(-a.length);
    expect(edits.reduce((length, { start, end, added }) => length + added.length - end + start, a.length)).toBe(
      b.length,
    );
  });
});
