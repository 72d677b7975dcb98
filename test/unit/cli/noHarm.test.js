// Programs that must run under the command as they do without it, and runs that must not pass for seen.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LIMITS } = require('../../../src/protocol/limits');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { CLI, commandEnv, nodeWarnings } = require('../../support/command');
const { execute } = require('../../support/execute');
const { copyFolder, installedPackage, temporaryFolder } = require('../../support/files');
const { tool, withTestPackages } = require('../../support/sites');

const WARN = `process.emitWarning('seen');`;
const OWN = '--stack-trace-limit=12';
const folderOf = (major) => path.dirname(nodeBinary(major));

/** Runs a command by itself and then as a gate, and holds the two to the same output. */
async function gated(files, command, { node = 24, env } = {}) {
  const cwd = typeof files === 'string' ? files : temporaryFolder(files);
  const variables = {
    PATH: `${folderOf(node)}:${process.env.PATH}`,
    npm_config_update_notifier: 'false',
    ...env,
  };
  const output = path.join(temporaryFolder(), 'report.json');
  const plain = await execute(command[0], command.slice(1), cwd, variables);
  const flags = ['--max-warnings=9', '--format=json', `--output=${output}`];
  const { status, stdout, stderr } = await nodeWarnings(cwd, [...flags, '--', ...command], variables);
  assert.equal(plain.status, 0, plain.stderr);
  assert.equal(stdout, plain.stdout, stderr);
  const report = JSON.parse(fs.readFileSync(output, 'utf8'));
  const sites = report.warnings.flatMap(({ site }) => (site ? `${site.file}:${site.line}` : []));
  return { ...report, status, stdout, sites: sites.sort() };
}

const ofMain = (source, options, more) => gated({ 'main.js': source, ...more }, ['node', 'main.js'], options);

