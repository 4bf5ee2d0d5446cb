import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const path = (relative: string) => fileURLToPath(new URL(`../../${relative}`, import.meta.url));

const ALIASES = {
  'landfall/server': path('packages/server/src/index.ts'),
  'landfall/client': path('packages/client/src/index.ts'),
  landfall: path('packages/shared/src/public.ts'),
  '@landfall/shared': path('packages/shared/src/index.ts'),
};

/** Runs a TypeScript file against the source, until the test ends, and waits for its first message. */
export async function forkSource(
  file: URL,
  env: Record<string, string>,
): Promise<{ child: ChildProcess; message: any }> {
  const child = fork(path('node_modules/jiti/lib/jiti-cli.mjs'), [fileURLToPath(file)], {
    env: { ...process.env, ...env, JITI_ALIAS: JSON.stringify(ALIASES) },
    execArgv: [],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit').then(([code]) => Promise.reject(new Error(`The process exited with ${code}.`)));
  exited.catch(() => {});
  const [message] = await Promise.race([once(child, 'message'), exited]);
  return { child, message };
}
