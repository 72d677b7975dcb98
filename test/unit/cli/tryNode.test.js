const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { frameworkPackages, isUnderWine, nodeBinary } = require('../../host/tools');
const { nodeWarnings } = require('../../support/command');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { programIn, runWatched } = require('../../support/removals');
const { tool } = require('../../support/sites');

const IS_LATER = `(parseInt(process.versions.node) > 22)`;
/** Counts the runs in a file, from 1. */
const RUN = `(require('fs').appendFileSync('runs', '.'), require('fs').readFileSync('runs').length)`;

const lastLine = (text) => text.trimEnd().split('\n').at(-1);
const onPath = (major) => ({
  PATH: `${path.dirname(nodeBinary(major))}${path.delimiter}${process.env.PATH}`,
});

/** `failures` has each warning that breaks, as `main.js:3 DEP0047 culprit`. */
async function tried(files, command, flags = []) {
  const program = files.cwd ? files : programIn(files);
  const result = await runWatched(program, 22, [`--try-node=${nodeBinary(26)}`, ...flags], command);
  const failures = result.report.warnings
    .filter(({ breaksOn }) => breaksOn === 26)
    .map(({ site, code, chain }) =>
      [site ? `${site.file}:${site.line}` : 'nowhere', code, chain.at(-1)?.name].filter(Boolean).join(' '),
    );
  return { ...result, cwd: program.cwd, failures: failures.sort(), verdict: lastLine(result.stderr) };
}

