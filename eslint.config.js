import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

// Imports point down this list, never up it.
const LAYERS = [
  ['cli', 'viewer', 'inspect', 'vitest', 'kernel'],
  ['properties'],
  ['library'],
  ['report', 'c'],
  ['explore', 'runtime'],
  ['linux', 'windows'],
  ['primitive'],
  ['scenario'],
  ['engine'],
  ['host'],
];

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layering = LAYERS.flatMap((layer, depth) =>
  layer.flatMap((name) => {
    const above = LAYERS.slice(0, depth).flat();
    if (name === 'explore' || name === 'runtime') above.push('linux', 'windows');
    if (name === 'linux') above.push('windows');
    if (name === 'windows') above.push('linux');
    if (above.length === 0) return [];
    const folder = name === 'properties' ? name : `src/${name}`;
    const regex = `^(\\.\\./)+(src/)?(${above.join('|')})/`;
    return forbid([`${folder}/**`], regex, `${name} may not import ${above.join(', ')}.`);
  }),
);

// The rest must run in a browser too. This has rules of its own, since layering takes the imports'.
const ONLY_IN_NODE = 'Only src/cli and src/host/index.ts may use what only Node has.';
const NODE_MODULE = `/^(node:.*|${builtinModules.filter((name) => /^\w+$/.test(name)).join('|')})$/`;
const portability = {
  files: ['src/**/*.ts', 'machines/**/*.ts', 'properties/**/*.ts'],
  ignores: ['src/cli/**', 'src/host/index.ts'],
  rules: {
    'no-restricted-globals': [
      'error',
      ...['Buffer', 'global', 'process', 'require', 'setImmediate'].map((name) => ({
        name,
        message: ONLY_IN_NODE,
      })),
    ],
    'no-restricted-syntax': [
      'error',
      { selector: `[source.value=${NODE_MODULE}]`, message: ONLY_IN_NODE },
      { selector: 'MetaProperty[meta.name="import"]', message: ONLY_IN_NODE },
    ],
  },
};

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      // A handler or a step is a generator even when it makes no kernel call.
      'require-yield': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: false, process: false, URL: false } },
  },
  {
    files: ['src/**/*.ts', 'machines/**/*.ts', 'properties/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  layering,
  portability,
  forbid(['machines/**'], '^(?!xstate$|\\.)|/(src|properties)/', 'Machines import only xstate.'),
);
