const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');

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

/** What the editor needs only for kept runs, baselines, reports and agents. */
const laterBundle = {
  name: 'later-bundle',
  setup(build) {
    build.onResolve({ filter: /^\.\/later$/ }, () => ({ path: './later.js', external: true }));
  },
};

/** esbuild would load and copy a module's exports for each file that imports all of it, which was most of activation. */
const importOnce = {
  name: 'import-once',
  setup(build) {
    build.onResolve({ filter: /^(?:vscode|node:(?:fs|os|path))$/ }, ({ path: name, namespace, importer }) =>
      // A library may import the default, which `export *` does not pass on.
      namespace === 'once' || importer.includes('node_modules')
        ? { path: name, external: true }
        : { path: name, namespace: 'once' },
    );
    build.onLoad({ filter: /./, namespace: 'once' }, ({ path: name }) => ({
      contents: `export * from '${name}';`,
    }));
  },
};

/** As in src/protocol/channel.ts. */
const AGENT_URL = 'node:internal/node-warnings/agent.js';

// Lines stay short, as Node prints the line that an uncaught error is thrown from.
const agent = { ...common, minify: true, lineLimit: 100 };

/**
 * Every start-up of a program parses the agent. So all of it but `preload/` is put in as a string, and
 * compiled on first use. The two parts share the functions that `builtins.ts` keeps from load time.
 */
const restAsText = {
  name: 'rest-as-text',
  setup(build) {
    build.onLoad({ filter: /src.agent.agent\.ts$/ }, async ({ path: entry }) => {
      const options = {
        entryPoints: [entry],
        target: 'node18',
        external: ['./preload/builtins', '../preload/builtins', './builtins'],
        write: false,
      };
      const [{ text }] = (await esbuild.build({ ...agent, ...options })).outputFiles;
      const compiled = `builtins.builtin('vm').compileFunction(${JSON.stringify(text)}, ['require', 'module'], { filename: '${AGENT_URL}' })`;
      return {
        contents: `const builtins = require('./preload/builtins');\n${compiled}(() => builtins, module);`,
        resolveDir: path.dirname(entry),
      };
    });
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
    plugins: [onFirstUse, importOnce, sharedFixes, laterBundle],
  },
  {
    ...editor,
    target: 'node20',
    entryPoints: { cli: 'src/cli/main.ts' },
    banner: { js: '#!/usr/bin/env node' },
    plugins: [onFirstUse, importOnce, sharedLocator, sharedFixes],
  },
  {
    ...editor,
    entryPoints: {
      remedies: 'src/remedyWorker.ts',
      fetcher: 'src/remedy/registry/fetcher.ts',
    },
    plugins: [onFirstUse, sharedFixes],
  },
  { ...editor, entryPoints: ON_FIRST_USE, loader: { '.json': 'copy' } },
  {
    ...agent,
    entryPoints: { agent: 'src/agent/main.ts' },
    outdir: dist,
    // An old Node must be able to parse it, in order to find that it is not supported.
    target: 'node10',
    footer: { js: `//# sourceURL=${AGENT_URL}` },
    plugins: [restAsText],
  },
];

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
Promise.all(builds.map((options) => esbuild.build(options))).then(
  (results) => {
    fs.writeFileSync(path.join(dist, 'third-party-licences.txt'), licences(results));
    fs.chmodSync(path.join(dist, 'cli.js'), 0o755);
  },
  () => (process.exitCode = 1),
);
