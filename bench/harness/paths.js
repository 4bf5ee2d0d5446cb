import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BENCH = fileURLToPath(new URL('..', import.meta.url));
export const ROOT = join(BENCH, '..');
export const BUILT = join(BENCH, '.data/built');
export const PROFILES = join(BENCH, '.data/profiles');

/** The figures that the docs show. */
export const RESULTS = join(BENCH, 'results.json');
