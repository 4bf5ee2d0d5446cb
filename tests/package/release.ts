import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, readFile, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../docs/pages';

export const manifest = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));

/** The exports that are modules, such as `landfall/client`. */
export const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => manifest.exports[path].types)
  .map((path) => `landfall${path.slice(1)}`);

/** A user's terminal: nothing of this checkout, of the test runner, or of the npm script that started it. */
export const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(package|lifecycle|config_local_prefix)|NODE_(ENV|PATH)$|VITEST|GIT_|DATABASE_URL)/.test(name),
    ),
  ),
  PATH: process.env
    .PATH!.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':'),
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
};

/** Runs a program to its end, and gives what it printed. Rejects with all of its output if it fails. */
export function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

export type Release = Awaited<ReturnType<typeof makeRelease>>;

/** Commits the working tree to a repository of its own, and packs it there, so the checkout's `dist` is left alone. */
export async function makeRelease() {
  const folder = await mkdtemp(join(tmpdir(), 'landfall-release-'));
  const clone = join(folder, 'landfall');
  await mkdir(clone);
  const listed = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter((each) => each && existsSync(join(root, each))))
    await cp(join(root, file), join(clone, file));
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await run(clone, 'git', 'init', '--quiet');
  await run(clone, 'git', 'add', '--all');
  await run(clone, 'git', ...author, 'commit', '--quiet', '--message', 'Release');

  await symlink(join(root, 'node_modules'), join(clone, 'node_modules'));
  await run(clone, 'npm', 'pack', '--pack-destination', folder);
  return {
    folder,
    /** It holds the build that was packed. */
    clone,
    gitUrl: `git+${pathToFileURL(clone)}`,
    tarball: join(folder, `landfall-${manifest.version}.tgz`),
  };
}
