// Remedies in projects whose peers, overrides and settings stand in the way of the plain command.
const assert = require('node:assert/strict');
const { writeFiles } = require('../../support/files');
const { installedProject, patchPackage, using } = require('../../support/managers');
const { startRegistry } = require('../../support/registry');

const EXTEND = `require('util')._extend({}, {});`;
const STATS = `new (require('fs').Stats)();`;
const NEXT_MAJOR = { '1.0.0': STATS, '2.0.0': '' };

let registry;

/** A project that requires `app`. */
async function projectOn(packages, manifest, { files, manager } = {}) {
  registry = await startRegistry(packages);
  const own = {
    'package.json': { dependencies: { app: '^1.0.0' }, ...manifest },
    'main.js': `require('app');`,
  };
  return installedProject(registry, { ...own, ...files }, { manager });
}

const remediesIn = async (project) => (await project.report('--remedies')).warnings[0].remedies;
const obstacleIn = async (project) => (await remediesIn(project)).find(({ obstacle }) => obstacle)?.obstacle;

async function isEndedBy(project, expected) {
  const remedies = await remediesIn(project);
  const [{ kind, package: name, version, command }] = remedies;
  assert.equal(`${kind} ${name} ${version}`, expected, JSON.stringify(remedies));
  await project.carryOut(command);
  assert.deepEqual((await project.report()).warnings, []);
}

