import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('form values and useField are typed from the schema', { timeout: 240_000 }, async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = fileURLToPath(new URL('types', import.meta.url));
  const printed = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '-p', project], (error, output) => resolve(output || error)),
  );
  expect(printed).toBeNull();
});
