import { createRequire } from 'node:module';
import { UsageError } from './command';

/** Says which of these optional peer dependencies to install, before an import fails on the first. */
export function requirePeers(...names: string[]): void {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length) throw new UsageError(`This command needs more packages. Run: npm install ${missing.join(' ')}`);
}

function isInstalled(name: string): boolean {
  try {
    createRequire(import.meta.url).resolve(name);
    return true;
  } catch {
    return false;
  }
}
