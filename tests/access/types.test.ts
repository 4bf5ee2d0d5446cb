import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

test('app.register(syncServer, …) infers the schema and the user, with no cast', { timeout: 180_000 }, async () => {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = fileURLToPath(new URL('types', import.meta.url));
  const outcome = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '-p', project], (error, output) => resolve({ failed: Boolean(error), output })),
  );
  expect(outcome).toEqual({ failed: false, output: '' });
});
