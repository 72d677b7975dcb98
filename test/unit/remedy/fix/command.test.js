// `--fix` and `--undo`, with real package managers and a registry on loopback.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../../../host/tools');
const { nodeWarnings } = require('../../../support/command');
const { temporaryFolder, writeFiles } = require('../../../support/files');
const { MANAGERS, installedProject, patchPackage, requiring, using } = require('../../../support/managers');
const { startRegistry } = require('../../../support/registry');
const { until } = require('../../../support/wait');

const EXTEND = `require('util')._extend({}, {});`;
const STATS = `new (require('fs').Stats)();`;
const SYS = `require('sys');`;
const BROKEN = `throw new Error('the API has changed');`;

const CLEAN_INSTALLS = {
  npm: 'npm ci',
  'pnpm 9': 'pnpm install --frozen-lockfile',
  'pnpm 12': 'pnpm install --frozen-lockfile',
  'Yarn 1': 'yarn install --frozen-lockfile',
  'Yarn 4': 'yarn install --immutable',
};

/** The project's own files and folders, without what is installed. */
const snapshot = ({ root }) =>
  fs
    .readdirSync(root, { recursive: true })
    .filter((name) => !/^(?:node_modules|\.yarn\b|\.pnp)/.test(name))
    .sort()
    .map((name) => [
      name,
      fs.statSync(path.join(root, name)).isFile() && fs.readFileSync(path.join(root, name), 'latin1'),
    ]);

const codesIn = async (project) => (await project.report()).warnings.map(({ code }) => code);
const titles = (steps) => steps.map(({ title }) => title);
const undo = ({ cwd, env }) => nodeWarnings(cwd, ['--undo'], env);

let registry;

/** A project that requires its dependencies, each at its first major version. */
async function projectOn(packages, names, { main = '', ...options } = {}) {
  registry = await startRegistry(packages);
  const dependencies = Object.fromEntries(names.map((name) => [name, '^1.0.0']));
  const files = { 'package.json': { dependencies }, 'main.js': requiring(dependencies) + main };
  return installedProject(registry, files, options);
}

