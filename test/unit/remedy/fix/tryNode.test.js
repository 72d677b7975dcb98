// `--fix --try-node`, with real npm and a registry on loopback.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../../../host/tools');
const { nodeWarnings } = require('../../../support/command');
const { installedProject, requiring } = require('../../../support/managers');
const { startRegistry } = require('../../../support/registry');

const FAILS_LATER = `if (parseInt(process.versions.node) > 24) null.x;`;
const FAILS_TODAY = `if (parseInt(process.versions.node) <= 24) null.x;`;
const WARNS = `require('util')._extend({}, {});`;
const over = (name, range) => ({ index: `require('${name}');`, dependencies: { [name]: range } });

describe('--fix --try-node', () => {
  let registry;
  afterEach(() => registry?.close());

  async function fixed(packages, names, flags = [], files = {}, script = 'main.js') {
    registry = await startRegistry(packages);
    const dependencies = Object.fromEntries(names.map((name) => [name, '^1.0.0']));
    const { cwd, env } = await installedProject(registry, {
      'package.json': { dependencies },
      'main.js': requiring(dependencies),
      ...files,
    });
    const args = ['--fix', ...flags, '--try-node', nodeBinary(26), '--', nodeBinary(24), script];
    const versionOf = (name) =>
      JSON.parse(fs.readFileSync(path.join(cwd, 'node_modules', name, 'package.json'))).version;
    return { ...(await nodeWarnings(cwd, args, env)), versionOf };
  }

  it('updates a parent that pins the failing package, then what that had hidden, and names the pins', async () => {
    const packages = {
      runner: { '1.0.0': over('args', '1.0.0'), '1.1.0': over('args', '2.0.0') },
      args: { '1.0.0': FAILS_LATER, '2.0.0': '' },
      pool: { '1.0.0': FAILS_LATER, '1.0.1': '', '2.0.0': '' },
    };
    const { status, stderr, versionOf } = await fixed(packages, ['runner', 'pool'], [], { '.nvmrc': '24\n' });
    assert.deepEqual(
      [status, ...['runner', 'args', 'pool'].map(versionOf)],
      [0, '1.1.0', '2.0.0', '1.0.1'],
      stderr,
    );
    assert.match(stderr, /\nPasses on Node 26\S+\nThese still choose an older Node: \.nvmrc:1 \(24\)\.\n$/);
  });

  it('tries the releases of the runner where a line of the user’s fails, and blames nobody', async () => {
    const runs = (setUp) => `globalThis.storage = ${setUp};\nrequire('../../main.js');`;
    const runner = {
      '1.0.0': runs('parseInt(process.versions.node) > 24 ? undefined : []'),
      '1.1.0': runs('[]'),
    };
    const { status, stderr, versionOf } = await fixed(
      { runner },
      ['runner'],
      [],
      { 'main.js': 'storage.length;' },
      'node_modules/runner/index.js',
    );
    assert.deepEqual([status, versionOf('runner')], [0, '1.1.0'], stderr);
    assert.doesNotMatch(stderr, /inside runner|raised by runner/);
  });

  const MAJORS = { pool: { '1.0.0': FAILS_LATER, '2.0.0': '', '3.0.0': FAILS_TODAY } };

  it('leaves a failure that needs a major version, and fails', async () => {
    const { status, stderr, versionOf } = await fixed(MAJORS, ['pool']);
    assert.deepEqual([status, versionOf('pool')], [1, '1.0.0']);
    assert.match(stderr, /need --allow-breaking[^]*\nFails on Node 26/);
  });

  it('takes the newest major that passes on both Nodes, if it may', async () => {
    const { status, stderr, versionOf } = await fixed(MAJORS, ['pool'], ['--allow-breaking']);
    assert.deepEqual([status, versionOf('pool')], [0, '2.0.0'], stderr);
  });

  it('keeps no update that ends a warning and breaks the later Node', async () => {
    const { status, stderr, versionOf } = await fixed({ merge: { '1.0.0': WARNS, '1.1.0': FAILS_LATER } }, [
      'merge',
    ]);
    assert.deepEqual([status, versionOf('merge')], [0, '1.0.0'], stderr);
    assert.match(stderr, /the command failed on Node 26/);
  });
});
