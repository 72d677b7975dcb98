const js = require('@eslint/js');
const globals = require('globals');
const tseslint = require('typescript-eslint');

/** Data flows one way. docs/architecture.md explains the layers. */
const LAYERS = {
  protocol: { packages: false },
  agent: { layers: ['protocol'], packages: false },
  capture: { layers: ['protocol'], vscode: true },
  locate: { layers: ['protocol'] },
  model: { layers: ['protocol'], types: ['locate'] },
  guidance: {},
  ui: { layers: ['model', 'guidance'], vscode: true },
};

function importRules([layer, { layers = [], types = [], vscode = false, packages = true }]) {
  const message = `src/${layer} may not import this.`;
  const patterns = Object.keys(LAYERS)
    .filter((other) => other !== layer && !layers.includes(other))
    .map((other) => ({ regex: `^(\\.\\./)+${other}/`, allowTypeImports: types.includes(other), message }));
  patterns.push({ regex: '^\\.\\./extension$', message });
  if (!vscode) patterns.push({ regex: '^vscode$', message });
  if (!packages) patterns.push({ regex: layer === 'protocol' ? '^[^.]' : '^(?!\\.|node:)', message });
  return {
    files: [`src/${layer}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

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
  ...Object.entries(LAYERS)
    .map(importRules)
    .map((config) => ({ ...config, ignores: ['**/*.json'] })),
);
