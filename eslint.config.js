const js = require('@eslint/js');
const { importX, createNodeResolver } = require('eslint-plugin-import-x');
const globals = require('globals');
const tseslint = require('typescript-eslint');

const AGENT_PARTS = ['preload', 'environment', 'observe', 'record', 'debugger'];

/** Data flows one way. docs/architecture.md explains the layers. */
const LAYERS = {
  protocol: { packages: false },
  agent: { layers: ['protocol'], packages: false },
  'agent/preload': { layers: ['protocol'], packages: false },
  'agent/environment': { layers: ['protocol', 'preload'], packages: false },
  'agent/observe': { layers: ['protocol', 'preload'], packages: false },
  'agent/record': { layers: ['protocol', 'preload', 'observe'], packages: false },
  'agent/debugger': { layers: ['protocol', 'preload', 'observe', 'record'], packages: false },
  records: { layers: ['protocol'] },
  capture: { layers: ['protocol', 'records'], vscode: true },
  locate: { layers: ['protocol'] },
  model: { layers: ['protocol', 'guidance'], types: ['locate'] },
  guidance: {},
  remedy: { layers: ['guidance'], types: ['locate'] },
  cli: { layers: ['protocol', 'records', 'locate', 'model', 'guidance', 'remedy'] },
  ui: { layers: ['capture', 'model', 'guidance', 'remedy'], vscode: true },
};

function importRules([layer, { layers = [], types = [], vscode = false, packages = true }]) {
  const message = `src/${layer} may not import this.`;
  const patterns = [...Object.keys(LAYERS), ...AGENT_PARTS]
    .filter((other) => other !== layer && !layers.includes(other))
    .map((other) => ({ regex: `^(\\.\\./)+${other}/`, allowTypeImports: types.includes(other), message }));
  // The files that connect the layers.
  patterns.push({ regex: '^(\\.\\./)+(agent|main|recording|extension|remedyWorker)$', message });
  if (!vscode) patterns.push({ regex: '^vscode$', message });
  if (layer === 'protocol') patterns.push({ regex: '^[^.]', message });
  // The agent gets Node's modules from preload/builtins.ts, which the program's module hooks do not see.
  else if (!packages)
    patterns.push({ regex: '^(?!\\.|node:)', message }, { regex: '^node:', allowTypeImports: true, message });
  return {
    files: [`src/${layer}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** A session changes how a program runs. */
const inspectorOnlyInDebugger = {
  files: ['src/agent/**'],
  ignores: ['src/agent/debugger/**'],
  rules: {
    'no-restricted-syntax': [
      'error',
      {
        selector: 'CallExpression > Literal[value=/^(node:)?inspector/]',
        message: 'Only src/agent/debugger may use the inspector.',
      },
    ],
  },
};

const noCircles = {
  files: ['src/**/*.ts'],
  plugins: { 'import-x': importX },
  settings: {
    'import-x/extensions': ['.ts'],
    'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
    'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })],
  },
  rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
};

module.exports = tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowNumber: true, allowNullish: true },
      ],
      // It asks for `!`, which the strict rules forbid.
      '@typescript-eslint/non-nullable-type-assertion-style': 'off',
    },
  },
  inspectorOnlyInDebugger,
  noCircles,
  ...Object.entries(LAYERS)
    .map(importRules)
    .map((config) => ({ ...config, ignores: ['**/*.json'] })),
);