describe('--fix', () => {
  afterEach(() => registry.close());

  for (const manager of Object.keys(MANAGERS)) {
    it(`with ${manager} keeps the steps that work, replaces the one that breaks, and is undone byte for byte`, async () => {
      registry = await startRegistry({
        server: { '1.0.0': using({ merge: '^1.0.0' }) },
        merge: { '1.0.0': EXTEND, '1.1.0': '' },
        client: { '1.0.0': using({ links: '^1.0.0' }), '2.0.0': BROKEN },
        links: { '1.0.0': STATS, '2.0.0': '' },
        store: { '1.0.0': `require('util').isArray([]);\n` },
        'patch-package': patchPackage(),
      });
      const dependencies = { server: '^1.0.0', client: '^1.0.0', store: '^1.0.0' };
      const main = `\uFEFF${requiring(dependencies)}new Buffer('é');\n`.replaceAll('\n', '\r\n');
      const files = { 'package.json': { dependencies }, 'main.js': main };
      const project = await installedProject(registry, files, { manager });
      const layout = `{\r\n\t"files": ["a", "b"],\r\n\t"dependencies": {\r\n\t\t"server": "^1.0.0", "client": "^1.0.0", "store": "^1.0.0"`;
      writeFiles(project.root, { 'package.json': `${layout}\r\n\t}\r\n}` });
      const before = snapshot(project);

      const { fix } = await project.report('--fix', '--allow-breaking');
      assert.deepEqual(
        titles(fix.steps),
        [
          'Use Buffer.from() in main.js',
          'Update merge to 1.1.0 in the lock file',
          'Patch store 1.0.0',
          'Override links with 2.0.0 (a major version)',
        ],
        JSON.stringify(fix),
      );
      assert.deepEqual(
        fix.undone.map(({ title, reason }) => [title, reason]),
        [['Upgrade client to 2.0.0 (a major version)', 'the command failed with exit code 1']],
      );
      assert.doesNotMatch(fix.notes.join(), /is kept as/);
      assert.equal(project.read('main.js'), main.replace('new Buffer', 'Buffer.from'));
      const manifest = project.read('package.json');
      assert.ok(manifest.startsWith(layout), manifest);

      await project.carryOut(`rm -rf node_modules && ${CLEAN_INSTALLS[manager]}`);
      assert.deepEqual(await codesIn(project), []);
      // Yarn 4 puts it into a layout of its own at each install.
      writeFiles(project.root, { 'package.json': manifest });

      const { status, stderr } = await undo(project);
      assert.equal(status, 0, stderr);
      assert.deepEqual(snapshot(project), before);
      assert.deepEqual(await codesIn(project), ['DEP0060', 'DEP0180', 'DEP0044', 'DEP0005']);
    });
  }

  it('stays within the ranges unasked, goes on to a hidden warning, and says what to try for the rest', async () => {
    const project = await projectOn(
      {
        first: { '1.0.0': `${SYS} ${EXTEND} global.isHidden = true;`, '1.1.0': '' },
        second: { '1.0.0': `if (!global.isHidden) ${EXTEND}`, '1.1.0': '' },
        stats: { '1.0.0': STATS, '2.0.0': '' },
      },
      ['first', 'second', 'stats'],
    );
    const before = snapshot(project);
    const planned = await project.report('--fix', '--dry-run');
    assert.deepEqual(
      planned.fix.steps.map(({ commands, warnings }) => [commands, warnings.length]),
      [[['npm update first'], 2]],
    );
    assert.deepEqual(snapshot(project), before);

    const { status, stderr } = await project.run(['--fix', '--max-warnings=0']);
    assert.match(stderr, /The plan of round 2:\n {2}Update second to 1\.1\.0/);
    assert.match(
      stderr,
      /Left:\n {2}DEP0180 .*inside stats 1\.0\.0.*\n.*need --allow-breaking\.\n +Next: Upgrade stats to 2\.0\.0 \(a major version\)\./,
    );
    assert.match(stderr, /2 changes ended 3 warnings, and the command passes; 1 warning is left\./);
    assert.equal(status, 1);
  });

  it('undoes a step that leaves its warning, and one whose install fails', async () => {
    const spawn = (args) => `require('child_process').spawnSync('echo', ${args}, { shell: true });`;
    const project = await projectOn(
      {
        runner: { '1.0.0': spawn(`['a']`), '1.1.0': spawn(`['b']`) },
        stats: { '1.0.0': STATS, '1.1.0': { dependencies: { lost: 'file:nowhere.tgz' } } },
      },
      ['runner', 'stats'],
    );
    const before = snapshot(project);
    const { fix } = await project.report('--fix');
    assert.deepEqual(fix.steps, []);
    const reasons = Object.fromEntries(fix.undone.map(({ subject, reason }) => [subject, reason]));
    assert.equal(reasons.runner, 'the warning was still there');
    assert.match(reasons.stats, /^npm update stats failed: .*ENOENT/);
    assert.deepEqual(snapshot(project), before);
    assert.match((await undo(project)).stderr, /There is no fix to undo/);
  });

  it('installs afresh after an install that has run out of space, though that exits with 0', async () => {
    const project = await projectOn(
      { merge: { '1.0.0': EXTEND, '1.1.0': '' }, other: { '1.0.0': '// whole' } },
      ['merge', 'other'],
    );
    // This npm does to a file, and says, what the real one does on a full disk.
    const bin = temporaryFolder();
    const npm = `#!/bin/sh
      PATH=\${PATH#*:}
      [ "$1" = update ] || exec npm "$@"
      npm "$@"; : > node_modules/other/index.js
      echo 'npm warn tar TAR_ENTRY_ERROR ENOSPC: no space left on device, write' >&2`;
    fs.writeFileSync(path.join(bin, 'npm'), npm, { mode: 0o755 });
    project.env.PATH = bin + path.delimiter + project.env.PATH;
    const before = snapshot(project);
    const { status, stderr } = await project.run(['--fix']);
    assert.match(stderr, /The fix kept no change, as the disk is full\./);
    assert.deepEqual(
      [status, snapshot(project), project.read('node_modules/other/index.js')],
      [1, before, '// whole'],
    );
  });

  it('changes nothing, and asks nothing, if the command fails', async () => {
    const packages = { merge: { '1.0.0': EXTEND, '1.1.0': '' } };
    const project = await projectOn(packages, ['merge'], { main: 'process.exitCode = 3;' });
    const before = snapshot(project);
    registry.requests.length = 0;
    const { status, stderr } = await project.run(['--fix']);
    assert.equal(status, 3);
    assert.match(stderr, /Nothing was changed, as the command fails/);
    assert.deepEqual([snapshot(project), registry.requests], [before, []]);
  });

  describe('for what a later Node removes', () => {
    const packages = {
      signer: {
        '1.0.0': using({ equal: '1.0.0' }),
        '1.1.0': { dependencies: { equal: '1.0.0' }, index: `exports.onOldNodes = () => require('equal');` },
      },
      equal: { '1.0.0': `require('buffer').SlowBuffer.prototype.equal = () => true;` },
    };
    const fixOn = ({ cwd, env }, major, ...options) =>
      nodeWarnings(cwd, ['--fix', ...options, '--', nodeBinary(major), 'main.js'], env);

    it('ends what will break on the target', async () => {
      const { status, stderr } = await fixOn(await projectOn(packages, ['signer']), 24, '--target=26');
      assert.match(
        stderr,
        /Changed.*\n {2}Update signer to 1\.1\.0[^]*Gone:\n.*`SlowBuffer` is gone from Node 25/,
      );
      assert.equal(status, 0);
    });

    it('makes a command pass that has crashed of it', async () => {
      const { status, stderr } = await fixOn(await projectOn(packages, ['signer']), 26);
      assert.match(stderr, /Gone:\n.*`SlowBuffer` was removed in Node 25/);
      assert.equal(status, 0);
    });
  });

  describe('when it is stopped', () => {
    /** Stops a fix while the command hangs with the new release. The command ends once its mark is removed. */
    async function stoppedBy(signal) {
      const mark = path.join(temporaryFolder(), 'running');
      const hang = `const fs = require('fs'), mark = ${JSON.stringify(mark)};
        fs.writeFileSync(mark, ''); setInterval(() => fs.existsSync(mark) || process.exit(), 20);`;
      const project = await projectOn({ merge: { '1.0.0': EXTEND, '1.1.0': hang } }, ['merge'], {
        main: `new Buffer('a');`,
      });
      const before = snapshot(project);
      const result = await project.run(['--fix'], async (child) => {
        await until(() => fs.existsSync(mark));
        child.once('exit', () => fs.rmSync(mark)).kill(signal);
      });
      return { project, before, ...result };
    }

    it('restores all on Ctrl+C', async () => {
      const { project, before, status, stderr } = await stoppedBy('SIGINT');
      assert.match(stderr, /The fix kept no change, as it was interrupted\./);
      assert.equal(status, 1);
      assert.deepEqual(snapshot(project), before);
      assert.equal(project.read('node_modules/merge/index.js'), EXTEND);
    });

    it('offers the restore at the next start after a SIGKILL, and keeps what the user has written since', async () => {
      const { project, before } = await stoppedBy('SIGKILL');
      const again = await project.run(['--fix']);
      assert.match(again.stderr, /A fix was cut short.*node-warnings --undo/);
      assert.equal(again.status, 2);
      const plain = await nodeWarnings(project.cwd, ['--', nodeBinary(24), '-e', ''], project.env);
      assert.match(plain.stderr, /A fix was cut short/);

      writeFiles(project.root, { 'main.js': 'my new work' });
      const { status, stderr } = await undo(project);
      assert.equal(status, 0, stderr);
      assert.deepEqual(snapshot(project), before);
      assert.equal(project.read('node_modules/merge/index.js'), EXTEND);
      assert.equal(fs.readFileSync(/is kept as (.*)\.\n/.exec(stderr)[1], 'utf8'), 'my new work');
    });
  });
});

