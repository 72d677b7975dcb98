// Runs that would go unwatched, and pass.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAJORS, OTHER_RUNTIMES, nodeBinary, packageManagers } = require('../../host/tools');
const { MAIN, NODE, nodeWarnings } = require('../../support/command');
const { temporaryFolder } = require('../../support/files');
const { tool, withFramework, withTestPackages } = require('../../support/sites');

const QUIET = {
  npm_config_update_notifier: 'false',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  YARN_DISABLE_SELF_UPDATE_CHECK: 'true',
};
const WARN = `process.emitWarning('seen');`;
const OWN = '--stack-trace-limit=12';
const REPORTING = `${WARN}\nconsole.log('limit', String(Error.stackTraceLimit), process.argv0);`;

async function gate(cwd, command, { node = 24, flags = [] } = {}) {
  const PATH = [path.join(cwd, 'node_modules/.bin'), path.dirname(nodeBinary(node)), process.env.PATH].join(
    path.delimiter,
  );
  const output = path.join(temporaryFolder(), 'report.json');
  const args = ['--max-warnings=9', ...flags, '--format=json', `--output=${output}`, '--', ...command];
  const result = await nodeWarnings(cwd, args, { ...QUIET, PATH });
  const report = JSON.parse(fs.readFileSync(output, 'utf8'));
  const sites = report.warnings.flatMap(({ site }) => (site ? `${site.file}:${site.line}` : []));
  return { ...result, ...report, sites };
}

describe('the command watches', function () {
  before(function () {
    // The scripts are a POSIX shell's, and there is no npm for Wine.
    if (process.platform === 'win32') this.skip();
  });

  const SETTING = {
    'inline, under npm': [
      ['npm', 'test'],
      { 'package.json': { scripts: { test: `NODE_OPTIONS=${OWN} node main.js` } } },
    ],
    'inline, under Yarn, which has a node of its own': [
      ['node', path.join(packageManagers(), 'yarn1/bin/yarn.js'), 'test'],
      { 'package.json': { scripts: { test: `NODE_OPTIONS=${OWN} node main.js` } } },
    ],
    'in .npmrc': [
      ['npm', 'test'],
      { 'package.json': { scripts: { test: 'node main.js' } }, '.npmrc': `node-options=${OWN}` },
    ],
    'in a shell script': [['sh', 'test.sh'], { 'test.sh': `export NODE_OPTIONS=${OWN}\nnode main.js` }],
  };
  for (const [name, [command, files]] of Object.entries(SETTING)) {
    it(`a program whose NODE_OPTIONS are set ${name}, and keeps them`, async () => {
      const { status, stdout, sites, stderr } = await gate(
        temporaryFolder({ ...files, 'main.js': REPORTING }),
        command,
      );
      assert.deepEqual([status, sites], [0, ['main.js:1']], stderr);
      assert.match(stdout, /limit 12 \S*node\n/);
    });
  }

  for (const node of MAJORS) {
    it(`children and workers with an environment of their own, which they keep, on Node ${node}`, async () => {
      const cwd = temporaryFolder({
        'child.js': `${WARN}\nconsole.log(Object.keys(process.env).join(), String(Error.stackTraceLimit));`,
        'main.js': `
          const { spawn, spawnSync } = require('child_process');
          spawnSync(process.execPath, ['child.js'], { env: { A: '1' }, stdio: 'inherit' });
          spawn(process.execPath, ['child.js'], { env: { NODE_OPTIONS: '${OWN}' }, stdio: 'inherit' })
            .on('exit', () => new (require('worker_threads').Worker)('./child.js', { env: { B: '1' } }));
        `,
      });
      const { stdout, warnings, processes, gaps } = await gate(cwd, ['node', 'main.js'], { node });
      assert.deepEqual(
        [stdout, warnings[0].count, processes, gaps],
        ['A 10\nNODE_OPTIONS 12\nB 10\n', 3, 3, []],
      );
    });
  }

  it("a program with an argument like one of Node's", async () => {
    const command = ['node', 'main.js', '--permission-mode', '--permission'];
    assert.deepEqual((await gate(temporaryFolder({ 'main.js': WARN }), command)).sites, ['main.js:1']);
  });

  it("a task that is in Turborepo's cache, and says so", async () => {
    const cwd = withFramework('Turborepo', {
      'package.json': { name: 'shop', workspaces: ['api'], packageManager: 'npm@10.8.2' },
      'package-lock.json': { lockfileVersion: 3, packages: {} },
      'turbo.json': { tasks: { test: { inputs: ['main.js'] } } },
      'api/package.json': { name: 'api', scripts: { test: 'node main.js' } },
      'api/main.js': WARN,
    });
    for (const cache of ['cold', 'warm']) {
      const { sites, notes } = await gate(cwd, ['turbo', 'run', 'test']);
      assert.deepEqual(sites, ['api/main.js:1'], cache);
      assert.match(notes.join(), /Turborepo was told to run its tasks/);
    }
  });

  for (const node of [18, 24]) {
    it(`the right line under nyc, with a cold cache and a warm one, on Node ${node}`, async () => {
      const cwd = withFramework('nyc', {
        'price.js': `exports.a = (b) => {\n  return b ? 1 : 2;\n};\n\n${WARN}`,
        'tüv 日本 😀/mark.js': `\n${WARN}`,
        'test.js': `require('./price');\nrequire('./tüv 日本 😀/mark');`,
      });
      for (const cache of ['cold', 'warm'])
        assert.deepEqual(
          (await gate(cwd, ['nyc', '--silent', 'node', 'test.js'], { node })).sites,
          ['price.js:5', 'tüv 日本 😀/mark.js:2'],
          cache,
        );
    });

    it(`the right line under nyc without its cache, on Node ${node}`, async () => {
      const cwd = withFramework('nyc', {
        'price.js': `exports.a = (b) => {\n  return b ? 1 : 2;\n};\n\n${WARN}`,
        'tüv mark.js': Buffer.from(`\uFEFF// Marks.\r\n\r\n\r\n${WARN}`),
        'test.js': `require('./price');\nrequire('./tüv mark');`,
      });
      for (const flags of [[], ['--produce-source-map=false', '--compact=false']]) {
        const command = ['nyc', '--silent', '--cache=false', ...flags, 'node', 'test.js'];
        assert.deepEqual((await gate(cwd, command, { node })).sites, ['price.js:5', 'tüv mark.js:4']);
      }
    });
  }

  it('no line rather than a wrong one, where nyc without its cache was given what a loader had compiled', async () => {
    const cwd = withFramework('nyc', {
      'price.js': `exports.a = (b) => {\n  return b ? 1 : 2;\n};\n\n${WARN}`,
      'test.js': `require.extensions['.js'] = (module, file) => module._compile('0;' + require('fs').readFileSync(file), file);\nrequire('./price');`,
    });
    const { warnings } = await gate(cwd, ['nyc', '--silent', '--cache=false', 'node', 'test.js']);
    assert.deepEqual(
      warnings.map(({ site, rule }) => [site, rule]),
      [[null, 'compiled']],
    );
  });

  it("depd and every caller inside Jest's sandbox", async () => {
    const use = `require('util')._extend({}, {});`;
    const cwd = withTestPackages({
      'package.json': {},
      'a.test.js': `test('a', () => {\n  require('express')().del('/', () => {});\n  ${use}\n});`,
      'b.test.js': `test('b', () => {\n  ${use}\n  process.emit('warning', new Error('direct'));\n});`,
    });
    const { sites } = await gate(cwd, ['node', tool('jest/bin/jest.js'), '--no-watchman', '--runInBand']);
    assert.deepEqual(sites, ['a.test.js:2', 'a.test.js:3', 'b.test.js:2', 'b.test.js:3']);
  });

  describe('or fails its gate, and does not say "no warnings"', () => {
    const starting = (file, flags) =>
      `require('child_process').spawnSync(${JSON.stringify(file)}, [${flags}'-e', '']);`;
    const BLIND = {
      'nothing but launchers was watched (npm)': () => [
        ['npm', 'test'],
        { 'package.json': { scripts: { test: 'echo' } } },
      ],
      'a process ran with deprecations off': () => [
        ['node', '--no-deprecation', 'main.js'],
        { 'main.js': '' },
      ],
      'a process could not be watched': () => [
        ['node', 'main.js'],
        { 'main.js': starting(NODE, `'--permission', `) },
      ],
    };
    if (process.platform === 'linux' && process.arch === 'x64')
      BLIND['a process could not be watched (Node 10)'] = () => [
        ['node', 'main.js'],
        { 'main.js': starting(OTHER_RUNTIMES['Node 10']()[0], '') },
      ];

    for (const [cause, project] of Object.entries(BLIND)) {
      it(`when ${cause}`, async () => {
        const [command, files] = project();
        const cwd = temporaryFolder(files);
        const { status, stderr, gaps } = await gate(cwd, command);
        assert.deepEqual([status, gaps], [1, [cause.replace(' (Node 10)', '')]]);
        assert.match(stderr, /node-warnings: cannot tell from 1 process, as /);
        const allowed = await gate(cwd, command, { flags: ['--allow-unwatched'] });
        assert.equal(allowed.status, cause.includes('launchers') ? 1 : 0);
      });
    }
  });

  it('a quiet run, and says how many processes it had', async () =>
    assert.equal(
      (await nodeWarnings(temporaryFolder({ 'main.js': '' }), MAIN)).stderr,
      'node-warnings: no warnings in 1 process.\n',
    ));
});

