const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const tar = require('tar');
const { compareVersions, installedNode } = require('../../../src/upgrade/installedNodes');
const { nodeBinary } = require('../../host/tools');
const { nodeWarnings } = require('../../support/command');
const { temporaryFolder } = require('../../support/files');

/** A script that says that it is a version. */
function installAt(file, version, otherwise = '') {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\n[ "$1" = --version ] && echo ${version} && exit\n${otherwise}\n`, {
    mode: 0o755,
  });
}

describe('finding a later Node', () => {
  before(function () {
    if (process.platform === 'win32') this.skip();
  });

  for (const [manager, variable, file] of [
    ['nvm', 'NVM_DIR', 'versions/node/v97.1.0/bin/node'],
    ['fnm', 'FNM_DIR', 'node-versions/v97.1.0/installation/bin/node'],
    ['Volta', 'VOLTA_HOME', 'tools/image/node/97.1.0/bin/node'],
    ['mise', 'MISE_DATA_DIR', 'installs/node/97.1.0/bin/node'],
    ['asdf', 'ASDF_DATA_DIR', 'installs/nodejs/97.1.0/bin/node'],
    ['n', 'N_PREFIX', 'n/versions/node/97.1.0/bin/node'],
    ['a CI runner', 'RUNNER_TOOL_CACHE', `node/97.1.0/${process.arch}/bin/node`],
  ]) {
    it(`finds that of ${manager}`, () => {
      const home = path.join(temporaryFolder(), 'é and space');
      installAt(path.join(home, file), 'v97.1.0');
      assert.deepEqual(installedNode(97, { [variable]: home }), {
        path: path.join(home, file),
        version: 'v97.1.0',
      });
      assert.equal(installedNode(9, { [variable]: home }), undefined);
    });
  }

  it('takes the newest that starts', () => {
    const NVM_DIR = temporaryFolder({ 'versions/node/v97.11.0/bin/node': 'broken' });
    for (const version of ['v97.2.0', 'v97.10.0'])
      installAt(path.join(NVM_DIR, 'versions/node', version, 'bin/node'), version);
    assert.equal(installedNode(97, { NVM_DIR }).version, 'v97.10.0');
  });

  it('puts an alpha before its release', () => {
    const versions = ['v26.15.0', 'v27.0.0-alpha.2', 'v27.0.0-alpha.10', 'v27.0.0', 'v27.1.0'];
    assert.deepEqual([...versions].reverse().sort(compareVersions), versions);
  });
});

describe('downloading a later Node', () => {
  const VERSION = 'v97.0.0-alpha.2';
  const NAME = `node-${VERSION}-${process.platform}-${process.arch}`;
  let server, served, asked, env, cwd;

  beforeEach(async function () {
    if (process.platform === 'win32') this.skip();
    const build = temporaryFolder();
    installAt(path.join(build, NAME, 'bin/node'), VERSION, 'echo the later one ran');
    const archive = tar.create({ cwd: build, gzip: true, sync: true }, [NAME]).read();
    served = {
      '/index.json': JSON.stringify(['v98.0.0', VERSION, 'v97.0.0-alpha.1'].map((version) => ({ version }))),
      [`/${VERSION}/SHASUMS256.txt`]: `${createHash('sha256').update(archive).digest('hex')}  ${NAME}.tar.gz\n`,
      [`/${VERSION}/${NAME}.tar.gz`]: archive,
    };
    asked = [];
    server = http.createServer(({ url, headers }, response) => {
      asked.push(headers.authorization);
      response.writeHead(url in served ? 200 : 404).end(served[url]);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const mirror = `http://me:secret@127.0.0.1:${server.address().port}/`;
    env = { XDG_STATE_HOME: temporaryFolder(), NVM_NODEJS_ORG_MIRROR: mirror };
    cwd = temporaryFolder({ 'main.js': '' });
  });
  afterEach(() => server?.close());

  const run = (...flags) => nodeWarnings(cwd, [...flags, '--', nodeBinary(22), 'main.js'], env);

  it('asks nothing of the mirror without the flag, where nobody can say yes', async () => {
    const { status, stderr } = await run('--try-node=97');
    assert.deepEqual([status, asked], [2, []]);
    assert.match(
      stderr,
      /Node 97 is not installed.*--download-node to get it from http:\/\/127\.0\.0\.1:\d+\n$/,
    );
  });

  it('gets the newest of the major from the user’s mirror, once', async () => {
    const first = await run('--try-node=97', '--download-node');
    assert.equal(first.stdout, 'the later one ran\n');
    assert.doesNotMatch(first.stderr, /secret/);
    assert.deepEqual(asked, Array(3).fill(`Basic ${btoa('me:secret')}`));
    assert.equal((await run('--try-node=97')).stdout, 'the later one ran\n');
    assert.equal(asked.length, 3);
  });

  for (const [name, spoil, cause] of [
    [
      'has another checksum',
      () => (served[`/${VERSION}/${NAME}.tar.gz`] = 'changed'),
      /does not have the checksum/,
    ],
    ['has no checksum', () => (served[`/${VERSION}/SHASUMS256.txt`] = ''), /lists no node-v97/],
    ['is missing', () => delete served[`/${VERSION}/${NAME}.tar.gz`], /cannot download .* 404/],
    ['is not listed', () => (served['/index.json'] = '[]'), /lists no release of Node 97/],
  ]) {
    it(`keeps nothing of a build that ${name}`, async () => {
      spoil();
      const { status, stderr } = await run('--try-node=97', '--download-node');
      assert.deepEqual([status, installedNode(97, env)], [2, undefined]);
      assert.match(stderr, cause);
    });
  }
});
