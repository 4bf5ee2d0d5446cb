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

const root = fileURLToPath(new URL('../../examples/stockroom', import.meta.url));

/** Builds the demo from source for this suite. The result serves it for one test, on a freshly seeded database. */
export function buildStockroom() {
  let outDir: string;

  beforeAll(async () => {
    outDir = await mkdtemp(join(tmpdir(), 'stockroom-'));
    vi.stubEnv('NODE_ENV', 'production');
    await build({ root, logLevel: 'error', resolve: { tsconfigPaths: true }, build: { outDir } });
    vi.unstubAllEnvs();
    return () => rm(outDir, { recursive: true });
  });

  return async function serve() {
    const { sequelize, sql } = await freshDatabase();
    const app = await createApp(sequelize, outDir);
    onTestFinished(() => app.close());
    const url = await app.listen({ host: '127.0.0.1', port: 0 });
    return { url, sql, cable: await layCable((app.server.address() as AddressInfo).port) };
  };
}
