// What a fix tries where reading finds nothing, and what its report may then say.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { lockIn, movedBetween } = require('../../../../src/remedy/managers/lockContents');
const { MAIN, nodeWarnings } = require('../../../support/command');
const { temporaryFolder, writeFiles } = require('../../../support/files');
const { OLD_CALL, copiesNamedIn, ownProject } = require('../../../support/fixes');
const { MANAGERS, installedProject, patchPackage, using } = require('../../../support/managers');
const { startRegistry } = require('../../../support/registry');

const STATS = `new (require('fs').Stats)();`;
/** The call is still in the code, and no longer runs. */
const UNREACHED = `if (process.env.NEVER_SET) ${STATS}`;
const titles = (steps) => steps.map(({ title }) => title);

describe('a fix', () => {
  let registry;
  afterEach(() => registry?.close());

  async function projectOn(packages, { main = `require('app');`, manager } = {}) {
    registry = await startRegistry(packages);
    const files = { 'package.json': { dependencies: { app: '^1.0.0' } }, 'main.js': main };
    return installedProject(registry, files, { manager });
  }

  it('tries the newest releases within the ranges, though they still have the call', async () => {
    const project = await projectOn({
      app: { '1.0.0': using({ inner: '^1.0.0' }) },
      inner: { '1.0.0': STATS, '1.1.0': UNREACHED },
    });
    const { fix, warnings } = await project.report('--fix');
    assert.deepEqual([titles(fix.steps), warnings], [['Update inner to 1.1.0 in the lock file'], []]);
  });

  it("then tries the newest of the user's dependency, but only if that is allowed", async () => {
    const project = await projectOn({
      app: { '1.0.0': STATS, '1.1.0': STATS, '2.0.0': STATS, '3.0.0': UNREACHED },
    });
    const { fix: unasked } = await project.report('--fix');
    assert.deepEqual(titles(unasked.undone), ['Update app to 1.1.0 in the lock file']);
    assert.match(unasked.left[0].next, /only a run can judge: Upgrade app to 3\.0\.0/);

    const { fix } = await project.report('--fix', '--allow-breaking');
    assert.deepEqual(titles(fix.steps), ['Upgrade app to 3.0.0 (a major version)']);
  });

  it('says that no release ends it once the newest has been tried, and says so once', async () => {
    const stats = `module.exports = () => { ${STATS} };`;
    const project = await projectOn(
      { app: { '1.0.0': stats, '2.0.0': stats } },
      { main: `require('app')();\n`.repeat(20) },
    );
    const { stderr } = await project.run(['--fix', '--allow-breaking']);
    assert.match(
      stderr,
      /Left:\n.* at main\.js:1:1, main\.js:2:1, main\.js:3:1 and 17 more\n.*was undone.*No release ends it\./,
    );
    assert.equal(stderr.match(/No release ends it/g).length, 1);
    assert.doesNotMatch(stderr, /by hand/);
  });

  for (const manager of Object.keys(MANAGERS)) {
    it(`counts the other packages that a step has moved, with ${manager}`, async () => {
      const project = await projectOn(
        {
          app: {
            '1.0.0': using({ old: '1.0.0', kept: '1.0.0' }, STATS),
            '1.1.0': using({ '@shop/new': '1.0.0', kept: '1.0.0' }),
          },
          old: { '1.0.0': '' },
          kept: { '1.0.0': '' },
          '@shop/new': { '1.0.0': '' },
        },
        { manager },
      );
      const [{ remarks }] = (await project.report('--fix')).fix.steps;
      assert.match(
        remarks.join('\n'),
        /^It also added, removed or moved 2 other packages: (?:old, @shop\/new|@shop\/new, old)\.$/,
      );
    });
  }

  it('says that the format of the lock file has changed', async () => {
    const project = await projectOn({ app: { '1.0.0': STATS, '1.1.0': '' } });
    await project.carryOut('npm install --lockfile-version=1');
    const before = lockIn(project.root);
    const [{ remarks }] = (await project.report('--fix')).fix.steps;
    assert.deepEqual(remarks, ['The format of package-lock.json changed from version 1 to 3.']);
    assert.deepEqual(movedBetween(before, lockIn(project.root)), ['app']);
  });

  it('says that the run which proved a breaking step never loaded its package', async () => {
    const main = `const fs = require('fs');
      if (!fs.existsSync('node_modules/.cache')) require('app');
      fs.mkdirSync('node_modules/.cache', { recursive: true });`;
    const project = await projectOn({ app: { '1.0.0': STATS, '2.0.0': '' } }, { main });
    const [{ remarks }] = (await project.report('--fix', '--allow-breaking')).fix.steps;
    assert.deepEqual(remarks, ['The command never loaded app, so it has not tested this change.']);
  });

  it('does not say that of a package which a sandbox has loaded', async () => {
    const main = `const filename = require.resolve('app');
      require('vm').compileFunction(require('fs').readFileSync(filename, 'utf8'), ['require'], { filename })(require);`;
    const project = await projectOn({ app: { '1.0.0': STATS, '2.0.0': '' } }, { main });
    assert.deepEqual((await project.report('--fix', '--allow-breaking')).fix.steps[0].remarks, []);
  });

  it('says where the calls of a patch can differ, and its undo says that the patch was removed', async () => {
    const app = { '1.0.0': `module.exports = require('util')._extend({}, process.env);` };
    const project = await projectOn({ app, 'patch-package': patchPackage() });
    const [{ title, remarks }] = (await project.report('--fix', '--allow-breaking')).fix.steps;
    assert.equal(title, 'Patch app 1.0.0');
    assert.match(remarks[0], /^Object\.assign\(\) can differ: /);
    assert.match((await nodeWarnings(project.cwd, ['--undo'], project.env)).stderr, /^Removed .*\.patch$/m);
  });
});

