const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const { CLI } = require('../support/command');
const { command } = require('../support/editor');
const { execute } = require('../support/execute');
const { temporaryFolder, writeFiles } = require('../support/files');
const { startRegistry } = require('../support/registry');
const { notification, page, pick, pickItems, pickText, view } = require('../support/screen');
const { until } = require('../support/wait');

const EXTEND = `require('util')._extend({}, {});`;
const STATS = `new (require('fs').Stats)();`;
const FILES = ['package.json', 'package-lock.json', 'main.js'];

describe('Fix All', () => {
  const folder = vscode.workspace.workspaceFolders[1].uri.fsPath;
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  const press = async (text, name) =>
    (await notification(text)).getByRole('button', { name, exact: true }).click();
  let registry;

  afterEach(async () => {
    await registry?.close();
    for (const name of [...FILES, '.npmrc', 'node_modules', 'running'])
      fs.rmSync(path.join(folder, name), { recursive: true, force: true });
  });

  /** Starts it from the panel's title, and goes as far as the plan. Returns the files as they were. */
  async function planOn(packages) {
    registry = await startRegistry(packages);
    const names = Object.keys(packages);
    writeFiles(folder, {
      '.npmrc': `registry=${registry.url}\ncache=${temporaryFolder()}\nupdate-notifier=false\naudit=false`,
      'package.json': {
        scripts: { start: 'node server.js', test: `"${nodeBinary(24)}" main.js` },
        dependencies: Object.fromEntries(names.map((name) => [name, '^1.0.0'])),
      },
      'main.js': names.map((name) => `require('${name}');\n`).join(''),
    });
    await registry.longAgo(() => execute('npm', ['install'], folder));
    const before = FILES.map(read);
    await view();
    await (await page()).locator('.part.panel').getByRole('button', { name: 'Fix All' }).click();
    assert.deepEqual(await pickItems(), ['test', 'start']);
    await pick('test');
    await (await page()).locator('.quick-input-title', { hasText: 'change' }).waitFor({ timeout: 60_000 });
    return before;
  }

  const accept = async () =>
    (await page()).locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();

  it('makes the ticked changes, ends on the report, and can be undone', async () => {
    const before = await planOn({
      merge: { '1.0.0': EXTEND, '1.1.0': '' },
      stats: { '1.0.0': STATS, '2.0.0': '' },
      system: { '1.0.0': `require('sys');`, '2.0.0': '' },
    });
    assert.deepEqual(await pickItems(), [
      'Update merge to 1.1.0 in the lock file',
      'Upgrade stats to 2.0.0 (a major version)',
      'Upgrade system to 2.0.0 (a major version)',
    ]);
    assert.match(await pickText(), /may break your program\s+DEP0180/);
    await pick('Upgrade stats');
    await accept();

    const summary = '2 changes ended 2 warnings, and the command passes; 1 warning is left.';
    await notification(summary);
    await (await page()).locator('.xterm-rows', { hasText: 'The change for it was not chosen' }).waitFor();
    assert.deepEqual(JSON.parse(read('package.json')).dependencies, {
      merge: '^1.0.0',
      stats: '^2.0.0',
      system: '^1.0.0',
    });
    assert.equal(read('node_modules/merge/index.js'), '');

    await press(summary, 'Undo');
    await notification('The fix has been undone');
    assert.deepEqual(FILES.map(read), before);
    assert.equal(read('node_modules/merge/index.js'), EXTEND);
    await command('nodeWarnings.undoFix');
    await notification('There is no fix to undo');
  });

  it("does not pass the editor's ELECTRON_RUN_AS_NODE on to the script", async () => {
    // The desktop editor sets it for its extension host, and one in a browser does not.
    const inherited = process.env.ELECTRON_RUN_AS_NODE;
    process.env.ELECTRON_RUN_AS_NODE = '1';
    try {
      writeFiles(folder, {
        'package.json': { scripts: { test: `"${nodeBinary(24)}" main.js` } },
        'main.js': `require('fs').writeFileSync('running', String(process.env.ELECTRON_RUN_AS_NODE));`,
      });
      void command('nodeWarnings.fixAll');
      await pick('test');
      await notification('There is nothing to fix');
      assert.equal(read('running'), 'undefined');
    } finally {
      if (inherited === undefined) delete process.env.ELECTRON_RUN_AS_NODE;
    }
  });

  it('offers to restore a project whose fix was killed', async () => {
    const isEdited = `require('fs').readFileSync(__filename, 'utf8').startsWith('Object')`;
    const main = `${EXTEND} if (${isEdited}) process.kill(process.ppid, 'SIGKILL');`;
    writeFiles(folder, { 'main.js': main });
    await execute(nodeBinary(24), [CLI, '--fix', '--', nodeBinary(24), 'main.js'], folder, {
      TMPDIR: temporaryFolder(),
    });
    assert.notEqual(read('main.js'), main);
    await command('nodeWarnings.fixAll');
    await press('was cut short', 'Restore');
    await notification('The fix has been undone');
    assert.equal(read('main.js'), main);
  });

  it('ends the script and restores the project when it is cancelled', async () => {
    const hang = `require('fs').writeFileSync('running', String(process.pid)); setInterval(() => {}, 1000);`;
    const before = await planOn({ merge: { '1.0.0': EXTEND, '1.1.0': hang } });
    await accept();
    const pid = Number(await until(() => read('running')));
    await press('Running the command again', 'Cancel');
    await notification('The fix kept no change, as it was interrupted');
    assert.deepEqual(FILES.map(read), before);
    await until(() => !isAlive(pid));
  });
});

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
