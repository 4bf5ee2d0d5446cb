import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('wrong queries do not compile, and include shapes the row type', { timeout: 240_000 }, async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = fileURLToPath(new URL('types', import.meta.url));
  const outcome = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '-p', project], (error, output) => resolve({ output, failed: Boolean(error) })),
  );
  expect(outcome).toEqual({ output: '', failed: false });
});
