// What an app's bundler makes of the published modules.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, Rolldown } from 'tsdown';
import { root } from './run.js';

/** Builds the published modules into `outDir`, without their types. */
export async function buildModules(outDir) {
  await build({ cwd: root, filter: 'modules', outDir, dts: false, logLevel: 'error' });
}

/** The kB, minified and gzipped, of a module with this source and all that it imports. */
export async function bundleKb(source, { from, external = [] }) {
  const input = join(from, 'measured.js');
  const entry = {
    name: 'entry',
    resolveId: (id) => (id === input ? id : null),
    load: (id) => (id === input ? source : null),
  };
  const { output } = await Rolldown.build({
    input,
    external,
    platform: 'browser',
    plugins: [entry],
    transform: { define: { 'process.env.NODE_ENV': '"production"' } },
    output: { minify: true, comments: false },
    write: false,
  });
  return gzipSync(output[0].code, { level: 9 }).length / 1000;
}

/** The size of every export of `landfall` and `landfall/client`, as {@link buildModules} left them in `from`. */
export async function landfallKb(from) {
  const source = `export * from './index.js'; export * from './client.js';`;
  return {
    ownKb: await bundleKb(source, { from, external: ['axios', 'rxjs'] }),
    wholeKb: await bundleKb(source, { from }),
  };
}
