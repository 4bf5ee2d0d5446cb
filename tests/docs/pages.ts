import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Every page of the manual, by its path from the root. */
export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string) => readFileSync(join(root, page), 'utf8');

export interface Sample {
  language: string;
  code: string;
  /** The line of the page on which the code starts, from 1. */
  line: number;
  /** The name that a first line such as `// schema.ts` gives it. */
  file?: string;
}

const FENCE = /^( *)```(\w*)[^\n]*\n([^]*?)^\1```$/gm;

/** The fenced blocks of a Markdown text, in order. */
export function samplesOf(markdown: string): Sample[] {
  return [...markdown.matchAll(FENCE)].map(({ 2: language, 3: code, index }) => ({
    language: language!,
    code: code!,
    line: markdown.slice(0, index).split('\n').length + 1,
    file: /^\/\/ ([\w.-]+\.[cm]?[jt]sx?)\n/.exec(code!)?.[1],
  }));
}

/** A Markdown text without its fenced blocks. */
export const proseOf = (markdown: string) => markdown.replace(FENCE, '');

/** The samples of a page that name their file, by that name. */
export function filesOf(page: string): Record<string, string> {
  return Object.fromEntries(samplesOf(readPage(page)).flatMap(({ file, code }) => (file ? [[file, code]] : [])));
}
