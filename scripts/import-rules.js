// The direction of imports, as ESLint settings.
import { layers, noCycle } from './import-plugin.js';

/**
 * Each package's layers, lowest first. A name is a folder under `src`, or a file there. A file belongs to the longest
 * name that matches it, and imports only from that and from lower layers: names on one line do not import each other.
 */
const LAYERS = {
  shared: [
    ['error.ts'],
    ['limits.ts', 'standard-schema.ts'],
    ['values'],
    ['schema', 'merge'],
    ['keys', 'query'],
    ['write'],
    ['protocol'],
    ['index.ts', 'public.ts'],
  ],
  client: [
    ['util.ts', 'zones.ts', 'forms'],
    ['platform.ts'],
    ['settings.ts', 'storage'],
    ['cache'],
    ['overlay'],
    ['query'],
    ['outbox'],
    ['replica'],
    ['writes', 'views'],
    ['sync'],
    ['tabs'],
    ['api'],
    ['bindings', 'inspector', 'index.ts'],
  ],
  server: [
    ['runtime', 'memory', 'connections'],
    ['tables'],
    ['rules'],
    ['sql'],
    ['database'],
    ['changes'],
    ['receipts'],
    ['push/transaction', 'push/writers'],
    ['push/operations'],
    ['push', 'pull'],
    ['http'],
    ['cli'],
    ['index.ts'],
  ],
};

const ACROSS_PACKAGES = {
  regex: '^(landfall($|/)|@landfall/(?!shared$))|/(shared|client|server)/src(/|$)',
  message: 'The client and the server import @landfall/shared, and never each other.',
};

const FORBIDDEN = {
  shared: [ACROSS_PACKAGES, { regex: '^[^.]', message: 'Shared code runs anywhere, so it imports no package.' }],
  client: [ACROSS_PACKAGES, { regex: '^(node:|fastify|sequelize|pg$)', message: 'The client runs in browsers.' }],
  server: [ACROSS_PACKAGES],
};

// The script build's entry puts the public entries under one global name.
const EXEMPT = ['**/*.test.ts', '**/*.test-d.ts', 'packages/client/src/script.ts'];

const plugin = { rules: { layers, 'no-cycle': noCycle } };

export const importRules = Object.entries(LAYERS).map(([name, table]) => ({
  files: [`packages/${name}/src/**/*.{ts,tsx}`],
  ignores: EXEMPT,
  plugins: { imports: plugin },
  rules: {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns: FORBIDDEN[name] }],
    'imports/layers': ['error', { root: `${import.meta.dirname}/../packages/${name}/src`, table }],
    'imports/no-cycle': 'error',
  },
}));
