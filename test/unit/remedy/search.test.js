const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeWarnings } = require('../../support/command');
const { temporaryFolder, writeFiles } = require('../../support/files');
const { installedProject, using } = require('../../support/managers');
const { startRegistry } = require('../../support/registry');
const { until } = require('../../support/wait');

const EXTEND = `require('util')._extend({}, {});`;
const SYS = `require('sys');`;
/** There is no quick fix for it. */
const STATS = `new (require('fs').Stats)();`;
const brief = (remedies) =>
  remedies.map(({ kind, package: name, version }) => [kind, name, version].filter(Boolean).join(' '));

let registry;

/** A project that requires `app`. */
async function projectOn(packages, manifest) {
  registry = await startRegistry(packages);
  const files = {
    'package.json': { dependencies: { app: '^1.0.0' }, ...manifest },
    'main.js': `require('app');`,
  };
  return installedProject(registry, files);
}

const remediesIn = async (project) => (await project.report('--remedies')).warnings[0].remedies;

/** Checks the remedies, and that the first ends the warning. */
async function isEndedBy(project, ...expected) {
  const remedies = await remediesIn(project);
  assert.deepEqual(brief(remedies), expected, JSON.stringify(remedies));
  await project.carryOut(remedies[0].command);
  assert.deepEqual((await project.report()).warnings, []);
  return remedies;
}

