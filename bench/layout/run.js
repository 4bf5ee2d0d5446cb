// Compares IndexedDB layouts in Chromium, with rows of 300 bytes that arrive in random key order.
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { Rolldown } from 'tsdown';

const RUNS = 3;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const bundle = await Rolldown.rolldown({
  input: here('layouts.js'),
  resolve: { alias: { '@landfall/shared': here('../../packages/shared/src/index.ts') } },
});
const { output } = await bundle.generate({ format: 'iife' });
const server = createServer((_request, response) =>
  response.setHeader('content-type', 'text/html').end('<!doctype html>'),
);
await once(server.listen(0, '127.0.0.1'), 'listening');

async function inNewBrowser(work) {
  const profile = await mkdtemp(join(tmpdir(), 'landfall-layout-'));
  const executablePath = process.env.CHROMIUM_PATH ?? '/usr/bin/chromium';
  const context = await chromium.launchPersistentContext(profile, {
    executablePath,
    args: ['--disable-background-networking'],
  });
  try {
    const page = await context.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.addScriptTag({ content: output[0].code });
    return await work(page);
  } finally {
    await context.close();
    await rm(profile, { recursive: true, force: true });
  }
}

const names = await inNewBrowser((page) => page.evaluate(() => globalThis.layoutNames));
const samples = new Map();
for (let run = 0; run < RUNS; run++) {
  for (const count of [10_000, 100_000]) {
    for (const name of names) {
      const times = await inNewBrowser((page) =>
        page.evaluate((args) => globalThis.measureLayout(...args), [name, count]),
      );
      samples.set(`${name}, ${count} rows`, [...(samples.get(`${name}, ${count} rows`) ?? []), times]);
    }
  }
}
server.close();

const median = (values) => Number(values.toSorted((a, b) => a - b)[values.length >> 1].toFixed(1));
const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((step) => [step, median(runs.map((times) => times[step]))]));
console.table(Object.fromEntries([...samples].map(([label, runs]) => [label, medians(runs)])));