describe('a child that is detached from the command', function () {
  before(function () {
    if (process.platform === 'win32') this.skip();
  });

  const project = (whenReady) =>
    temporaryFolder({
      'daemon.js': `setInterval(() => {}, 1000);\nprocess.send('ready');`,
      'main.js': `
        const daemon = require('child_process').fork('daemon.js', { detached: true, stdio: 'ignore' });
        console.log(daemon.pid);
        daemon.on('message', () => { ${whenReady} });
      `,
    });

  it('is named in a note if it still runs at the end', async () => {
    const { stdout, notes, status } = await gate(project('process.exit();'), ['node', 'main.js']);
    const pid = Number(stdout);
    process.kill(pid);
    assert.deepEqual(notes, [
      `The command has left daemon.js (process ${pid}) running. Warnings from now on are not in this report.`,
    ]);
    assert.equal(status, 0);
  });

  it('is named if it has not yet loaded the agent, but a program that is not Node is not', async function () {
    if (process.platform !== 'linux') this.skip();
    const cwd = temporaryFolder({
      'main.js': `
        const { spawn } = require('child_process');
        const options = { detached: true, stdio: 'ignore' };
        const other = spawn('sleep', ['600'], options);
        const node = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], options);
        node.kill('SIGSTOP');
        console.log([other.pid, node.pid].join());
        process.exit();
      `,
    });
    const { stdout, notes } = await gate(cwd, ['node', 'main.js']);
    const [other, node] = stdout.split(',').map(Number);
    for (const pid of [other, node]) process.kill(pid, 'SIGKILL');
    assert.deepEqual(notes, [
      `The command has left node (process ${node}) running. Warnings from now on are not in this report.`,
    ]);
  });

  it('is not named once it has ended', async () => {
    const { notes, processes } = await gate(project('daemon.kill();'), ['node', 'main.js']);
    assert.deepEqual([notes, processes], [[], 2]);
  });
});
