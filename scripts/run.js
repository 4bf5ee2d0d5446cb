import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The repository's folder. */
export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a shell command in the repository's folder, and ends this process if it fails. */
export function run(command) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' });
  if (status === 0) return;
  if (status !== null) console.error(`"${command}" failed.`);
  process.exit(status ?? 1);
}