describe("--fix in the user's own code", () => {
  const env = () => ({ XDG_STATE_HOME: temporaryFolder() });
  const FIX = ['--fix', '--', nodeBinary(24), 'main.js'];

  it('needs no package.json, and is not undone over later work', async () => {
    const project = { cwd: temporaryFolder({ 'main.js': EXTEND }), env: env() };
    const file = path.join(project.cwd, 'main.js');
    await nodeWarnings(project.cwd, FIX, project.env);
    assert.equal(fs.readFileSync(file, 'utf8'), 'Object.assign({}, {});');

    fs.appendFileSync(file, '// later');
    const { status, stderr } = await undo(project);
    assert.match(stderr, /Nothing was undone, as .*main\.js has changed since the fix/);
    assert.equal(status, 1);
    assert.match(fs.readFileSync(file, 'utf8'), /later/);
  });

  it('takes back an edit that breaks the command', async () => {
    const main = `${EXTEND} process.exitCode = require('fs').readFileSync(__filename, 'utf8').startsWith('Object') ? 4 : 0;`;
    const cwd = temporaryFolder({ 'main.js': main });
    const { status, stderr } = await nodeWarnings(cwd, FIX, env());
    assert.match(stderr, /Tried and undone:\n {2}Use Object\.assign\(\) in main\.js\n.*exit code 4/);
    assert.deepEqual([status, fs.readFileSync(path.join(cwd, 'main.js'), 'utf8')], [0, main]);
  });

  it('refuses options that do not go together', async () => {
    const misuses = [
      [['--dry-run', '--', 'node'], /--dry-run needs --fix/],
      [['--fix', '--format=sarif', '--', 'node'], /--fix goes with --format text or json/],
      [['--undo', '--', 'node'], /--undo takes no command/],
    ];
    for (const [args, message] of misuses) {
      const { status, stderr } = await nodeWarnings(temporaryFolder(), args, env());
      assert.match(stderr, message);
      assert.equal(status, 2);
    }
  });
});
