import js from '@eslint/js';
import jsdoc from 'eslint-plugin-jsdoc';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { importRules } from './scripts/import-rules.js';

const sources = ['packages/*/src/**/*.{ts,tsx}', 'examples/*/{src,server}/**/*.{ts,tsx}'];
const tests = ['**/*.test.{ts,tsx}', '**/*.test-d.ts', 'tests/**/*.ts'];

export default defineConfig(
  { ignores: ['examples/*/cordova/{www,platforms,plugins}/', '**/dist/', '**/coverage/', '**/.data/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['**/service-worker.js'], languageOptions: { globals: globals.serviceworker } },
  {
    files: sources,
    ignores: tests,
    plugins: { jsdoc },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'jsdoc/require-jsdoc': [
        'error',
        {
          publicOnly: true,
          enableFixer: false,
          require: { FunctionDeclaration: true, ClassDeclaration: true },
          contexts: [
            'TSInterfaceDeclaration',
            'TSTypeAliasDeclaration',
            'ExportNamedDeclaration[declaration.type="VariableDeclaration"]',
          ],
        },
      ],
    },
  },
  importRules,
  // Tests pass wrong values on purpose.
  { files: tests, rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