describe('the search for remedies', () => {
  afterEach(() => registry.close());

  it('names a release that is fixed, past pre-releases, deprecated ones and a use that only moved', async () => {
    const stale = Array.from({ length: 40 }, (_, minor) => [`2.${minor}.0`, EXTEND]);
    const moved = {
      index: `require('./lib/a')`,
      files: { 'lib/a.js': `const { _extend: e } = require("node:util");\ne({}, {})` },
    };
    const later = {
      '2.40.0': moved,
      '2.41.0-beta.1': '',
      '2.41.0': { deprecated: 'broken' },
      '2.42.0': '',
      '3.0.0': '',
    };
    const project = await projectOn({ app: { '1.0.0': EXTEND, ...Object.fromEntries(stale), ...later } });
    const [{ major }] = await isEndedBy(project, 'upgrade app 2.42.0');
    assert.equal(major, true);
    assert.ok(registry.downloads.length <= 14, String(registry.downloads));
  });

  it('upgrades to a release that drops the package, and not to one that gets it by another way', async () => {
    const project = await projectOn({
      app: { '1.0.0': using({ old: '1.0.0' }), '2.0.0': using({ bridge: '1.0.0' }), '3.0.0': '' },
      bridge: { '1.0.0': using({ old: '1.0.0' }) },
      old: { '1.0.0': EXTEND },
    });
    const [{ evidence }] = await isEndedBy(project, 'upgrade app 3.0.0');
    assert.equal(evidence, 'app 3.0.0 no longer depends on old.');
  });

  it('follows a use into a new dependency, and runs nothing that it downloads', async () => {
    const mark = path.join(temporaryFolder(), 'ran');
    const touch = `touch ${mark}`;
    const scripts = { prepare: touch, prepack: touch, install: touch };
    const project = await projectOn({
      app: { '1.0.0': EXTEND, '2.0.0': { ...using({ helper: '1.0.0' }), scripts }, '3.0.0': '' },
      helper: { '1.0.0': { index: `require('fs').writeFileSync('${mark}', ''); ${EXTEND}`, scripts } },
    });
    await isEndedBy(project, 'upgrade app 3.0.0');
    assert.ok(registry.downloads.includes('helper@1.0.0'));
    assert.equal(fs.existsSync(mark), false);
  });

  it('passes over a release that replaces the package by a fork, but not one whose replacement only has the same call', async () => {
    const project = await projectOn({
      app: {
        '1.0.0': using({ old: '1.0.0' }),
        '2.0.0': using({ fork: '1.0.0' }),
        '3.0.0': using({ other: '1.0.0' }),
      },
      old: { '1.0.0': EXTEND },
      fork: { '1.0.0': `const util = require('util');\nutil._extend({}, {});` },
      other: { '1.0.0': `exports.rarely = (a, b) => require('util')._extend(a, b);` },
    });
    await isEndedBy(project, 'upgrade app 3.0.0');
  });

  it('does not take a package that has become a peer for one that was dropped', async () => {
    const asPeer = { index: `require('old');`, peerDependencies: { old: '1.0.0' } };
    const packages = {
      app: { '1.0.0': using({ old: '1.0.0' }), '2.0.0': asPeer, '3.0.0': '' },
      old: { '1.0.0': EXTEND },
    };
    await isEndedBy(await projectOn(packages), 'upgrade app 3.0.0');
  });

  it('cannot tell where a package is used without being declared', async () => {
    const packages = {
      app: { '1.0.0': `require('old');`, '2.0.0': `require('old');` },
      old: { '1.0.0': STATS },
    };
    const project = await projectOn(packages);
    await project.carryOut('npm install --no-save old');
    const remedies = await remediesIn(project);
    assert.deepEqual(brief(remedies), ['unknown old']);
    assert.match(remedies[0].evidence, /no declared dependency leads from one to the other/);
  });

  it('does not hold the same call in an unrelated new dependency against a release', async () => {
    const project = await projectOn({
      app: { '1.0.0': using({ inner: '^1.0.0' }), '1.1.0': using({ inner: '^2.0.0', agent: '^1.0.0' }) },
      inner: { '1.0.0': EXTEND, '2.0.0': '' },
      agent: { '1.0.0': `exports.viaProxy = () => { ${EXTEND} };` },
    });
    await isEndedBy(project, 'update app 1.1.0');
  });

  it('updates the package in between, and all that would raise the warning next', async () => {
    const project = await projectOn({
      app: {
        '1.0.0': using({ middle: '^1.0.0', other: '^1.0.0' }),
        '1.1.0': using({ middle: '^1.0.0', other: '^1.0.0' }),
      },
      middle: { '1.0.0': using({ inner: '1.0.0' }), '1.2.0': using({ inner: '2.0.0' }) },
      inner: { '1.0.0': SYS, '2.0.0': '' },
      other: { '1.0.0': SYS, '1.0.1': '' },
    });
    const [{ command }] = await isEndedBy(project, 'update middle 1.2.0');
    assert.equal(command, 'npm update middle other');
  });

  it("takes a later release to clear the same call in the package's dependency", async () => {
    const project = await projectOn({
      app: {
        '1.0.0': { dependencies: { inner: '1.0.0' }, index: `${EXTEND} require('inner');` },
        '2.0.0': using({ inner: '1.0.0' }),
        '2.0.1': using({ inner: '1.0.1' }),
      },
      inner: { '1.0.0': EXTEND, '1.0.1': '' },
    });
    const [{ evidence }] = await isEndedBy(project, 'upgrade app 2.0.1');
    assert.match(evidence, /The same use is gone from inner 1\.0\.1/);
  });

  it('makes no major upgrade of an update for a call that may never run, and names that call', async () => {
    const project = await projectOn({
      app: {
        '1.0.0': using({ inner: '1.0.0' }, EXTEND),
        '1.1.0': using({ inner: '1.0.0' }),
        '2.0.0': '',
      },
      inner: { '1.0.0': `exports.rarely = () => { ${EXTEND} };` },
    });
    const [{ evidence }] = await isEndedBy(project, 'update app 1.1.0');
    assert.match(evidence, /The same use is in inner 1\.0\.0, and may raise the warning next/);
  });

  it('names the newest releases to try where reading finds nothing, and does not say that none ends it', async () => {
    const project = await projectOn({
      app: { '1.0.0': STATS, '1.1.0': using({ helper: '1.0.0' }), '2.0.0': STATS, '3.1.0': STATS },
      helper: { '1.0.0': STATS },
    });
    const remedies = await remediesIn(project);
    assert.deepEqual(brief(remedies), ['unknown app 1.1.0', 'unknown app 3.1.0']);
    assert.deepEqual(
      remedies.map(({ command }) => command),
      ['npm update app', 'npm install app@3.1.0'],
    );
    assert.doesNotMatch(JSON.stringify(remedies), /No release|still has|no longer has/);
  });

  it('upgrades to the newest release of the first major version that is fixed', async () => {
    const releases = { '1.0.0': STATS, '2.0.0': '', '2.0.1': '', '2.3.0': '', '3.0.0': '' };
    await isEndedBy(await projectOn({ app: releases }), 'upgrade app 2.3.0');
  });

  it('adds an update to an upgrade that the lock file would hold back', async () => {
    const project = await projectOn({
      app: { '1.0.0': using({ inner: '1.0.0' }), '2.0.0': using({ inner: '^1.0.0' }) },
      inner: { '1.0.0': EXTEND, '1.1.0': '' },
    });
    const [upgrade, override] = await isEndedBy(project, 'upgrade app 2.0.0', 'override inner 1.1.0');
    assert.equal(upgrade.command, 'npm install app@2.0.0 && npm update inner');
    assert.match(override.evidence, /app 1\.0\.0 was not tested with this release/);
  });

  it("offers no update that the project's own override forbids", async () => {
    const packages = {
      app: { '1.0.0': using({ inner: '^1.0.0' }) },
      inner: { '1.0.0': EXTEND, '1.1.0': '' },
    };
    await isEndedBy(await projectOn(packages, { overrides: { inner: '1.0.0' } }), 'override inner 1.1.0');
  });

  for (const [fields, obstacle] of [
    [
      { type: 'module', index: 'export default 1;' },
      /^It is ESM-only, and your code requires it, which would now find its export under “default”\.$/,
    ],
    [{ engines: { node: '>=99' } }, /^It needs Node >=99, and the run had 24\./],
  ]) {
    it(`puts a release with ${JSON.stringify(fields)} last, with the reason`, async () => {
      const project = await projectOn({
        app: { '1.0.0': using({ inner: '^1.0.0' }), '2.0.0': fields },
        inner: { '1.0.0': EXTEND, '2.0.0': '' },
      });
      const remedies = await isEndedBy(project, 'override inner 2.0.0', 'upgrade app 2.0.0');
      assert.match(remedies[1].obstacle, obstacle);
    });
  }

  it('says that no release ends it if the newest is installed, with the date and the notice as text', async () => {
    const project = await projectOn({
      app: { '1.0.0': { index: STATS, deprecated: 'Use \x1b[31mother.' } },
    });
    const { stderr } = await nodeWarnings(project.cwd, ['--remedies', ...project.program], project.env);
    assert.match(stderr, / No fix in any release of app\n +No release ends it\./);
    assert.match(
      stderr,
      /The last release of app is 1\.0\.0, of [\d-]+\. It is deprecated: “Use other\.”\n +Report it/,
    );
  });

  it('says that it could not tell where a call has only changed, and what to try', async () => {
    const spawn = (args) => `require('child_process').spawnSync(${args}, { shell: true });`;
    const project = await projectOn({ app: { '1.0.0': spawn(`'echo', ['a']`), '1.1.0': spawn(`'echo a'`) } });
    const [{ evidence }] = await isEndedBy(project, 'unknown app 1.1.0');
    assert.match(evidence, /Only a run can tell/);
  });

  it('asks no registry about a package that comes from a folder', async () => {
    registry = await startRegistry({ app: { '1.0.0': '', '2.0.0': '' } });
    const project = await installedProject(registry, {
      '.npmrc': `registry=${registry.url}\ninstall-links=true`,
      'package.json': { dependencies: { app: 'file:vendor' } },
      'vendor/package.json': { name: 'app', version: '1.0.0' },
      'vendor/index.js': STATS,
      'main.js': `require('app');`,
    });
    assert.match((await remediesIn(project))[0].evidence, /app does not come from a registry/);
    assert.deepEqual(registry.requests, []);
  });
});

