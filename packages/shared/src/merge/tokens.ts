/** It may be a combining mark, so it stays with what precedes it. All that {@link RANGES} does not know is such. */
const JOINS = 0;
/** It continues a word, or starts one after a token of another kind. */
const LETTER = 1;
/** It starts a token: a space, punctuation, an emoji, or a character of a script without spaces. */
const ALONE = 2;

/** Pairs of a code point, and the kind of those below it that no earlier pair covers. */
// prettier-ignore
const RANGES = [
  0x27, ALONE, 0x28, LETTER, 0x30, ALONE, 0x3a, LETTER, 0x41, ALONE, 0x5b, LETTER, 0x61, ALONE, 0x7b, LETTER, // ASCII
  0xc0, ALONE, 0x300, LETTER, 0x370, JOINS, 0x483, LETTER, // Latin, Greek and Cyrillic
  0x5d0, JOINS, 0x600, LETTER, 0x620, JOINS, 0x64b, LETTER, 0x904, JOINS, 0x93a, LETTER, // Hebrew, Arabic and Devanagari
  0xe00, JOINS, 0xe31, ALONE, 0xe80, JOINS, 0xeb1, ALONE, 0xf0b, JOINS, 0xf15, ALONE, // Thai, Lao and Tibetan
  0x1000, JOINS, 0x102b, ALONE, 0x1780, JOINS, 0x17b4, ALONE, // Burmese and Khmer
  0x2000, JOINS, 0x200c, ALONE, 0x2010, JOINS, 0x2019, ALONE, 0x201a, LETTER, 0x20d0, ALONE, // punctuation
  0x2100, JOINS, 0x2c00, ALONE, // symbols
  0x3000, JOINS, 0x302a, ALONE, 0x3041, JOINS, 0x3099, ALONE, 0x309b, JOINS, 0xa000, ALONE, // Chinese and Japanese
  0xac00, JOINS, 0xd7a4, LETTER, 0xff00, JOINS, 0xff9e, ALONE, // Korean, and full-width forms
  0x1f300, JOINS, 0x1f3fb, ALONE, 0x1f400, JOINS, 0x40000, ALONE, // emoji but for flags and skin tones, and rare Chinese
];

/** The zero-width joiner, and the Burmese and Khmer signs that stack the next letter. */
const JOINS_NEXT = [0x200d, 0x1039, 0x17d2];

/**
 * Cuts text into words, and single spaces, signs and line ends. It never cuts within a character as a reader sees it,
 * nor within a number such as 1.50 or 10:30.
 */
export function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  let [start, previous, previousKind] = [0, 0, JOINS];
  for (let at = 0; at < text.length; at += previous > 0xffff ? 2 : 1) {
    const code = text.codePointAt(at)!;
    let range = 0;
    while (code >= RANGES[range]!) range += 2;
    const isInNumber = code > 43 && code < 59 && previous > 47 && previous < 58 && /\d/.test(text[at + 1]!);
    const kind = isInNumber ? LETTER : (RANGES[range + 1] ?? JOINS);
    const starts = kind === ALONE || (kind === LETTER && previousKind === ALONE);
    if (previous === 13 ? code !== 10 : previous === 10 || (at && starts && !JOINS_NEXT.includes(previous)))
      tokens.push(text.slice(start, (start = at)));
    previous = code;
    previousKind = kind;
  }
  if (text) tokens.push(text.slice(start));
  return tokens;
}
