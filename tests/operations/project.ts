import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createJiti } from 'jiti';
import * as landfall from 'landfall';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const runNode = (...args: string[]) => promisify(execFile)(process.execPath, args, { cwd: root });

const manifest = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
const packages = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

export type Project = Awaited<ReturnType<typeof createProject>>;

/** Builds the package once for a test file. The result makes an app's folder in which that build is installed. */
export function useBuild() {
  let dist: string;
  beforeAll(async () => {
    dist = await mkdtemp(join(tmpdir(), 'landfall-build-'));
    await runNode('node_modules/tsdown/dist/run.mjs', '--no-dts', '--no-sourcemap', '--no-report', '--out-dir', dist);
  });
  afterAll(() => rm(dist, { recursive: true, force: true }));
  return (setup: ProjectSetup = {}) => createProject(dist, setup);
}

interface ProjectSetup {
  files?: Record<string, string>;
  /** Becomes DATABASE_URL. */
  url?: string;
  /** Packages that are not installed. */
  without?: string[];
}

async function createProject(dist: string, { files = {}, url, without = [] }: ProjectSetup) {
  const folder = await mkdtemp(join(tmpdir(), 'landfall app '));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  const installed = join(folder, 'node_modules/landfall');
  await cp(dist, join(installed, 'dist'), { recursive: true });
  await writeFile(join(installed, 'package.json'), JSON.stringify(manifest));
  for (const name of packages.filter((each) => !without.includes(each))) {
    await mkdir(dirname(join(folder, 'node_modules', name)), { recursive: true });
    await symlink(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  }
  const write = (name: string, text: string) => writeFile(join(folder, name), text);
  const read = (name: string) => readFile(join(folder, name), 'utf8');
  for (const [name, text] of Object.entries(files)) await write(name, text);

  function start(args: string[]) {
    const env = { ...process.env, DATABASE_URL: url, PORT: undefined, NODE_PATH: undefined };
    const child = spawn(process.execPath, [join(installed, manifest.bin.landfall), ...args], { cwd: folder, env });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
    const stop = () => (child.kill('SIGTERM'), ended);
    onTestFinished(async () => void (await stop()));
    return { child, output, ended, stop };
  }

  return {
    folder,
    write,
    read,
    run: (...args: string[]) => start(args).ended,
    /** Runs `landfall serve` on a free port, until it is stopped or the test ends. */
    async serve(...args: string[]) {
      const { child, output, stop } = start(['serve', '--port', '0', ...args]);
      const address = () => /serving (\S+)/.exec(output.stdout)?.[1];
      await expect.poll(() => address() ?? child.exitCode, { timeout: 50_000 }).not.toBeNull();
      if (!address()) throw new Error(output.stderr);
      return { url: address()!, child, output, stop };
    },
    /** The `schema` that a file exports, made with the sources that the test's devices use. */
    async schemaIn(name: string): Promise<any> {
      const jiti = createJiti(import.meta.url, { virtualModules: { landfall }, fsCache: false, moduleCache: false });
      return (jiti.evalModule(await read(name), { filename: join(folder, `${name}.ts`) }) as any).schema;
    },
  };
}
