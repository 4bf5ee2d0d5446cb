import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('the type tests in types/ compile, and each line that must be an error is one', async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = fileURLToPath(new URL('types', import.meta.url));
  const report = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '-p', project], (error, stdout) => resolve(stdout || (error ?? ''))),
  );
  expect(report).toBe('');
}, 240_000);