describe('a remedy', () => {
  afterEach(() => registry.close());

  it('overrides a package in the middle of the chain', async () => {
    const project = await projectOn({
      app: { '1.0.0': using({ middle: '^1.0.0' }) },
      middle: { '1.0.0': using({ old: '1.0.0' }), '2.0.0': '' },
      old: { '1.0.0': STATS },
    });
    await isEndedBy(project, 'override middle 2.0.0');
  });

  it('takes an ESM-only release that this Node can require', async () => {
    const asModule = { type: 'module', index: 'export const a = 1;' };
    await isEndedBy(await projectOn({ app: { '1.0.0': STATS, '2.0.0': asModule } }), 'upgrade app 2.0.0');
  });

  it('is an update for a circular require whose read also stands in a harmless place', async () => {
    const release = (early) => ({
      index: `require('./a'); exports.pad = 1; require('./b');`,
      files: { 'a.js': early, 'b.js': `const app = require('./index'); app.pad;` },
    });
    const app = {
      '1.0.0': release(`const app = require('./index'); app.pad;`),
      '1.1.0': release(''),
      '2.0.0': '',
    };
    await isEndedBy(await projectOn({ app }), 'update app 1.1.0');
  });

  it('updates the peer that a release needs', async () => {
    const packages = {
      app: { '1.0.0': STATS, '2.0.0': { peerDependencies: { host: '^1.5.0' } } },
      host: { '1.0.0': '', '1.5.0': '' },
    };
    const project = await projectOn(packages, { dependencies: { app: '^1.0.0', host: '^1.0.0' } });
    await isEndedBy(project, 'upgrade app 2.0.0');
    await project.carryOut('npm ci');
  });

  it("is not one that a plugin's peer range forbids", async () => {
    const packages = { app: NEXT_MAJOR, plugin: { '1.0.0': { peerDependencies: { app: '^1.0.0' } } } };
    const project = await projectOn(packages, { dependencies: { app: '^1.0.0', plugin: '^1.0.0' } });
    assert.equal(await obstacleIn(project), 'plugin 1.0.0 needs app ^1.0.0.');
  });

  it('patches a dev dependency so that an install without it passes, and not under ignore-scripts', async () => {
    const packages = { app: { '1.0.0': `${EXTEND}\n` }, 'patch-package': patchPackage() };
    const project = await projectOn(packages, { dependencies: {}, devDependencies: { app: '^1.0.0' } });
    const npmrc = project.read('.npmrc');
    writeFiles(project.root, { '.npmrc': `${npmrc}ignore-scripts=true` });
    assert.match(await obstacleIn(project), /ignore-scripts/);
    writeFiles(project.root, { '.npmrc': npmrc });
    await isEndedBy(project, 'patch app 1.0.0');
    await project.carryOut('CI=true npm ci --omit=dev');
  });

  it('updates both copies of a package at once with Yarn 1', async () => {
    const packages = {
      app: { '1.0.0': using({ merge: '^1.0.0' }) },
      other: { '1.0.0': using({ merge: '1.x' }) },
      merge: { '1.0.0': EXTEND, '1.1.0': '' },
    };
    const options = { manager: 'Yarn 1', files: { 'main.js': `require('app'); require('other');` } };
    const project = await projectOn(packages, { dependencies: { app: '^1.0.0', other: '^1.0.0' } }, options);
    await isEndedBy(project, 'update merge 1.1.0');
  });

  for (const [manager, fields] of [
    ['npm', { overrides: { app: '^1.0.0' } }],
    ['npm', { overrides: { app: '$app' } }],
    ['Yarn 4', { resolutions: { app: '1.0.0' } }],
  ]) {
    it(`upgrades past ${JSON.stringify(fields)}`, async () =>
      isEndedBy(await projectOn({ app: NEXT_MAJOR }, fields, { manager }), 'upgrade app 2.0.0'));
  }

  it('overrides where devEngines forbids npm', async () => {
    const packages = { app: { '1.0.0': using({ inner: '^1.0.0' }) }, inner: NEXT_MAJOR };
    const fields = { devEngines: { packageManager: { name: 'pnpm', onFail: 'error' } } };
    await isEndedBy(await projectOn(packages, fields, { manager: 'pnpm 9' }), 'override inner 2.0.0');
  });

  it("upgrades in pnpm's catalog, and leaves package.json as it is", async () => {
    const files = { 'pnpm-workspace.yaml': 'catalog:\n  app: ^1.0.0 # ours\n' };
    const manifest = { dependencies: { app: 'catalog:' } };
    const project = await projectOn({ app: NEXT_MAJOR }, manifest, { manager: 'pnpm 12', files });
    await isEndedBy(project, 'upgrade app 2.0.0');
    assert.deepEqual(JSON.parse(project.read('package.json')), manifest);
    assert.equal(project.read('pnpm-workspace.yaml'), 'catalog:\n  app: ^2.0.0 # ours\n');
  });

  it("overrides in pnpm's empty flow map, and keeps the comment", async () => {
    const packages = { app: { '1.0.0': using({ inner: '^1.0.0' }) }, inner: NEXT_MAJOR };
    const files = { 'pnpm-workspace.yaml': 'overrides: {} # ours\r\n' };
    const project = await projectOn(packages, {}, { manager: 'pnpm 12', files });
    await project.report('--fix', '--allow-breaking');
    assert.match(
      project.read('pnpm-workspace.yaml'),
      /^overrides: \{ 'app>inner': \^?2\.0\.0 \} # ours\r\n$/,
    );
  });

  for (const [manager, range, expected] of [
    ['npm', '1.0.0', '2.0.0'],
    ['npm', '~1.0.0', '~2.0.0'],
    ['pnpm 9', '~1.0.0', '~2.0.0'],
    ['pnpm 12', '1.0.0', '2.0.0'],
    ['Yarn 1', '^1.0.0', '^2.0.0'],
    ['Yarn 4', '~1.0.0', '~2.0.0'],
  ]) {
    it(`keeps the kind of the range ${range} with ${manager}`, async () => {
      const project = await projectOn({ app: NEXT_MAJOR }, { dependencies: { app: range } }, { manager });
      await isEndedBy(project, 'upgrade app 2.0.0');
      assert.equal(JSON.parse(project.read('package.json')).dependencies.app, expected);
    });
  }

  it('is not a release that is too new to install', async () => {
    const project = await projectOn({
      app: { '1.0.0': STATS, '1.1.0': { publishedAt: '2022-02-03T00:00:00.000Z' } },
    });
    writeFiles(project.root, { '.npmrc': `${project.read('.npmrc')}before=2021-01-01` });
    assert.match(
      await obstacleIn(project),
      /published on 2022-02-03, and is younger than your minimum release age/,
    );
  });

  it("is not a release whose use is behind a `main` that the registry's list leaves out", async () => {
    const moved = { main: 'lib.js', files: { 'lib.js': STATS }, unlisted: ['main'] };
    await isEndedBy(
      await projectOn({ app: { '1.0.0': STATS, '2.0.0': moved, '3.0.0': '' } }),
      'upgrade app 3.0.0',
    );
  });

  it('is found for a package that has only pre-releases', async () => {
    const packages = { app: { '1.0.0-beta.1': STATS, '1.0.0-beta.2': '' } };
    const project = await projectOn(packages, { dependencies: { app: '^1.0.0-beta.1' } });
    await isEndedBy(project, 'update app 1.0.0-beta.2');
  });
});
