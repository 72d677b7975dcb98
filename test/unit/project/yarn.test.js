const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { yarnProject } = require('../../host/tools');
const { temporaryFolder, writeFiles } = require('../../support/files');
const { capture } = require('../../support/programs');
const { assertSites } = require('../../support/sites');

const FILE = `new Vinyl({ path: 'a', stat: require('fs').statSync('.') })`;

function underYarn(files, flags = [], options = {}) {
  const parent = temporaryFolder();
  for (const part of ['app', 'global'])
    fs.cpSync(path.join(yarnProject(), part), path.join(parent, part), { recursive: true });
  const cwd = writeFiles(path.join(parent, 'app'), files);
  return capture(cwd, ['--require', './.pnp.cjs', ...flags, 'main.js'], options);
}

describe("Yarn Plug'n'Play", () => {
  it('has versions and chains from inside the zips, whose places are marked as not to be opened', async () => {
    const run = underYarn({ 'main.js': `const Vinyl = require('vinyl');\n${FILE}.clone();` });
    const { inside, frames } = await assertSites(run, 'main.js:2 inside clone-stats 1.0.0, via vinyl 2.2.1');
    assert.deepEqual(
      [inside.archived, frames.filter(({ package: owner }) => owner).map(({ archived }) => archived)],
      [true, [true, true]],
    );
  });

  it("does not take its loader's reads of module.parent for later callers", async () => {
    const files = { 'main.js': `require('vinyl');\nrequire('./a');\nmodule.parent;`, 'a.js': '' };
    const { warnings } = await underYarn(files, ['--pending-deprecation'], {
      isCommand: true,
      kind: 'terminal',
    });
    const later = warnings.filter(({ code, isUnreported }) => code === 'DEP0144' && isUnreported);
    assert.deepEqual(
      later.map(({ site }) => site.line),
      [3],
    );
  });

  it('leads from a stack with no line of the user to their import', () =>
    assertSites(
      underYarn({
        'main.js': `\nconst Vinyl = require('vinyl');\nconst file = ${FILE};\nsetTimeout(file.clone.bind(file));`,
      }),
      'main.js:2 inside clone-stats 1.0.0, via vinyl 2.2.1',
    ));

  it("has a workspace package as the user's, though it runs from a virtual path", async () => {
    const run = underYarn({
      'main.js': `require('lib');`,
      'lib/index.js': `console.log(__filename);\nprocess.emitWarning('mine');`,
    });
    await assertSites(run, 'lib/index.js:2');
    assert.match((await run).stdout, /__virtual__/);
  });

  it("has its loader's warning put down to Yarn", () =>
    assertSites(
      underYarn({ 'main.js': '', '.pnp.loader.mjs': '' }, ['--experimental-loader', './.pnp.loader.mjs']),
      'none raised by yarn',
    ));

  it('with a manifest that is broken still has the site, and the log has the cause', async () => {
    const run = underYarn({
      'main.js': `const Vinyl = require('vinyl');\n${FILE}.clone();\nrequire('fs').writeFileSync('.pnp.cjs', '<<<<<<<');`,
    });
    await assertSites(run, 'main.js:2 inside clone-stats 1.0.0, via vinyl 2.2.1');
    assert.match((await run).log.join(), /is not a Plug'n'Play manifest that can be read/);
  });
});
