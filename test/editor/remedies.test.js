const assert = require('node:assert/strict');
const fs = require('node:fs');
const { nodeBinary } = require('../host/tools');
const { command, project } = require('../support/editor');
const { temporaryFolder } = require('../support/files');
const { execute } = require('../support/execute');
const { startRegistry } = require('../support/registry');
const { fromMenu, notification, page, pick, pickItems, pickText } = require('../support/screen');
const { until } = require('../support/wait');

const EXTEND = `require('util')._extend({}, {});`;
const STATS = `new (require('fs').Stats)();`;

/** Without the rows that carry on an item's evidence. */
const choices = async () => (await pickItems()).filter((label) => label.trim());

describe('Find a Fix', () => {
  let registry;
  afterEach(() => registry.close());

  async function ranWith(releases, marks = ['main.js:1'], scripts = {}) {
    registry = await startRegistry({ merge: releases });
    const p = project({
      '.npmrc': `registry=${registry.url}\ncache=${temporaryFolder()}\nupdate-notifier=false\naudit=false`,
      'package.json': { scripts, dependencies: { merge: '^1.0.0' } },
      'main.js': `require('merge');`,
    });
    await registry.longAgo(() => execute('npm', ['install'], p.folder));
    await p.run();
    await p.marks(...marks);
    return p;
  }

  async function runAgain() {
    await (await notification('The change is made')).getByRole('button', { name: 'Run Again' }).click();
  }

  it('goes from the lightbulb, through a fix of one step, to a run that says that the warning has gone', async () => {
    const p = await ranWith({ '1.0.0': EXTEND, '1.1.0': '' });
    // The first file that is opened starts other providers, which cancels a request.
    const { title, command: find } = await until(async () => (await p.actions('main.js', 1))[0]);
    assert.equal(title, 'Find a Fix for DEP0060…');
    void command(find.command, ...find.arguments);
    assert.match(
      await pickText(),
      /Update merge to 1\.1\.0 in the lock file\s*npm update merge\s+merge 1\.1\.0 no longer has util\._extend/,
    );
    await pick('Update merge');
    await runAgain();
    await notification('DEP0060 from merge has gone');
    await p.shows();
    assert.equal(
      JSON.parse(fs.readFileSync(p.path('package-lock.json'))).packages['node_modules/merge'].version,
      '1.1.0',
    );
  });

  describe('with a script to prove it', () => {
    const scripts = { test: `"${nodeBinary(24)}" main.js` };
    const locked = (p) =>
      JSON.parse(fs.readFileSync(p.path('package-lock.json'))).packages['node_modules/merge'].version;

    async function chooseUpdate(release) {
      const p = await ranWith({ '1.0.0': EXTEND, '1.1.0': release }, undefined, scripts);
      await fromMenu('main.js:1', 'Find a Fix');
      await pick('Update merge');
      await until(async () => /No script/.test(await pickText()));
      await pick('main.js');
      return p;
    }

    it('keeps a change that works, and can undo it', async () => {
      const p = await chooseUpdate('');
      const done = await notification('1 change ended 1 warning, and the command passes');
      assert.equal(locked(p), '1.1.0');
      await done.getByRole('button', { name: 'Undo' }).click();
      await notification('The fix has been undone');
      assert.equal(locked(p), '1.0.0');
    });

    it('takes back a change that breaks the script', async () => {
      const p = await chooseUpdate(`throw new Error('the API has changed');`);
      await notification('Nothing was changed, as the command failed with exit code 1');
      assert.equal(locked(p), '1.0.0');
    });
  });

  it('answers for all the warnings of the package, with what ends the most of them first', async () => {
    const releases = { '1.0.0': `${EXTEND}\n${STATS}`, '2.0.0': STATS, '3.0.0': '' };
    const p = await ranWith(releases, ['main.js:1', 'main.js:1']);
    await fromMenu('main.js:1', 'Find a Fix');
    assert.deepEqual(await choices(), [
      ' Upgrade merge to 3.0.0 (a major version)',
      ' Upgrade merge to 2.0.0 (a major version)',
    ]);
    assert.match(await pickText(), /For (?:DEP0060, DEP0180|DEP0180, DEP0060)\.[^]*For DEP0060\./);
    await pick('3.0.0');
    await runAgain();
    await notification('DEP0060 from merge has gone');
    await notification('DEP0180 from merge has gone');
    await p.shows();
  });

  it('says so when the next run still has the warning', async () => {
    const spawn = (args) => `require('child_process').spawnSync('echo', ${args}, { shell: true });`;
    const p = await ranWith({ '1.0.0': spawn(`['a']`), '1.1.0': spawn(`['b']`) });
    await fromMenu('main.js:1', 'Find a Fix');
    await pick('Not found by reading: try merge 1.1.0');
    await notification('The change is made');
    await p.run();
    await notification('DEP0190 is still there, inside merge 1.1.0');
  });

  it('offers the bug report and the mute where no release will do, and shows text from the registry as text', async () => {
    const notice = '$(bug) [quit](command:workbench.action.quit)';
    const p = await ranWith({ '1.0.0': { index: STATS, deprecated: notice } });
    await fromMenu('main.js:1', 'Find a Fix');
    assert.deepEqual(await choices(), [
      ' No fix in any release of merge',
      ' Copy a bug report for the package',
      ' Mute…',
    ]);
    assert.ok((await pickText()).replace(/\s+/g, ' ').includes(`. It is deprecated: “${notice}”`));
    const texts = (await page()).locator('.quick-input-list .monaco-icon-label-container');
    const cutOff = await texts.evaluateAll((all) =>
      all.filter((text) => text.scrollWidth > text.clientWidth),
    );
    assert.equal(cutOff.length, 0);
    await pick('Mute…');
    await pick('from merge');
    await p.shows();
  });

  it('shows its progress, can be cancelled, and names the cause of a failure', async () => {
    await ranWith({ '1.0.0': STATS });
    let held;
    registry.intercept = (response) => (held = response);
    await fromMenu('main.js:1', 'Find a Fix');
    await until(() => held);
    await (
      await notification('Listing the releases of merge')
    )
      .getByRole('button', { name: 'Cancel' })
      .click();
    await until(() => held.socket?.destroyed ?? true);

    await command('notifications.hideList');
    registry.intercept = (response) => response.writeHead(403).end('{}');
    await fromMenu('main.js:1', 'Find a Fix');
    await notification('The registry refused access to merge');
  });
});