describe('under the command', function () {
  before(function () {
    // The scripts are a POSIX shell's.
    if (process.platform === 'win32') this.skip();
  });

  describe('a shell that replaces NODE_OPTIONS', () => {
    const TELLING = `${WARN}
      const { env, execArgv, version } = process;
      console.log(version, execArgv, env['INPUT_A-B'], env['BASH_FUNC_greet%%'], env.NODE_OPTIONS, env.PATH, Object.keys(require.cache));`;
    const script = (text, options, more) =>
      gated({ 'main.js': TELLING, 'ci.sh': text, ...more }, ['bash', 'ci.sh'], options);

    for (const node of MAJORS) {
      it(`starts the same Node ${node}, with the same environment, and is watched`, async () => {
        const { sites, gaps, stdout } = await script(
          `greet() { :; }; export -f greet\nenv INPUT_A-B=1 NODE_OPTIONS=${OWN} node --no-warnings main.js`,
          { node },
        );
        assert.deepEqual([sites, gaps], [['main.js:1'], []]);
        assert.match(stdout, new RegExp(`^v${node}.* 1 \\(\\) \\{`));
      });
    }

    const WATCHED = {
      'in a script that it sources': [
        '. "$(dirname "$0")/lib.sh"\nnode main.js',
        { 'lib.sh': `export NODE_OPTIONS=${OWN}` },
      ],
      'in a script that a variable leads to': [
        'bash scripts/run.sh',
        {
          'scripts/run.sh':
            'ROOT="$(cd "$(dirname "$0")/.." && pwd)"\ncd scripts\nbash "${ROOT}/lib/build.sh"',
          'lib/build.sh': `cd ..\nNODE_OPTIONS="\${NODE_OPTIONS:-${OWN}}" node main.js`,
        },
      ],
      'from an env file': ['set -a; . ./.env\nnode main.js', { '.env': `NODE_OPTIONS=${OWN}` }],
      'with a default, which holds,': [`export NODE_OPTIONS="\${NODE_OPTIONS:-${OWN}}"\nnode main.js`],
      'by unsetting it': ['unset NODE_OPTIONS\nnode main.js'],
    };
    for (const [how, [text, more]] of Object.entries(WATCHED)) {
      it(`${how} is watched`, async () => {
        const { sites, gaps } = await script(text, {}, more);
        assert.deepEqual([sites, gaps], [['main.js:1'], []]);
      });
    }

    it('in the script of a package’s program keeps its default, and is watched', async () => {
      const cwd = temporaryFolder({
        'main.js': TELLING,
        'package.json': { scripts: { test: 'tool' } },
        'node_modules/.bin/tool': `#!/bin/sh\nexec node "\${NODE_OPTIONS:-${OWN}}" main.js`,
      });
      fs.chmodSync(path.join(cwd, 'node_modules/.bin/tool'), 0o755);
      const { sites, gaps } = await gated(cwd, ['npm', 'test']);
      assert.deepEqual([sites, gaps], [['main.js:1'], []]);
    });

    const UNWATCHED = {
      'remembers its Node': `NODE=$(command -v node)\nPATH=${folderOf(20)}:$PATH\n"$NODE" main.js`,
      'swaps the Node on its PATH': `PATH=\${PATH/${folderOf(24).replaceAll('/', '\\/')}/${folderOf(20)}}\nnode main.js`,
      'empties the environment': 'env -i PATH="$PATH" node main.js',
    };
    it('and puts a folder with another Node first is a gap, but one with none is watched', async () => {
      const run = (withNode) => {
        const text = `export PATH=$PWD/bin:$PATH\nnode -e ''\nNODE_OPTIONS=${OWN} node main.js`;
        const cwd = temporaryFolder({ 'main.js': WARN, 'ci.sh': text, 'bin/other': '' });
        if (withNode) fs.symlinkSync(nodeBinary(20), path.join(cwd, 'bin/node'));
        return gated(cwd, ['sh', 'ci.sh']);
      };
      assert.deepEqual((await run(true)).gaps, ['a process could not be watched']);
      assert.deepEqual((await run(false)).sites, ['main.js:1']);
    });

    for (const [what, text] of Object.entries(UNWATCHED)) {
      it(`and ${what} keeps its PATH, and is a gap`, async () => {
        const { status, gaps } = await script(
          `node -e ''\nexport NODE_OPTIONS=${OWN}\necho "$PATH"\n${text}`,
        );
        assert.deepEqual([status, gaps], [1, ['a process could not be watched']]);
      });
    }
  });

  it('any other shell keeps its PATH', async () => {
    const files = {
      'main.js': WARN,
      'ci.sh': `# NODE_OPTIONS=none\necho "$PATH"; command -v node; node main.js`,
    };
    const { sites, gaps } = await gated(files, ['sh', 'ci.sh']);
    assert.deepEqual([sites, gaps], [['main.js:1'], []]);
  });

  it('make has its files read, wherever they are', async function () {
    if ((await execute('make', ['--version'])).status !== 0) this.skip();
    const files = {
      'main.js': `${WARN} console.log(Error.stackTraceLimit);`,
      'looks/Makefile': 'all:\n\t@echo $(shell command -v node); node ../main.js',
      'default.mk': `export NODE_OPTIONS ?= ${OWN}\nall:\n\t@node main.js`,
    };
    for (const flags of [
      ['-C', 'looks'],
      ['-f', 'default.mk'],
    ]) {
      const { sites, gaps } = await gated(files, ['make', '-s', ...flags]);
      assert.deepEqual([sites, gaps], [['main.js:1'], []]);
    }
  });

  it("a spy on Buffer or on fs counts none of the agent's calls", async () => {
    const source = `const { mock } = require('node:test'), fs = require('fs'), { execSync } = require('child_process');
      const spies = [Buffer, fs, JSON, Date].flatMap((owner) =>
        Object.entries(Object.getOwnPropertyDescriptors(owner))
          .filter(([name, { value }]) => /^[a-z]/.test(name) && typeof value === 'function')
          .map(([name]) => [name, mock.method(owner, name)]));
      new Buffer(3);
      execSync('true');
      const counts = spies.map(([name, spy]) => [name, spy.mock.callCount()]);
      mock.restoreAll();
      console.log(counts.filter(([, count]) => count > 0));`;
    assert.deepEqual((await ofMain(source)).sites, ['main.js:6']);
  });

  it('a shell with a bare environment gets the preload only if it may start Node', async () => {
    const source = `const options = { env: { PATH: process.env.PATH }, stdio: 'inherit' };
      require('child_process').execSync('printenv', options);
      require('child_process').execSync('node child.js', options);`;
    const child = `${WARN} console.log(Object.keys(process.env));`;
    assert.deepEqual((await ofMain(source, {}, { 'child.js': child })).sites, ['child.js:1']);
  });

  for (const node of MAJORS) {
    it(`a worker gets its options as they were given, and is watched, on Node ${node}`, async () => {
      const source = `
        const { Worker, SHARE_ENV } = require('worker_threads');
        process.env.NODE_OPTIONS = '--openssl-legacy-provider';
        class Options {
          #reads = 0;
          get workerData() { return ++this.#reads; }
          get execArgv() { return ['--no-warnings']; }
        }
        const all = [
          { execArgv: [] },
          Object.freeze({ execArgv: [], env: SHARE_ENV }),
          Object.create({ workerData: 'inherited', env: { A: '1' } }),
          new Options(),
        ];
        (async () => {
          for (const options of all) {
            const worker = new Worker('./worker.js', options);
            console.log(worker.constructor === Worker);
            await new Promise((resolve) => worker.on('exit', resolve));
          }
        })();`;
      const worker = `${WARN} console.log(require('worker_threads').workerData, process.execArgv, process.env.NODE_OPTIONS, process.env.A);`;
      const { warnings, gaps } = await ofMain(source, { node }, { 'worker.js': worker });
      assert.deepEqual([warnings.map(({ count }) => count), gaps], [[4], []]);
    });
  }

  describe('after Buffer() has warned', () => {
    const allocating = (times) => `for (let i = 0; i < ${times}; i++) Buffer.alloc(1), Buffer.from('a');`;

    for (const node of [18, 24]) {
      it(`the originals are back once no loaded file has a call left, until one loads, on Node ${node}`, async () => {
        const source = `const { alloc, from } = Buffer; // new Buffer(0)\nnew Buffer(1);
          ${allocating(2 * LIMITS.innocentCalls)}
          console.log(Buffer.alloc === alloc, Buffer.from === from);
          require('./later');`;
        const { sites, gaps } = await ofMain(source, { node }, { 'later.js': `Buffer('a');` });
        assert.deepEqual([sites, gaps], [['later.js:1', 'main.js:2'], []]);
      });
    }

    it('a call that is yet to run is waited for, and is a gap if that takes too long', async () => {
      const waiting = (times) => ofMain(`new Buffer(1);\n${allocating(times)}\nnew Buffer(2);`);
      assert.deepEqual((await waiting(5000)).sites, ['main.js:1', 'main.js:3']);
      assert.deepEqual((await waiting(LIMITS.innocentCalls + 1)).gaps, [
        'the budget for watching a deprecation’s callers was spent',
      ]);
    });

    it('a spy that hid the first call is a gap in a sandbox too', async () => {
      const test = `const { alloc } = Buffer; Buffer.alloc = (size) => alloc(size);\nnew Buffer(1);\nBuffer.alloc = alloc;\nnew Buffer(2);`;
      const source = `const file = require.resolve('./a.test.js');
        require('vm').runInThisContext(require('fs').readFileSync(file, 'utf8'), file);`;
      assert.deepEqual((await ofMain(source, {}, { 'a.test.js': test })).gaps, [
        'a hook on Node did not take or was lost',
      ]);
    });

    it('a call that a spy may have hidden is a gap', async () => {
      const source = `new Buffer(1);\nconst { alloc } = Buffer; Buffer.alloc = (size) => alloc(size);\nnew Buffer(2);\nBuffer.alloc = alloc;`;
      assert.deepEqual((await ofMain(source)).gaps, ['a hook on Node did not take or was lost']);
      const innocent = source.replace('new Buffer(2);', 'Buffer.alloc(2), () => new Buffer(2);');
      assert.deepEqual((await ofMain(innocent)).gaps, []);
    });
  });

  it('each later require of a deprecated module is seen, however it is written', async () => {
    const files = {
      'main.mjs': `import './first.cjs';\nimport { createRequire } from 'node:module';\nconst load = createRequire(import.meta.url);\nload('punycode');\nload(['node', 'punycode'].join(':'));`,
      'first.cjs': `require('punycode');`,
    };
    const { sites } = await gated(files, ['node', 'main.mjs'], { node: 22 });
    assert.deepEqual(sites, ['first.cjs:1', 'main.mjs:4', 'main.mjs:5']);
  });

  it('a promisified execFile is seen, and url.parse behind a spy', async () => {
    const source = `const run = require('util').promisify(require('child_process').execFile), url = require('url');
      run('exit', ['0'], { shell: true });
      run('exit', ['0'], { shell: true });
      url.parse('/');
      require('node:test').mock.method(url.Url.prototype, 'parse');
      url.parse('/');`;
    assert.deepEqual((await ofMain(source)).sites, ['main.js:2', 'main.js:3', 'main.js:4', 'main.js:6']);
  });

  it('a command that begins by deleting our package keeps its exit code', async () => {
    const copy = temporaryFolder();
    copyFolder(path.dirname(CLI), path.join(copy, 'dist'));
    const args = [path.join(copy, 'dist/cli.js'), '--', 'sh', '-c', 'rm -r dist; exit 7'];
    const { status, stderr } = await execute(nodeBinary(24), args, copy, commandEnv());
    assert.equal(status, 7, stderr);
  });

  describe('a gate does not pass', () => {
    it('when the command begins by emptying the temporary folder', async () => {
      const command = ['sh', '-c', 'rm -rf "$TMPDIR"/*; node --no-warnings main.js'];
      const { status, gaps } = await gated({ 'main.js': WARN }, command, {
        env: { TMPDIR: temporaryFolder() },
      });
      assert.equal(status, 1);
      assert.ok(gaps.includes('the run’s records were deleted from the temporary folder'), gaps.join());
    });

    const depd = `require(${JSON.stringify(tool('depd'))})('shelf')`;
    const SHELF = installedPackage('shelf', `exports.old = ${depd}.function(() => {}, 'old()');`);
    const OLD = `const old = require('util').deprecate(() => {}, 'old');\nold();`;
    const UNSEEN = {
      'a package’s deprecations were switched off (NO_DEPRECATION)': [
        `process.env.NO_DEPRECATION = 'shelf';\nconst { old } = require('shelf');\ndelete process.env.NO_DEPRECATION;\nold();`,
      ],
      'the run’s records were deleted from the temporary folder': [
        `const fs = require('fs'), folder = require('os').tmpdir();
         for (const name of fs.readdirSync(folder)) fs.rmSync(folder + '/' + name, { recursive: true });`,
        { TMPDIR: temporaryFolder() },
      ],
      'the budget for watching a deprecation’s callers was spent': [
        `${OLD}\nfor (let i = 0; i <= ${LIMITS.laterCallsInCommand}; i++) old();`,
      ],
      'a hook on Node did not take or was lost': [
        `${OLD}\nObject.defineProperty(process, 'noDeprecation', { value: false });\nold();`,
      ],
    };
    for (const [gap, [source, env]] of Object.entries(UNSEEN)) {
      it(`when ${gap}`, async () => {
        const { status, gaps } = await ofMain(source, { env }, SHELF);
        assert.equal(status, 1);
        assert.ok(gaps.includes(gap), gaps.join());
      });
    }

    it('but does when depd only keeps from repeating itself, or is switched off for another package', async () => {
      const cwd = withTestPackages({
        'main.js': `const app = require('express')();\nconst twice = () => app.del('/', () => {});\ntwice();\ntwice();`,
      });
      const { sites, gaps } = await gated(cwd, ['node', 'main.js'], { env: { NO_DEPRECATION: 'other' } });
      assert.deepEqual([sites, gaps], [['main.js:2'], []]);
    });
  });

  describe('a Node that is newer than any that is tested', () => {
    /** Node 26 with another number, as the agent finds it. A preload of the user's would run after the agent. */
    function asNode99(change = '') {
      const first = path.join(
        temporaryFolder({
          'first.js': `
        Object.defineProperty(process, 'version', { value: 'v99.0.0' });
        Object.defineProperty(process.versions, 'node', { value: '99.0.0' });
        ${change}`,
        }),
        'first.js',
      );
      const command = ['sh', '-c', `NODE_OPTIONS="--require=${first} $NODE_OPTIONS" node main.js`];
      return gated({ 'main.js': `require('child_process').execSync('exit');` }, command, { node: 26 });
    }

    it('is named, and passes if the hooks fit', async () => {
      const { status, gaps, notes } = await asNode99();
      assert.deepEqual([status, gaps], [0, []]);
      assert.match(notes.join(), /Node v99\.0\.0 is newer than Node 26/);
    });

    const CHANGES = {
      'util.deprecate': `require('util').deprecate = (fn) => fn;`,
      'process.binding': 'delete process.binding;',
    };
    for (const [name, change] of Object.entries(CHANGES)) {
      it(`is a gap if ${name} has changed`, async () =>
        assert.deepEqual((await asNode99(change)).gaps, ['a hook on Node did not take or was lost']));
    }
  });
});
