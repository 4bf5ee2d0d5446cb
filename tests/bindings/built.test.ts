import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, Rolldown } from 'tsdown';
import { beforeAll, describe, expect, it } from 'vitest';
import { pathOf } from './page';

const root = pathOf('../..');
let folder: string;

// It is a package of its own inside the checkout, so it finds itself by name and its peers above it.
beforeAll(async () => {
  await mkdir(join(root, '.data'), { recursive: true });
  folder = await mkdtemp(join(root, '.data/bindings-'));
  await writeFile(join(folder, 'package.json'), await readFile(join(root, 'package.json')));
  await build({ cwd: root, filter: 'modules', outDir: join(folder, 'dist'), dts: false, logLevel: 'error' });
  return () => rm(folder, { recursive: true });
});

/** What a module prints in Node. It must exit by itself. */
async function run(source: string) {
  const options = { cwd: folder, timeout: 50_000 };
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', source],
    options,
  );
  return (stdout + stderr).trim();
}

describe('server-side rendering', { timeout: 60_000 }, () => {
  it('imports every entry without touching a browser global, adding one, or leaving anything running', async () => {
    const { exports } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
    const entries = Object.keys(exports).flatMap((path) => (exports[path].types ? `landfall${path.slice(1)}` : []));
    expect(entries).toEqual(expect.arrayContaining(['landfall/react', 'landfall/vue', 'landfall/inspector']));
    const printed = await run(`
      // What these do when they load is their own affair.
      for (const peer of ['react', 'vue', 'axios', 'rxjs', 'fastify', 'sequelize']) await import(peer);
      const touched = [];
      for (const name of ['window', 'document', 'indexedDB', 'localStorage', 'HTMLElement', 'CSSStyleSheet'])
        Object.defineProperty(globalThis, name, { get: () => void touched.push(name) });
      const before = Reflect.ownKeys(globalThis);
      for (const entry of ${JSON.stringify(entries)}) await import(entry);
      console.log(touched, Reflect.ownKeys(globalThis).filter((name) => !before.includes(name)));`);
    expect(printed).toBe('[] []');
  });

  it('renders the hooks of React and Vue with no client', async () => {
    const printed = await run(`
      import * as react from 'landfall/react';
      import * as vue from 'landfall/vue';
      import { createElement } from 'react';
      import { renderToString } from 'react-dom/server';
      import { createSSRApp, unref } from 'vue';
      import { renderToString as renderVue } from 'vue/server-renderer';
      const describe = (hooks) => [
        unref(hooks.useQuery(null)).complete, unref(hooks.useDoc(null)).complete,
        unref(hooks.usePager(null, { pageSize: 5 })).rows.length,
        unref(hooks.useStatus(null)).connection, unref(hooks.useProblems(null)).length,
      ].join();
      console.log(renderToString(createElement(() => describe(react))));
      console.log(await renderVue(createSSRApp({ setup() { const text = describe(vue); return () => text; } })));`);
    expect(printed.split('\n')).toEqual(Array(2).fill('false,false,0,connecting,0'));
  });

  it('marks the React entry as client code', async () => {
    expect(await readFile(join(folder, 'dist/react.js'), 'utf8')).toMatch(/^["']use client["']/);
  });
});

describe("an app's bundle", () => {
  async function outputOf(...entries: string[]) {
    const input = join(folder, `${entries.join('-')}.js`);
    await writeFile(input, entries.map((entry) => `export * from './dist/${entry}.js';`).join('\n'));
    const { output } = await Rolldown.build({ input, external: [/^[a-z]/], write: false });
    return output[0];
  }

  async function bundle(...entries: string[]) {
    const { code, imports } = await outputOf(...entries);
    return { hasPanel: code.includes('landfall-inspector'), peers: imports.filter((name) => /react|vue/.test(name)) };
  }

  it('holds the code for forms only if it imports that entry', async () => {
    expect((await outputOf('index', 'client', 'react', 'vue')).code).not.toContain('clocks go');
    expect((await outputOf('forms')).code).toContain('clocks go');
    expect((await outputOf('forms')).imports).toEqual([]);
  });

  it('holds the inspector, React or Vue only if it imports that entry', async () => {
    expect(await bundle('index', 'client')).toEqual({ hasPanel: false, peers: [] });
    expect(await bundle('client', 'react')).toEqual({ hasPanel: false, peers: ['react'] });
    expect(await bundle('client', 'vue')).toEqual({ hasPanel: false, peers: ['vue'] });
    expect(await bundle('client', 'inspector')).toEqual({ hasPanel: true, peers: [] });
  });
});
