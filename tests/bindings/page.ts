import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type InlineConfig } from 'vite';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { serveFolder } from '../browser/support/static-files';
import { launchBrowser } from '../support/browser';
import { layCable } from '../support/cable';
import { startServer } from '../support/server';
import { insertProducts, shop } from '../support/shop';

export const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** Builds one of the apps here for this suite. The result starts a server with P001 and P002, and a browser. */
export function buildApp(folder: string, options: InlineConfig['build'] = {}) {
  let outDir: string;

  beforeAll(async () => {
    outDir = await mkdtemp(join(tmpdir(), 'landfall-app-'));
    const alias = [
      { find: /^landfall$/, replacement: pathOf('../../packages/shared/src/public.ts') },
      { find: 'landfall/client', replacement: pathOf('../../packages/client/src/index.ts') },
      { find: /^landfall\/(forms|inspector)$/, replacement: pathOf('../../packages/client/src/$1/index.ts') },
      { find: /^landfall\/(react|vue)$/, replacement: pathOf('../../packages/client/src/bindings/$1.ts') },
    ];
    const settings = { outDir, minify: false, reportCompressedSize: false, ...options };
    await build({ root: pathOf(folder), logLevel: 'error', resolve: { alias, dedupe: ['rxjs'] }, build: settings });
    return () => rm(outDir, { recursive: true });
  });

  return async () => {
    const origin = await serveFolder(outDir);
    const server = await startServer(shop, { cors: { origin: [origin] } });
    await server.sql(insertProducts(2));
    const cable = await layCable(Number(new URL(server.url).port));
    const browser = await launchBrowser();
    const complaints: string[] = [];
    browser.context.on('console', (message) => {
      if (message.type() === 'error' && !message.text().startsWith('Failed to load')) complaints.push(message.text());
    });
    onTestFinished(() => expect([...browser.errors, ...complaints]).toEqual([]));
    const open = (settings = {}) =>
      browser.open(`${origin}/?${new URLSearchParams({ server: `${cable.url}sync`, ...settings })}`);
    return { server, cable, open };
  };
}
