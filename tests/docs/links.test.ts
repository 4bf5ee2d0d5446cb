import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PAGES, proseOf, readPage, root } from './pages';

function linksOf(page: string) {
  const targets = [...proseOf(readPage(page)).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g)];
  return targets.map(([, path, anchor]) => ({ path: path ? join(dirname(page), path) : page, anchor }));
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string) {
  const headings = proseOf(readPage(page)).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(join(root, path)) || (anchor && !anchorsOf(path).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const linked = ['README.md', ...linksOf('README.md').map(({ path }) => path)];
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});