describe('a search that cannot be done', () => {
  let project;
  before(async () => (project = await projectOn({ app: { '1.0.0': STATS, '1.1.0': '' } })));
  after(() => registry.close());

  async function failsWith(cause, intercept, npmrc = '') {
    registry.intercept = intercept;
    writeFiles(project.root, {
      '.npmrc': `\uFEFFregistry=${registry.url}\r\ncache=${temporaryFolder()}\r\n${npmrc}`,
    });
    const { warnings, notes } = await project.report('--remedies');
    assert.deepEqual(brief(warnings[0].remedies), ['unknown app']);
    assert.match(warnings[0].remedies[0].evidence, cause);
    assert.match(notes.join(), cause);
  }

  it('names a 404', () =>
    failsWith(/does not have app \(404\)/, (response) => response.writeHead(404).end('{}')));
  it('names a refusal', () =>
    failsWith(/refused access to app/, (response) => response.writeHead(403).end('{}')));
  it('names a time-out', () => failsWith(/timed out/, () => {}, 'fetch-timeout=200'));
  it('names a broken connection', () =>
    failsWith(/refused the connection/, (response) => response.destroy()));
  it('names being offline', () => failsWith(/Are you offline/, undefined, 'offline=true'));

  it('ends on Ctrl+C, still reports, and leaves no folder behind', async () => {
    const TMPDIR = temporaryFolder();
    writeFiles(project.root, { '.npmrc': `registry=${registry.url}` });
    let isAsked = false;
    registry.intercept = () => (isAsked = true);
    const args = ['--remedies', ...project.program];
    const interrupt = (child) => until(() => isAsked).then(() => child.kill('SIGINT'));
    const { stderr } = await nodeWarnings(project.cwd, args, { ...project.env, TMPDIR }, interrupt);
    assert.match(stderr, /The search was cancelled\.\nnode-warnings: 1 warning in 1 process\./);
    assert.deepEqual(
      fs.readdirSync(TMPDIR).filter((name) => name.startsWith('node-warnings')),
      [],
    );
  });
});
