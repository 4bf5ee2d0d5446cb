// Installs the workspace if its lockfile changed. pnpm comes through npx, so a fresh clone needs only Node and npm.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.js';

const PNPM = 'pnpm@10.34.10';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Landfall needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

const stamp = join(root, 'node_modules', '.installed-lockfile');
const digest = createHash('sha256')
  .update(readFileSync(join(root, 'pnpm-lock.yaml')))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
  // No dependency needs its install script, and the callers build what they use.
  run(`npx --yes ${PNPM} install --frozen-lockfile --ignore-scripts --config.confirmModulesPurge=false`);
  writeFileSync(stamp, digest);
}
