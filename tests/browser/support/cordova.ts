import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import { scratchFolder, type Program } from '../../support/browser';
import { buildInto, serveStockroom, STOCKROOM } from '../../support/stockroom';
import { serveFolder } from './static-files';

const PROJECT = join(STOCKROOM, 'cordova');
const COMMAND = join(PROJECT, 'node_modules/.bin/cordova');

export const CORDOVA: Program = {
  path: existsSync(COMMAND) ? COMMAND : undefined,
  remedy: 'Cordova was not found. Install it with: npm ci --prefix examples/stockroom/cordova',
};

/** Builds a copy of the Cordova project for the `browser` platform, and serves it and its server for this test. */
export async function serveCordovaApp() {
  const copy = await scratchFolder();
  const url = await serveFolder(join(copy, 'platforms/browser/www'));
  const { sql, cable } = await serveStockroom(await scratchFolder(), [url]);

  for (const file of ['package.json', 'config.xml', '.npmrc']) await cp(join(PROJECT, file), join(copy, file));
  await symlink(join(PROJECT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  vi.stubEnv('VITE_SYNC_URL', `${cable.url}sync`);
  await buildInto(join(copy, 'www'), 'cordova');
  // All that Cordova needs is installed, so it must not ask a registry.
  const env = { ...process.env, npm_config_offline: 'true' };
  await promisify(execFile)('npm', ['run', 'build'], { cwd: copy, env });

  return { url, sql, cable };
}
