import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

test.each([
  ['shared/src/values/x.ts', `import { readFile } from 'node:fs';`, true],
  ['shared/src/values/x.ts', `import { parseQuery } from '../query/parse-query';`, true],
  ['client/src/util.ts', `import { syncServer } from 'landfall/server';`, true],
  ['client/src/cache/x.ts', `import { Tabs } from '../tabs/tabs';`, true],
  ['server/src/sql/x.ts', `import { push } from '../push/push';`, true],
  ['server/src/cli/x.ts', `import { openClient } from '../../../client/src/index';`, true],
  ['client/src/cache/x.ts', `import type { Tabs } from '../tabs/tabs';`, false],
  ['client/src/tabs/x.ts', `import { Ranges } from '../cache/ranges';`, false],
])('in %s, `%s` is refused: %s', async (path, code, isRefused) => {
  const [result] = await eslint.lintText(code, { filePath: `packages/${path}` });
  expect(result!.messages.some(({ ruleId }) => ruleId?.endsWith('no-restricted-imports'))).toBe(isRefused);
});
