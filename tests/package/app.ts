import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { availablePort } from '../../packages/server/src/database/embedded/port';
import { filesOf, readPage, samplesOf } from '../docs/pages';
import { env, run } from './release';

/** What the README has in the place of a real git URL. */
const PLACEHOLDER = 'git+file:///path/to/landfall';

/** The words of each command of the README's quick start. */
export const QUICK_START = samplesOf(readPage('README.md'))
  .find(({ code }) => code.includes(PLACEHOLDER))!
  .code.trim()
  .split('\n')
  .map((line) => line.replace(/ +#.*/, '').split(' '));

export type App = Awaited<ReturnType<typeof installApp>>;

/** Makes an empty folder, and runs the README's npm commands in it, with `source` for Landfall. */
export async function installApp(folder: string, source: string) {
  await mkdir(folder);
  for (const [, ...args] of QUICK_START.filter(([program]) => program === 'npm'))
    await run(folder, 'npm', ...args.map((word) => (word === PLACEHOLDER ? source : word)));

  async function write(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
  }

  return {
    folder,
    write,
    read: (name: string) => readFile(join(folder, name), 'utf8'),
    node: (...args: string[]) => run(folder, process.execPath, ...args),

    /** Writes the files that a page names, with a free port in the place of 3000. Gives that port. */
    async copySamples(page: string) {
      const port = await availablePort();
      for (const [name, code] of Object.entries(filesOf(page)))
        await write({ [name]: code.replace(/\b3000\b/g, String(port)) });
      return port;
    },

    /** Starts Node on a file, until it exits or the test ends. */
    start(file: string, settings: Record<string, string> = {}) {
      const child = spawn(process.execPath, [file], { cwd: folder, env: { ...env, ...settings } });
      let output = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
      const ended = once(child, 'close').then(([code]) => ({ code, output }));
      const stop = () => (child.kill('SIGINT'), ended);
      onTestFinished(async () => void (await stop()));
      return {
        ended,
        stop,
        async printed(text: string) {
          await expect.poll(() => output.includes(text) || child.exitCode !== null, { timeout: 240_000 }).toBe(true);
          expect(output).toContain(text);
          return output;
        },
      };
    },
  };
}
