const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { buildAgent } = require('./scripts/buildAgent');

const dist = path.join(__dirname, 'dist');
const common = {
  absWorkingDir: __dirname,
  bundle: true,
  platform: 'node',
  metafile: true,
  logLevel: 'warning',
};

// The extension host of VS Code 1.74 is Node 16.
const editor = {
  ...common,
  target: 'node16',
  minify: process.argv.includes('--release'),
  sourcemap: !process.argv.includes('--release'),
  mainFields: ['module', 'main'],
  outdir: dist,
};

/** Each is a file of its own, which activation need not parse. The extension and the locator share the parser. */
const ON_FIRST_USE = {
  parser: '@babel/parser',
  globs: 'picomatch/posix',
  ranges: 'semver/ranges/intersects',
  yaml: 'yaml',
  catalogue: './src/guidance/deprecations.json',
};

const onFirstUse = {
  name: 'on-first-use',
  setup(build) {
    for (const [name, entry] of Object.entries(ON_FIRST_USE)) {
      const file = `./${name}${entry.endsWith('.json') ? '.json' : '.js'}`;
      const filter = new RegExp(`^${entry.replace('./src/guidance', '.')}$`);
      build.onResolve({ filter }, () => ({ path: file, external: true }));
    }
  },
};

/** The command loads the editor's locator, and so neither carries nor parses a copy. */
const sharedLocator = {
  name: 'shared-locator',
  setup(build) {
    build.onResolve({ filter: /\/locate\/worker$/ }, () => ({ path: './locator.js', external: true }));
  },
};

/** The quick fixes and their analysis of scopes load at the first lightbulb, and the other bundles share that file. */
const sharedFixes = {
  name: 'shared-fixes',
  setup(build) {
    build.onResolve({ filter: /\/guidance\/fixes$/ }, () => ({ path: './fixes.js', external: true }));
  },
};

/** What the editor needs only for kept runs, baselines, reports, agents and a later Node. */
const laterBundle = {
  name: 'later-bundle',
  setup(build) {
    build.onResolve({ filter: /^\.\/later$/ }, () => ({ path: './later.js', external: true }));
  },
};

/**
 * esbuild copies a module's own properties for each file that imports it, which was most of activation. It keeps
 * the prototype as it is, so each of these modules is imported as an empty object with `prototype(name)` behind it.
 */
const behindPrototype = (namespace, filter, prototype) => ({
  name: namespace,
  setup(build) {
    build.onResolve({ filter }, ({ path: name, namespace: importers }) =>
      importers === namespace ? { path: name, external: true } : { path: name, namespace },
    );
    build.onLoad({ filter: /./, namespace }, ({ path: name }) => ({
      contents: `module.exports = Object.create(${prototype(name)});`,
    }));
  },
});

const importUncopied = behindPrototype(
  'uncopied',
  /^(?:vscode|node:(?:fs|os|path))$/,
  (name) => `require('${name}')`,
);

/** These take milliseconds to load, and a plain run of the command needs neither. Each loads when an export is read. */
const slowBuiltinsOnFirstUse = behindPrototype(
  'slow',
  /^node:(?:crypto|worker_threads)$/,
  (name) =>
    `new Proxy({}, { get: (_, key) => (key === '__esModule' ? undefined : require('${name}')[key]) })`,
);

/** As it loads, this module of jsonc-parser makes 1,200 strings for the formatter. Nothing of ours formats. */
const withoutFormatterTables = {
  name: 'without-formatter-tables',
  setup(build) {
    build.onResolve({ filter: /^\.\/string-intern$/ }, ({ path: name, resolveDir }) => ({
      path: path.join(resolveDir, `${name}.js`),
      sideEffects: false,
    }));
  },
};

const builds = [
  {
    ...editor,
    entryPoints: {
      extension: 'src/extension.ts',
      later: 'src/ui/later.ts',
      locator: 'src/locate/worker.ts',
      fixes: 'src/guidance/fixes.ts',
    },
    plugins: [onFirstUse, importUncopied, sharedFixes, laterBundle],
  },
  {
    ...editor,
    target: 'node20',
    entryPoints: { cli: 'src/cli/entry.ts' },
    banner: { js: '#!/usr/bin/env node' },
    plugins: [importUncopied],
  },
  {
    ...editor,
    target: 'node20',
    entryPoints: { start: 'src/cli/start.ts', command: 'src/cli/main.ts' },
    // src/cli/codeCache.ts runs each as a script whose value is a function. That has `require` but no `import()`.
    banner: { js: '(function (exports, require, module, __filename, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    plugins: [onFirstUse, importUncopied, slowBuiltinsOnFirstUse, sharedLocator, sharedFixes],
  },
  {
    ...editor,
    entryPoints: {
      remedies: 'src/remedyWorker.ts',
      fetcher: 'src/remedy/registry/fetcher.ts',
    },
    plugins: [onFirstUse, sharedFixes],
  },
  { ...editor, target: 'node20', entryPoints: { download: 'src/upgrade/download.ts' } },
  { ...editor, entryPoints: ON_FIRST_USE, loader: { '.json': 'copy' } },
];

/** esbuild leaves a sign such as `❯` in a pattern, for which V8 would hold the whole file in two bytes a character. */
function escapeToAscii(file) {
  const escaped = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

function licences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const texts = [...folders].sort().map((name) => {
    const folder = path.join(__dirname, name);
    const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name.replace(/.*node_modules\//, '')}\n\n${fs.readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}

fs.rmSync(dist, { recursive: true, force: true });
fs.mkdirSync(dist);
Promise.all([
  buildAgent(path.join(dist, 'agent.js')),
  ...builds.map(({ plugins = [], ...options }) =>
    esbuild.build({ ...options, plugins: [...plugins, withoutFormatterTables] }),
  ),
]).then(
  ([, ...results]) => {
    fs.writeFileSync(path.join(dist, 'third-party-licences.txt'), licences(results));
    for (const name of ['command.js', 'extension.js']) escapeToAscii(path.join(dist, name));
    fs.chmodSync(path.join(dist, 'cli.js'), 0o755);
  },
  (error) => {
    // esbuild has printed its own.
    if (!error.errors) console.error(error);
    process.exitCode = 1;
  },
);
