import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Plugin } from 'vite';

const WORKER = 'service-worker.js';

/** Tells the service worker which files make up this build. Any change to them makes a new worker. */
export function serviceWorkerPlugin(): Plugin {
  return {
    name: 'service-worker',
    apply: 'build',
    writeBundle({ dir = '' }) {
      const files = readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && entry.name !== WORKER)
        .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll(sep, '/'));
      const hash = createHash('sha256');
      for (const file of files) hash.update(readFileSync(join(dir, file)));

      const build = JSON.stringify({ version: hash.digest('hex').slice(0, 16), files });
      writeFileSync(join(dir, WORKER), `const BUILD = ${build};\n${readFileSync(join(dir, WORKER), 'utf8')}`);
    },
  };
}
