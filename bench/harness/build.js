// Builds Landfall as it is published, and a script for each contender's page as an app's bundler would.
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Rolldown } from 'tsdown';
import { buildModules } from '../../scripts/size-measure.js';
import { BENCH, BUILT, ROOT } from './paths.js';

/** With `isReadable`, the scripts keep their names, for a profile. */
export async function buildAll({ isReadable }) {
  await buildModules(BUILT);
  const alias = {
    'landfall/client': join(BUILT, 'client.js'),
    landfall: join(BUILT, 'index.js'),
    '@landfall/shared': join(ROOT, 'packages/shared/src/index.ts'),
  };
  for (const file of await readdir(join(BENCH, 'page'))) {
    await Rolldown.build({
      input: join(BENCH, 'page', file),
      platform: 'browser',
      resolve: { alias },
      transform: { define: { global: 'globalThis', 'process.env.NODE_ENV': '"production"' } },
      logLevel: 'silent',
      output: { file: join(BUILT, 'page', basename(file)), format: 'iife', name: 'subject', minify: !isReadable },
    });
  }
}
