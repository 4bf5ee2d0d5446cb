// Builds the package into ./dist, where the load test's processes import it.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export function buildAsPublished() {
  const options = ['--no-dts', '--no-sourcemap', '--logLevel', 'error', '--out-dir', path('dist')];
  execFileSync(process.execPath, ['node_modules/tsdown/dist/run.mjs', ...options], {
    cwd: path('../..'),
    stdio: 'inherit',
  });
}

/** For trials: it takes under a second, and shortens no name, so a profile can be read. */
export async function buildServerAlone() {
  rmSync(path('dist'), { recursive: true, force: true });
  await build({
    absWorkingDir: path('../..'),
    entryPoints: { index: 'packages/shared/src/public.ts', server: 'packages/server/src/index.ts' },
    alias: { '@landfall/shared': './packages/shared/src/index.ts' },
    packages: 'external',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    outdir: path('dist'),
  });
}
