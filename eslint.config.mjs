import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { importDirections } from './scripts/import-directions.mjs';

const message = 'Tests take it from test/support/engine.ts.';
const ENGINE = [
  { group: ['**/src/engine/**'], message },
  { group: ['**/src/**'], importNames: ['engineOf'], message },
];
const STORES = { group: ['**/src/stores/**'], message };

export default defineConfig(
  { ignores: ['dist', 'coverage', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { cttm: { rules: { 'import-directions': importDirections } } },
    rules: {
      'cttm/import-directions': 'error',
      eqeqeq: 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'SequenceExpression', message: 'Write each step as a statement.' },
        { selector: 'YieldExpression > [operator="void"]', message: 'Do it in a statement, and then yield.' },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // An interface that only names a shape's type keeps that name in an editor.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
    },
  },
  {
    files: ['src/base/**', 'src/policy/**'],
    rules: { 'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: 'Take a Moment.' }] },
  },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['test/**'],
    ignores: ['test/support/engine.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [...ENGINE, STORES] }] },
  },
  { files: ['test/stores/**'], rules: { 'no-restricted-imports': ['error', { patterns: ENGINE }] } },
  { files: ['**/*.cjs', 'test/**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