describe("a fix of the user's own code", () => {
  it('does not count a call as gone that did not run again, or whose line has shifted', async () => {
    const cwd = temporaryFolder({
      'price.js': `module.exports = new Buffer(\n'a');\n${STATS}`,
      'cold.js': `require('util').deprecate(() => {}, 'cold')();`,
      'main.js': `const fs = require('fs');
        const price = fs.readFileSync('price.js', 'utf8');
        if (price.startsWith('module.exports = Buffer')) fs.writeFileSync('price.js', '\\n' + price);
        require('./price');
        if (!fs.existsSync('cache')) require('./cold');
        fs.writeFileSync('cache', '');`,
    });
    const { stderr } = await nodeWarnings(cwd, ['--fix', '--format=json', ...MAIN]);
    const { gone, left } = JSON.parse(stderr).fix;
    const files = (list) => list.map(({ place }) => place.split(':')[0]);
    assert.deepEqual([files(gone), files(left)], [['price.js'], ['price.js', 'cold.js']]);
    assert.match(left[1].reason, /no change was made for it/);
  });

  it('does not guess whether Buffer() gets a size, and lists a warning on a rewritten line once', async () => {
    const sized = `export const make = (size) => { try { new Buffer(size); } catch {} };\nmake(5);`;
    const cwd = temporaryFolder({
      'package.json': {},
      'main.js': `import { isArray } from 'node:util';\nimport './sized.mjs';\nisArray([]);`,
      'sized.mjs': sized,
    });
    const { stderr } = await nodeWarnings(cwd, ['--fix', '--allow-breaking', '--format=json', ...MAIN]);
    const { files, left } = JSON.parse(stderr).fix;
    assert.deepEqual(files, ['main.js']);
    assert.deepEqual(
      left.map(({ warning }) => warning.split(' ')[0]),
      ['MODULE_TYPELESS_PACKAGE_JSON', 'DEP0005'],
    );
    assert.match(left[1].reason, /needs Buffer\.from\(\) or Buffer\.alloc\(\)/);
  });

  it('is undone though the command has formatted the file, and keeps that version', async () => {
    const project = ownProject({ 'price.js': OLD_CALL });
    writeFiles(project.root, {
      'main.js': `require('./price'); const fs = require('fs');
        fs.writeFileSync('price.js', fs.readFileSync('price.js', 'utf8').replace("from('a')", 'from("a")'));`,
    });
    await project.fix();
    const { status, stderr } = await project.undo();
    assert.deepEqual([status, fs.readFileSync(path.join(project.root, 'price.js'), 'utf8')], [0, OLD_CALL]);
    assert.deepEqual(copiesNamedIn(stderr), ['Buffer.from("a");\n']);
  });
});
