const assert = require('node:assert/strict');
const path = require('node:path');
const { MAJORS, nodeBinary, packageManagers, testPackages } = require('../../../host/tools');
const { installInto, installedPackage, temporaryFolder } = require('../../../support/files');
const { capture, captured } = require('../../../support/programs');
const { TLS_REQUEST, assertBlame, assertSites, tool, withFramework } = require('../../../support/sites');

describe('a warning that a Node option causes', () => {
  const LOADER = '--loader ./hooks.mjs';
  const FILES = { 'hooks.mjs': '', 'main.js': '', 'test/a.js': `it('t', () => {});` };
  const MOCHA = 'node_modules/mocha/bin/mocha.js';
  const env = {
    PATH: path.dirname(nodeBinary(22)) + path.delimiter + process.env.PATH,
    NO_UPDATE_NOTIFIER: '1',
    npm_config_update_notifier: 'false',
  };

  /** The sites of the warnings about the loader. Each process and thread raises its own. */
  async function sitesOf(files, args, options) {
    const { sites, warnings, stderr } = await capture(
      withFramework('runners', { ...FILES, ...files }),
      args,
      { node: 22, env, ...options },
    );
    const isOfLoader = (_, index) => warnings[index].message.includes('--experimental-loader');
    return { sites: sites.filter(isOfLoader), warnings: warnings.filter(isOfLoader), stderr };
  }
  const script = (files, name = 'start') =>
    sitesOf(files, [path.join(packageManagers(), 'pnpm9/bin/pnpm.cjs'), 'run', name]);
  /** The script that runs is on line 4, after one that has the option too. */
  const scripts = (start, more) => ({
    'package.json': { scripts: { other: `node ${LOADER} main.js`, start, ...more } },
  });

  for (const [where, files, expected] of [
    ['the script that ran', scripts(`node ${LOADER} main.js`), 'package.json:4'],
    [
      'NODE_OPTIONS in a script',
      scripts(`NODE_OPTIONS="$NODE_OPTIONS --experimental-loader=./hooks.mjs" node main.js`),
      'package.json:4',
    ],
    ['cross-env', scripts(`cross-env NODE_OPTIONS="$NODE_OPTIONS ${LOADER}" node main.js`), 'package.json:4'],
    [
      'a script that runs the other',
      scripts(`cross-env NODE_OPTIONS="$NODE_OPTIONS ${LOADER}" node --run inner`, { inner: 'node main.js' }),
      'package.json:4',
    ],
    [
      '.npmrc',
      {
        ...scripts('node main.js'),
        '.npmrc': `\uFEFF; node-options=--loader x\r\nnode-options=\${NODE_OPTIONS} ${LOADER}\r\n`,
      },
      '.npmrc:2',
    ],
    [
      'the env file that is named',
      {
        ...scripts('node --env-file="my config/dev.env" main.js'),
        '.env': `NODE_OPTIONS=${LOADER}`,
        'my config/dev.env': `A=1\nNODE_OPTIONS="${LOADER}"`,
      },
      'my config/dev.env:2',
    ],
    [
      'a shell script',
      { ...scripts('sh run.sh'), 'run.sh': `# node --loader\nnode ${LOADER} main.js` },
      'run.sh:2',
    ],
    [
      'nodemon.json',
      {
        ...scripts('nodemon --exitcrash main.js'),
        'main.js': 'process.exit(1);',
        'nodemon.json': { execMap: { js: `node ${LOADER}` } },
      },
      'nodemon.json:3',
    ],
    ["mocha's own flag", scripts('mocha -n loader=./hooks.mjs'), 'package.json:4'],
  ]) {
    it(`is on ${where}`, async () =>
      assert.equal((await assertBlame('yourFile', script(files), expected)).rule, 'option'));
  }

  for (const [name, content, line] of [
    ['.mocharc.json', { spec: 'test', loader: './hooks.mjs' }, 3],
    ['.mocharc.jsonc', `{\n// "loader": "old"\n"node-option": ["experimental-loader=./hooks.mjs"]\n}`, 3],
    ['.mocharc.yml', `spec: test\nnode-option:\n  - loader=./hooks.mjs`, 3],
    ['.mocharc.cjs', `module.exports = {\n  loader: './hooks.mjs',\n};`, 2],
    ['package.json', { scripts: { other: `node ${LOADER} main.js` }, mocha: { loader: './hooks.mjs' } }, 6],
  ]) {
    it(`is in mocha's ${name}`, () => assertSites(sitesOf({ [name]: content }, [MOCHA]), `${name}:${line}`));
  }

  it('is on the configuration of launch.json that ran', () => {
    const configurations = ['One', 'Two'].map(
      (name) => `{ "name": "${name}", "runtimeArgs": ["--loader", "./hooks.mjs"] },`,
    );
    const files = {
      '.vscode/launch.json': `{ "configurations": [ // comment\n${configurations.join('\n')}\n] }`,
    };
    return assertSites(
      sitesOf(files, [...LOADER.split(' '), 'main.js'], { context: { launchName: 'Two' } }),
      '.vscode/launch.json:3',
    );
  });

  it('is on the script that a launch runs, where the process does not say which', () => {
    const launch = { name: 'Start', runtimeExecutable: 'npm', runtimeArgs: ['run', 'start'] };
    const files = {
      ...scripts(`node ${LOADER} main.js`),
      '.vscode/launch.json': { configurations: [launch] },
    };
    const options = { context: { launchName: 'Start' }, env: { npm_lifecycle_event: undefined } };
    return assertSites(sitesOf(files, [...LOADER.split(' '), 'main.js'], options), 'package.json:4');
  });

  it('is on a shebang, on every Node', async () => {
    for (const node of MAJORS) {
      const files = { 'main.js': `#!/usr/bin/env -S node ${LOADER}\n` };
      await assertSites(sitesOf(files, [...LOADER.split(' '), 'main.js'], { node }), 'main.js:1');
    }
  });

  it("is not on another program's script, option or config", () => {
    const files = {
      'package.json': { scripts: { other: `node ${LOADER} other.js`, build: 'esbuild main.js --loader=ts' } },
      '.mocharc.json': { loader: './hooks.mjs' },
      'main.js': `console.log('Try --experimental-loader');`,
      '.env.example': `NODE_OPTIONS=${LOADER}`,
    };
    const loader = installedPackage('hooks', '');
    return assertBlame(
      'optionElsewhere',
      sitesOf({ ...files, ...loader }, ['--loader=hooks', 'main.js']),
      'none',
    );
  });

  it('is on the dependency whose tool adds a loader of its own', () => {
    const files = {
      'package.json': { dependencies: { 'ts-node': '10' } },
      'tsconfig.json': {},
      'main.ts': '',
    };
    const run = capture(
      installInto(temporaryFolder(files), testPackages()),
      ['node_modules/ts-node/dist/bin-esm.js', '-T', 'main.ts'],
      {
        node: 20,
      },
    );
    return assertBlame('toolsLoader', run, 'package.json:3 raised by ts-node 10.9.2');
  });

  it("is on the script that turns VM modules on for Jest, and is not Jest's fault", async () => {
    const files = {
      'a.test.mjs': `test('t', () => {});`,
      'package.json': { scripts: { test: 'node --experimental-vm-modules jest' } },
    };
    const args = [
      '--experimental-vm-modules',
      tool('jest/bin/jest.js'),
      '--no-watchman',
      '-i',
      '--testRegex=test.mjs',
    ];
    await assertSites(captured(files, args, { env: { npm_lifecycle_event: 'test' } }), 'package.json:3');
    const { warnings } = await captured({ ...files, 'package.json': {} }, args);
    assert.deepEqual(
      warnings.map(({ whose }) => whose),
      ['unknown'],
    );
  });

  it("is on the user's own use of the feature that the option turns on", () => {
    const files = {
      'main.js': `#!/usr/bin/env -S node --experimental-vm-modules\nnew (require('vm').SourceTextModule)('');`,
    };
    return assertSites(captured(files, ['--experimental-vm-modules', 'main.js']), 'main.js:2');
  });

  for (const [option, node] of [
    ['--experimental-specifier-resolution=node', 18],
    ['--frozen-intrinsics', 24],
    ['--experimental-transform-types', 22],
    ['--trace-atomics-wait', 22],
  ]) {
    it(`is on ${option}`, () => {
      const entry = option.includes('types') ? 'main.ts' : 'main.mjs';
      const files = { [entry]: '', 'package.json': { scripts: { start: `node ${option} ${entry}` } } };
      return assertSites(captured(files, [option, entry], { node }), 'package.json:3');
    });
  }

  it('is on the env file that sets a variable, and on neither of two', async () => {
    const line = 'NODE_TLS_REJECT_UNAUTHORIZED=0';
    const files = {
      '.env': `A=1\n${line}`,
      'main.js': `require('a')();`,
      ...installedPackage('a', `module.exports = () => ${TLS_REQUEST};`),
    };
    const run = (more) => capture(temporaryFolder({ ...files, ...more }), ['--env-file=.env', 'main.js']);
    await assertSites(run(), '.env:2');
    await assertBlame('variableReader', run({ '.env.test': line }), 'main.js:1 raised by a 1.0.0');
  });
});
