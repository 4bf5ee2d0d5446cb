import { mkdtemp, rm } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { beforeAll, onTestFinished, vi } from 'vitest';
import { createApp } from '../../examples/stockroom/server/app';
import { layCable } from './cable';
import { freshDatabase } from './postgres';

export const STOCKROOM = fileURLToPath(new URL('../../examples/stockroom', import.meta.url));

/** Builds the demo from source. */
export async function buildInto(outDir: string, mode = 'production') {
  vi.stubEnv('NODE_ENV', 'production');
  await build({ root: STOCKROOM, mode, logLevel: 'error', resolve: { tsconfigPaths: true }, build: { outDir } });
  vi.unstubAllEnvs();
}

/** The demo's server for the current test, on a freshly seeded database. */
export async function serveStockroom(webRoot: string, appOrigins?: string[]) {
  const { sequelize, sql } = await freshDatabase();
  const app = await createApp(sequelize, webRoot, appOrigins);
  onTestFinished(() => app.close());
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  return { url, sql, cable: await layCable((app.server.address() as AddressInfo).port) };
}

/** Builds the demo for this suite. The result serves it for one test. */
export function buildStockroom() {
  let outDir: string;

  beforeAll(async () => {
    outDir = await mkdtemp(join(tmpdir(), 'stockroom-'));
    await buildInto(outDir);
    return () => rm(outDir, { recursive: true });
  });

  return () => serveStockroom(outDir);
}
