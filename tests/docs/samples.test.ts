import { spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { COMPILED_LANGUAGES, compileSamples } from './compile';
import { PAGES, readPage, samplesOf } from './pages';

const FAULTY = [
  '```ts',
  "import { field } from 'landfall';",
  'const text = field.text();',
  '```',
  '```ts',
  'text.nullable();',
  'text.optional();',
  '```',
  '```js',
  '// alone.mjs',
  'field.uuid();',
  '```',
].join('\n');

const samples = PAGES.flatMap((page) =>
  samplesOf(readPage(page)).map((sample) => ({ ...sample, place: `${page}:${sample.line}` })),
);
const inLanguage = (language: string) => samples.filter((sample) => sample.language === language);

describe('the code samples', () => {
  let faults: string[];
  beforeAll(() => {
    faults = compileSamples({ ...Object.fromEntries(PAGES.map((page) => [page, readPage(page)])), faulty: FAULTY });
  }, 600_000);

  it.each(PAGES)('of %s compile', (page) => {
    expect(faults.filter((fault) => fault.startsWith(page))).toEqual([]);
  });

  it('would not compile with a wrong call, or with a missing import in a whole file', () => {
    expect(faults.filter((fault) => fault.startsWith('faulty'))).toEqual([
      expect.stringContaining("faulty:7 Property 'optional' does not exist"),
      expect.stringContaining("faulty:11 Cannot find name 'field'"),
    ]);
  });

  it('parse, where they are JSON or shell', () => {
    for (const { code, place } of inLanguage('json')) expect(() => JSON.parse(code), place).not.toThrow();
    for (const { code, place } of inLanguage('sh'))
      expect(spawnSync('sh', ['-n'], { input: code }).status, place).toBe(0);
  });

  it('escape no check under another name for their language', () => {
    const known = [...COMPILED_LANGUAGES, 'json', 'sh', 'sql', 'html', 'nginx', 'yaml', 'text', ''];
    expect(samples.filter(({ language }) => !known.includes(language))).toEqual([]);
  });
});
