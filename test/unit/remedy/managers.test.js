// Each remedy is carried out by its command, and the program is then run again.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MANAGERS, installedProject, patchPackage, requiring, using } = require('../../support/managers');
const { startRegistry } = require('../../support/registry');

const EXTEND = `require('util')._extend({}, {});`;
const IS_ARRAY = `const util = require('util');\r\n\r\nutil.isArray([]);\r\nutil.isArray({});\r\n`;
const BUFFER = `new Buffer('a');`;
const STATS = `new (require('fs').Stats)();`;

const PACKAGES = {
  server: { '1.0.0': using({ merge: '^1.0.0' }) },
  merge: { '1.0.0': EXTEND, '1.0.1': EXTEND, '1.1.0': '' },
  bytes: { '1.0.0': BUFFER, '2.0.0': BUFFER, '2.1.0': '', '3.0.0': '' },
  client: { '1.0.0': using({ 'links.js': '^1.0.0' }) },
  'aliased-client': { '1.0.0': using({ links: 'npm:links.js@^1.0.0' }) },
  'links.js': { '1.0.0': STATS, '2.0.0': '' },
  '@shop/store': { '1.0.0': IS_ARRAY },
};

const summary = ({ warnings }) =>
  warnings.map(
    ({ code, remedies: [first] }) => `${code}: ${first?.kind} ${first?.package} ${first?.version}`,
  );

const REMEDIES = [
  'DEP0060: update merge 1.1.0',
  'DEP0005: upgrade bytes 2.1.0',
  'DEP0180: override links.js 2.0.0',
  'DEP0044: patch @shop/store 1.0.0',
];

const snapshot = (root) =>
  fs
    .readdirSync(root, { recursive: true, withFileTypes: true })
    .filter(
      (entry) => entry.isFile() && !/\.cache|install-state/.test(path.join(entry.parentPath, entry.name)),
    )
    .map(({ parentPath, name }) => [name, fs.readFileSync(path.join(parentPath, name), 'utf8')]);

describe('remedies, carried out', () => {
  let registry;
  afterEach(() => registry.close());

  async function endsEveryWarning(project) {
    const report = await project.report('--remedies');
    assert.deepEqual(summary(report), REMEDIES, JSON.stringify(report.warnings.map((each) => each.remedies)));
    for (const { remedies } of report.warnings) await project.carryOut(remedies[0].command);
    assert.deepEqual((await project.report()).warnings, []);
  }

  for (const manager of Object.keys(MANAGERS)) {
    it(`end a warning of each kind with ${manager}, from a private registry`, async () => {
      const token = 'sesame';
      registry = await startRegistry({ ...PACKAGES, 'patch-package': patchPackage() }, { token });
      const dependencies = { server: '^1.0.0', bytes: '^1.0.0', client: '^1.0.0', '@shop/store': '^1.0.0' };
      const files = { 'package.json': { dependencies }, 'main.js': requiring(dependencies) };
      const project = await installedProject(registry, files, { manager, token });
      await endsEveryWarning(project);

      // The patch is applied by a fresh install too.
      await project.carryOut(`rm -rf node_modules && ${MANAGERS[manager].name} install`);
      assert.deepEqual((await project.report()).warnings, []);
    });

    it(`do so with ${manager} in a workspace, under aliases, and keep the dependency's section`, async () => {
      registry = await startRegistry({ ...PACKAGES, 'patch-package': patchPackage() });
      const devDependencies = {
        joiner: 'npm:merge@^1.0.0',
        octets: 'npm:bytes@^1.0.0',
        caller: 'npm:aliased-client@^1.0.0',
        shelf: 'npm:@shop/store@^1.0.0',
      };
      const files = {
        'package.json': { private: true, workspaces: ['apps/*'] },
        ...(manager.startsWith('pnpm') && { 'pnpm-workspace.yaml': `packages: ["apps/*"]\n` }),
        'apps/shop/package.json': { name: 'shop', version: '1.0.0', devDependencies },
        'apps/shop/main.js': requiring(devDependencies),
      };
      const project = await installedProject(registry, files, { manager, folder: 'apps/shop' });
      await endsEveryWarning(project);
      const after = JSON.parse(project.read('apps/shop/package.json'));
      assert.match(after.devDependencies.octets, /^npm:bytes@\^?2\.1\.0$/);
      assert.equal(after.devDependencies.joiner, devDependencies.joiner);
      assert.doesNotMatch(project.read('package.json'), /octets/);
    });
  }

  it('are not asked for without --remedies, change nothing when asked, and download nothing twice', async () => {
    registry = await startRegistry(PACKAGES);
    const dependencies = { bytes: '^1.0.0', '@shop/store': '^1.0.0' };
    const project = await installedProject(registry, {
      'package.json': { dependencies },
      'main.js': requiring(dependencies),
    });
    const before = snapshot(project.root);
    registry.requests.length = 0;
    assert.equal('remedies' in (await project.report()).warnings[0], false);
    assert.deepEqual(registry.requests, []);

    const first = await project.report('--remedies');
    registry.downloads.length = 0;
    assert.deepEqual(await project.report('--remedies'), first);
    assert.deepEqual(registry.downloads, []);
    assert.deepEqual(snapshot(project.root), before);
  });
});
