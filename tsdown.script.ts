import type { UserConfig } from 'tsdown';
import { shortNames } from './scripts/short-names/plugin.js';

/** The newest syntax that a build may hold. Old WebViews set the limit. */
export const SYNTAX_TARGET = 'es2019';

/** `landfall.min.js`, for an app with no bundler. It holds its dependencies, and is no module, so `file://` loads it. */
export const scriptBuild = {
  entry: { landfall: 'packages/client/src/script.ts' },
  tsconfig: 'tsconfig.build.json',
  format: 'iife',
  globalName: 'Landfall',
  platform: 'browser',
  target: SYNTAX_TARGET,
  deps: { alwaysBundle: [/./], onlyBundle: ['axios', 'rxjs', 'tslib'] },
  outputOptions: { entryFileNames: '[name].min.js' },
  banner: '/*! Landfall (MIT), with axios (MIT), RxJS (Apache-2.0) and tslib (0BSD) */',
  plugins: [shortNames()],
  // It is the only build that such an app has, so it keeps the checks of a schema.
  define: { 'process.env.NODE_ENV': '"development"' },
  minify: true,
  dts: false,
  sourcemap: true,
  checks: { pluginTimings: false },
} satisfies UserConfig;
