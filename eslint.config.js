const js = require('@eslint/js');
const { importX, createNodeResolver } = require('eslint-plugin-import-x');
const globals = require('globals');
const tseslint = require('typescript-eslint');

/** Data flows one way. docs/architecture.md explains the layers. */
const LAYERS = {
  protocol: { packages: false },
  syntax: { layers: ['protocol'], disk: false },
  project: { layers: ['protocol', 'syntax'] },
  agent: { layers: ['protocol'], packages: false },
  records: { layers: ['protocol'] },
  capture: { layers: ['protocol', 'records'], vscode: true },
  locate: { layers: ['protocol', 'syntax', 'project'], disk: false },
  model: { layers: ['protocol', 'guidance'], types: ['syntax', 'project', 'locate'] },
  guidance: { layers: ['syntax'] },
  remedy: { layers: ['protocol', 'syntax', 'project', 'guidance'], types: ['locate'] },
  baseline: { layers: ['protocol', 'syntax', 'project', 'records', 'model'] },
  saved: { layers: ['protocol', 'syntax', 'project', 'records', 'model'], types: ['locate'] },
  upgrade: { layers: ['protocol', 'records', 'model', 'baseline'], types: ['locate'] },
  report: {
    layers: ['protocol', 'project', 'model', 'guidance', 'remedy', 'baseline'],
    types: ['locate', 'upgrade'],
  },
  cli: {
    layers: [
      'protocol',
      'project',
      'records',
      'locate',
      'model',
      'guidance',
      'remedy',
      'baseline',
      'saved',
      'upgrade',
      'report',
    ],
  },
  ui: {
    layers: ['capture', 'model', 'guidance', 'remedy', 'baseline', 'saved', 'upgrade', 'report'],
    vscode: true,
  },
};

/** The rooms of a layer, each with the other rooms that it may import. */
const ROOMS = {
  agent: {
    preload: [],
    observe: ['preload'],
    environment: ['preload', 'observe'],
    record: ['preload', 'observe'],
    callers: ['preload', 'observe', 'record'],
    removals: ['preload', 'observe', 'record', 'callers'],
    debugger: ['preload', 'observe', 'record'],
  },
  locate: {
    frames: [],
    clues: ['frames'],
    rules: ['frames', 'clues'],
    removals: ['frames', 'clues'],
    listeners: ['frames', 'clues', 'rules'],
  },
  remedy: {
    tools: [],
    registry: ['tools'],
    managers: ['tools', 'registry'],
    search: ['tools', 'registry', 'managers'],
    fix: ['tools', 'registry', 'managers', 'search'],
  },
  report: { words: [], formats: ['words'] },
  capture: { console: [], terminal: ['console'], debug: ['console', 'terminal'] },
  ui: {
    editor: [],
    panel: ['editor'],
    actions: ['editor', 'panel'],
    list: [],
    tools: ['editor', 'panel', 'actions'],
  },
};

/** Of the files beside a layer's rooms, those that the rooms may import. The others connect the rooms. */
const SHARED = {
  capture: ['switches'],
  remedy: ['types'],
  ui: ['ids', 'notifications', 'onFirstUse', 'places', 'preferences', 'state'],
};

function layerWalls(layer) {
  const { layers = [], types = [], vscode = false, packages = true, disk = true } = LAYERS[layer];
  const walls = Object.keys(LAYERS)
    .filter((other) => other !== layer && !layers.includes(other))
    .map((other) => ({ regex: `^(\\.\\./)+${other}/`, allowTypeImports: types.includes(other) }));
  // The files that connect the layers.
  walls.push({ regex: '^(\\.\\./)+(extension|remedyWorker)$' });
  if (!vscode) walls.push({ regex: '^vscode$' });
  if (!disk) walls.push({ regex: '^node:fs' });
  if (layer !== 'syntax') walls.push({ regex: '^@babel/parser$' });
  if (layer === 'protocol') walls.push({ regex: '^[^.]' });
  // The agent gets Node's modules from preload/builtins.ts, which the program's module hooks do not see.
  else if (!packages) walls.push({ regex: '^(?!\\.|node:)' }, { regex: '^node:', allowTypeImports: true });
  return walls;
}

function restricted(name, files, walls) {
  const patterns = walls.map((wall) => ({ ...wall, message: `${name} may not import this.` }));
  return {
    files,
    ignores: ['**/*.json'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** A later entry replaces an earlier one for its files, so each repeats the walls of the layer. */
function importRules(layer) {
  const walls = layerWalls(layer);
  const shared = SHARED[layer] ?? [];
  const rooms = Object.entries(ROOMS[layer] ?? {}).map(([room, others]) => {
    const open = ['\\.\\./', ...others.map((other) => `${other}/`), ...shared.map((file) => `${file}$`)];
    const restOfLayer = { regex: `^\\.\\./(?!${open.join('|')})` };
    return restricted(`src/${layer}/${room}`, [`src/${layer}/${room}/**`], [...walls, restOfLayer]);
  });
  const sharedFiles = shared.map((file) => {
    const anyRoom = { regex: '^\\./\\w+/' };
    return restricted('A file that all rooms share', [`src/${layer}/${file}.ts`], [...walls, anyRoom]);
  });
  return [restricted(`src/${layer}`, [`src/${layer}/**`], walls), ...rooms, ...sharedFiles];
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
  ...Object.keys(LAYERS).flatMap(importRules),
);
