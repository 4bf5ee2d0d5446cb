// The direction of imports, as ESLint settings.

/** Each package's folders, lowest first. A folder imports values only from its own layer and those below. */
const LAYERS = {
  shared: [['values'], ['schema'], ['query'], ['write'], ['protocol']],
  client: [
    ['storage'],
    ['cache'],
    ['views'],
    ['outbox'],
    ['replica'],
    ['sync'],
    ['tabs'],
    ['api'],
    ['bindings', 'inspector'],
  ],
  server: [['sql'], ['rules'], ['changes', 'database'], ['receipts'], ['push', 'pull'], ['http'], ['cli']],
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
const EXEMPT = ['**/*.test.ts', 'packages/client/src/script.ts'];

function restrict(files, patterns) {
  return {
    files,
    ignores: EXEMPT,
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export const importRules = Object.entries(LAYERS).flatMap(([name, layers]) => [
  restrict([`packages/${name}/src/**/*.ts`], FORBIDDEN[name]),
  ...layers.slice(0, -1).map((folders, level) =>
    restrict(
      folders.map((folder) => `packages/${name}/src/${folder}/**/*.ts`),
      [
        ...FORBIDDEN[name],
        {
          regex: `^(\\.\\./)+(${layers
            .slice(level + 1)
            .flat()
            .join('|')})/`,
          allowTypeImports: true,
          message: 'That folder is in a higher layer. Move the code down, or have it passed in.',
        },
      ],
    ),
  ),
]);