describe('--try-node', function () {
  before(function () {
    // Wine has only one Node.
    if (isUnderWine) this.skip();
  });

  it('runs a passing command twice, shows its output, and ends on the verdict', async () => {
    const { status, stdout, verdict, report } = await tried(`console.log(process.version, ${RUN});`);
    assert.match(stdout, /^v22\.\S+ 1\nv26\.\S+ 2\n$/);
    assert.match(verdict, /^Passes on Node 26\.\d+\.\d+\.$/);
    assert.deepEqual([status, report.tryNode.passes], [0, true]);
  });

  it('stops at a command that fails by itself, and has its exit code', async () => {
    const { status, stdout, verdict } = await tried(`console.log(${RUN}); process.exit(7);`);
    assert.deepEqual([status, stdout], [7, '1\n']);
    assert.match(verdict, /fails by itself, with exit code 7, so Node 26\S+ was not tried/);
  });

  it('goes on where only the pending deprecations of the check have failed the first run', async () => {
    const { status, stderr } = await tried(
      `process.on('warning', () => process.exit(3));\nif (!${IS_LATER}) require('url').parse('a');`,
    );
    assert.equal(status, 0);
    assert.match(stderr, /passed without them/);
  });

  const FAILURES = {
    'a removal, in the place of the use that was foretold': [
      `\nrequire('util').isDate(1);`,
      'main.js:2 DEP0047',
    ],
    'a removal that the error does not name': [
      `new PerformanceObserver((list) => {\n  list.getEntries()[0].kind.toString();\n  process.exit();\n}).observe({ entryTypes: ['gc'] });\nsetInterval(() => Array.from({ length: 1e5 }, () => ({})), 1);`,
      'main.js:2 DEP0152',
    ],
    'an uncaught error of the user’s': [`\nif (${IS_LATER}) null.x;`, 'main.js:2'],
    'the cause of an error': [
      {
        'main.js': `try {\n  require('pool')();\n} catch (cause) {\n  throw new Error('no pool', { cause });\n}`,
        ...installedPackage('pool', `module.exports = () => ${IS_LATER} && null.x;`),
      },
      'main.js:2 pool',
    ],
    'a child whose output nobody shows': [
      {
        'main.js': `process.exit(require('child_process').spawnSync(process.execPath, ['child.js']).status);`,
        'child.js': `\n\nif (${IS_LATER}) null.x;`,
      },
      'child.js:3',
    ],
    'a child, and not its parent’s word on that': [
      {
        'main.js': `require('child_process').execFileSync(process.execPath, ['child.js'], { stdio: 'inherit' });`,
        'child.js': `\n\nif (${IS_LATER}) null.x;`,
      },
      'child.js:3',
    ],
    'a package that hides its frames, on a line that no pipe takes whole': [
      {
        'main.js': `\nrequire('loader')();`,
        ...installedPackage(
          'loader',
          `/* ${'x'.repeat(300_000)} */ module.exports = function load() { if (!${IS_LATER}) return; process.stderr; const e = new TypeError('no'); Error.captureStackTrace(e, load); throw e; };`,
        ),
      },
      'main.js:2 loader',
    ],
    'an addon, and not the package that loads it': [
      {
        'main.js': `\nrequire('fast');`,
        ...installedPackage('fast', `if (${IS_LATER}) require('finder')(__dirname + '/fast.node');`),
        'node_modules/fast/fast.node': 'not for this Node',
        ...installedPackage('finder', `module.exports = (file) => require(file);`),
      },
      'main.js:2 fast',
    ],
    'a flag that Node refuses, though no table has it': [
      `\nconst flags = ${IS_LATER} ? ['--experimental-nothing'] : [];\nprocess.exit(require('child_process').spawnSync(process.execPath, [...flags, '-e', '0'], { stdio: 'inherit' }).status);`,
      'main.js:2',
    ],
    'an error behind a logger’s label': [
      `try {\n  if (${IS_LATER}) null.x;\n} catch (error) {\n  console.error('Exception during run:', error);\n  process.exit(1);\n}`,
      'main.js:2',
    ],
    'a test that node:test leaves waiting': [
      `\nrequire('node:test')('a', { timeout: 50 }, () => new Promise((resolve) => (${IS_LATER} ? setTimeout(resolve, 500) : resolve())));`,
      'main.js:2',
    ],
    'a removal in a package whose lines are printed through its source map': [
      {
        'main.js': `try {\n  require('sdk')();\n} catch (error) {\n  console.error(error.stack.replace(/index\\.js:\\d+/, 'src/index.ts:42'));\n  process.exit(1);\n}`,
        ...installedPackage('sdk', `module.exports = () => require('util').isDate(1);`),
      },
      'main.js:2 DEP0047 sdk',
    ],
    'an await that never settles': [
      { 'main.mjs': `await 1;\nawait new Promise((resolve) => ${IS_LATER} || resolve());\nawait 2;` },
      'main.mjs:2',
    ],
    'the one error that today’s run has not printed too': [
      `console.error(new Error('expected on ' + process.version.replace(/\\d/g, (d) => 'abcdefghij'[d])));\nif (${IS_LATER}) null.x;`,
      'main.js:2',
    ],
  };
  for (const [name, [files, expected]] of Object.entries(FAILURES)) {
    it(`names ${name}`, async () => {
      const { status, failures, verdict, stderr } = await tried(files);
      assert.deepEqual([status, failures], [1, [expected]], stderr.slice(-2000));
      assert.match(verdict, new RegExp(`^Fails on Node 26\\S+: .* at ${expected.split(' ')[0]}:`));
    });
  }

  it('blames a package that dies as it loads, and only names one that throws in a call', async () => {
    const whose = async (main, source) =>
      (await tried({ 'main.js': main, ...installedPackage('pool', source) })).report.warnings[0].whose;
    assert.equal(await whose(`require('pool');`, `${IS_LATER} && null.x;`), 'package');
    assert.equal(
      await whose(`require('pool')(${IS_LATER} ? null : {});`, `module.exports = (a) => a.x;`),
      'unknown',
    );
  });

  const SUITE = `
for (let i = 0; i < 20; i++) it('dates ' + i, () => { require('dates').check(); });
it('one more date', () => { require('dates').check(); });
it('a cause', async () => { await require('dates').open(); });
it('a result', () => { require('checks').equal(${IS_LATER}, false); });`;
  const PACKAGES = {
    ...installedPackage(
      'dates',
      `\nexports.check = () => require('util').isDate(1);\nexports.open = async () => { try { ${IS_LATER} && null.x; } catch (cause) { throw new Error('shut', { cause }); } };`,
    ),
    ...installedPackage('checks', `\nexports.equal = (a, b) => require('assert').strictEqual(a, b);`),
  };
  const RUNNERS = {
    'node:test': [`const { it } = require('node:test');`, () => ['--test', 'a.test.js']],
    'node:test with TAP': [
      `const { it } = require('node:test');`,
      () => ['--test', '--test-reporter=tap', 'a.test.js'],
    ],
    Mocha: ['', () => [path.join(frameworkPackages('runners'), 'mocha/bin/mocha.js'), 'a.test.js']],
    Jest: ['', () => [tool('jest/bin/jest.js')]],
    Vitest: ['', () => [tool('vitest/vitest.mjs'), 'run', '--globals']],
  };
  for (const [runner, [head, args]] of Object.entries(RUNNERS)) {
    it(`makes one warning of each cause that ${runner} catches, and blames no library of assertions`, async () => {
      const cwd = temporaryFolder({ 'package.json': {}, 'a.test.js': head + SUITE, ...PACKAGES });
      const { failures, stderr } = await tried({ cwd }, [nodeBinary(22), ...args()]);
      assert.deepEqual(failures, ['a.test.js:2 DEP0047 dates', 'a.test.js:4 dates', 'a.test.js:5'], stderr);
    });
  }

  it('gives a flag in a script of package.json once, on that script', async () => {
    const program = programIn({
      'main.js': '',
      'package.json': { scripts: { test: 'node --no-experimental-fetch main.js' } },
    });
    const { stderr } = await nodeWarnings(program.cwd, ['--try-node', nodeBinary(26), '--', 'npm', 'test'], {
      ...onPath(22),
      npm_config_update_notifier: 'false',
    });
    assert.match(lastLine(stderr), /^Fails on Node 26\S+: --no-experimental-fetch at package\.json:/);
  });

  it('says that an addon has to be built again, in the place of the foretold one', async () => {
    const { report } = await tried({
      'main.js': `require.extensions['.node'] = (_, file) => { if (${IS_LATER}) throw new Error("The module '" + file + "'\\nwas compiled against NODE_MODULE_VERSION 127."); };\nrequire('fast');`,
      ...installedPackage('fast', `require('./a.node');`),
      'node_modules/fast/a.node': 'node_register_module_v127',
    });
    assert.deepEqual(
      report.warnings.map(({ message, chain }) => `${chain[0].name}: ${message}`),
      ['fast: Fails on Node 26: this addon was built for another Node, and has to be built again'],
    );
  });

  it('does not pass where the second run has skipped a build', async () => {
    const { status, verdict } = await tried({
      'main.js': `if (!require('fs').existsSync('built')) require('child_process').execFileSync(process.execPath, ['build.js']);`,
      'build.js': `require('fs').writeFileSync('built', '');`,
    });
    assert.equal(status, 1);
    assert.match(verdict, /^Cannot tell .* build\.js ran only on today’s Node/);
  });

  it('fails on a failure that it cannot place, with the end of its output', async () => {
    const { status, failures, stderr } = await tried(
      `if (${IS_LATER}) { console.log('it went wrong'); process.exit(5); }`,
    );
    assert.deepEqual([status, failures], [1, ['nowhere']]);
    assert.match(stderr, /The end of the output on Node 26\S+:\n {2}\| it went wrong\n/);
    assert.match(lastLine(stderr), /exited with code 5, and no error in its output shows where/);
  });

  it('calls a failure flaky that does not repeat, and blames nobody', async () => {
    const { status, failures, verdict } = await tried(`if (${RUN} === 2) throw new Error('once');`);
    assert.deepEqual([status, failures], [0, []]);
    assert.match(verdict, /flaky/);
  });

  it('does not blame the later Node for what the first run has left behind', async () => {
    const { status, failures, verdict } = await tried(`require('fs').mkdirSync('made');`);
    assert.deepEqual([status, failures], [1, []]);
    assert.match(verdict, /^Cannot tell .* failed on today’s Node too/);
  });

  it('fails on a foretold use that the later run survives', async () => {
    const { status, failures, verdict } = await tried(`require('fs').accessSync('.', require('fs').X_OK);`);
    assert.deepEqual([status, failures], [1, ['main.js:1 DEP0176']]);
    assert.match(verdict, /1 use will break on Node 26\S+, though the command passes there/);
  });

  it('lists what only the later Node warns of, which fails nothing', async () => {
    const program = `process.emitWarning('both');\nrequire('url').parse('a');`;
    const { status, report } = await tried(program, undefined, ['--max-warnings=1']);
    assert.equal(status, 0);
    assert.deepEqual(
      report.warnings.map(({ code, onlyOn, counts }) => [code, onlyOn, counts]),
      [
        [null, null, true],
        ['DEP0169', 26, false],
      ],
    );
  });

  it('puts the later Node first on the PATH of a script, whose output to /dev/stderr still works', async function () {
    if (process.platform === 'win32') this.skip();
    const { cwd } = programIn(`console.log(process.version);`);
    const command = ['sh', '-c', 'echo started > /dev/stderr && node main.js'];
    const { status, stdout } = await nodeWarnings(
      cwd,
      ['--try-node', nodeBinary(26), '--', ...command],
      onPath(22),
    );
    assert.equal(status, 0);
    assert.match(stdout, /^v22.*\nv26.*\n$/);
  });

  it('does not pass where a script has chosen a Node of its own', async function () {
    if (process.platform === 'win32') this.skip();
    const { status, verdict, report } = await tried('', ['sh', '-c', `"${nodeBinary(22)}" main.js`]);
    assert.equal(status, 1);
    assert.match(verdict, /^Cannot tell for Node 26\S+, as 1 process of the second run had Node 22/);
    assert.equal(report.gaps.length, 1);
  });

  for (const [flags, cause] of [
    [() => ['--try-node', nodeBinary(20)], /v20\S+ is not later than the command's Node/],
    [() => ['--try-node=next'], /takes a major version.*no file "next"/],
    [() => ['--try-node=main.js'], /is no Node/],
    [() => ['--try-node=26', '--target=24'], /includes the check of --target/],
    [() => ['--download-node'], /needs --try-node/],
  ]) {
    it(`refuses with ${cause.source}, and runs nothing`, async () => {
      const { cwd } = programIn(`${RUN};`);
      const { status, stderr } = await nodeWarnings(cwd, [...flags(), '--', nodeBinary(22), 'main.js']);
      assert.deepEqual([status, fs.existsSync(path.join(cwd, 'runs'))], [2, false]);
      assert.match(stderr, cause);
    });
  }
});
