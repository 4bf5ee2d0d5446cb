import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';
import type { TestDatabase } from './postgres';

const folder = process.env.NORTHWIND_DIR ?? fileURLToPath(new URL('../../../shared/data/northwind', import.meta.url));
const script = join(folder, 'northwind.sql');

/** A `describe` that is skipped, with the reason, where the Northwind sample is absent. */
export function describeWithNorthwind(name: string, suite: () => void) {
  if (existsSync(script)) return describe(name, suite);
  const reason = 'Northwind was not found. Set NORTHWIND_DIR to a folder with northwind.sql of pthom/northwind_psql.';
  process.stderr.write(`Skipped "${name}": ${reason}\n`);
  it(name, ({ skip }) => skip(reason));
}

/** Creates and fills Northwind's 14 tables. */
export async function loadNorthwind(database: TestDatabase) {
  // The script changes its session's settings, so it stays off the pooled connections.
  const connection = await database.connect();
  await connection.query(await readFile(script, 'utf8'));
}
