import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(`packages/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    // Tests import the public names, and run against the source without a build.
    alias: [
      { find: /^landfall$/, replacement: source('shared/src/public.ts') },
      { find: /^landfall\/(client|server)$/, replacement: source('$1/src/index.ts') },
      { find: /^landfall\/(react|vue)$/, replacement: source('client/src/bindings/$1.ts') },
      { find: /^landfall\/(forms|inspector)$/, replacement: source('client/src/$1/index.ts') },
      { find: /^@landfall\/shared$/, replacement: source('shared/src/index.ts') },
    ],
  },
  test: {
    include: ['packages/*/src/**/*.test.{ts,tsx}', 'tests/**/*.test.{ts,tsx}'],
    globalSetup: ['tests/support/global-setup.ts'],
    // PostgreSQL and browsers run beside the workers and need cores too.
    maxWorkers: 2,
    testTimeout: 30_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 25 } },
  },
});
