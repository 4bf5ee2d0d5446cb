import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'tsdown';
import { beforeAll } from 'vitest';
import { scriptBuild } from '../../../tsdown.script';

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** Makes the `<script>` build for this suite. The result gives a folder that holds it and the notes app. */
export function buildNotesApp() {
  let outDir: string;

  beforeAll(async () => {
    outDir = await mkdtemp(join(tmpdir(), 'landfall-script-'));
    await build({ ...scriptBuild, config: false, cwd: pathOf('../../..'), outDir, logLevel: 'error' });
    await cp(pathOf('../notes-app'), outDir, { recursive: true });
    return () => rm(outDir, { recursive: true });
  });

  return () => outDir;
}
