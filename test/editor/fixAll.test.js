const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const { CLI } = require('../support/command');
const { command, diagnostics, sessionEnd } = require('../support/editor');
const { execute } = require('../support/execute');
const { temporaryFolder, writeFiles } = require('../support/files');
const { startRegistry } = require('../support/registry');
const {
  notification,
  page,
  pick,
  pickItems,
  pickText,
  press,
  row,
  statusShows,
  view,
  viewText,
} = require('../support/screen');
const { becomes, until } = require('../support/wait');

const EXTEND = `require('util')._extend({}, {});`;
const STATS = `new (require('fs').Stats)();`;
const FILES = ['package.json', 'package-lock.json', 'main.js'];

describe('Fix All', () => {
  const folder = vscode.workspace.workspaceFolders[1].uri.fsPath;
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  let registry;

  afterEach(async () => {
    await registry?.close();
    for (const name of [...FILES, '.npmrc', 'node_modules', 'running', 'server.js'])
      fs.rmSync(path.join(folder, name), { recursive: true, force: true });
  });

  async function launch(name) {
    const ended = sessionEnd(name);
    const config = { type: 'node', request: 'launch', name, cwd: folder, program: path.join(folder, name) };
    await vscode.debug.startDebugging(vscode.workspace.workspaceFolders[1], {
      ...config,
      runtimeExecutable: nodeBinary(24),
    });
    await ended;
  }

  /** Starts it from the panel's title, and goes as far as the plan. Returns the files as they were. */
  async function planOn(packages, prepare) {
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
    await prepare?.();
    const before = FILES.map(read);
    await view();
    await (await page()).locator('.part.panel').getByRole('button', { name: 'Fix All' }).click();
    assert.deepEqual(await pickItems(), ['test', 'start']);
    assert.match(await pickText(), /start\s*in other · node server\.js/);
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

  it('says why it cannot be undone, once a file has changed since', async () => {
    await planOn({ merge: { '1.0.0': EXTEND, '1.1.0': '' } });
    await accept();
    await notification('the command passes');
    fs.appendFileSync(path.join(folder, 'package-lock.json'), '\n');
    await command('nodeWarnings.undoFix');
    const refusal = await notification('The fix could not be undone');
    assert.match(await refusal.innerText(), /package-lock\.json has changed since the fix/);
  });

  it('is taken in by the list, names what its script did not raise, and shows its changes', async () => {
    const squiggles = () =>
      diagnostics()
        .map(({ uri, range, code }) => `${path.basename(uri.fsPath)}:${range.start.line + 1} ${code.value}`)
        .sort();
    const asItWas = ['main.js:1 DEP0060', 'main.js:2 DEP0180', 'main.js:3 DEP0005', 'server.js:2 DEP0005'];
    await planOn(
      { merge: { '1.0.0': EXTEND, '1.1.0': '' }, stats: { '1.0.0': STATS, '2.0.0': '' } },
      async () => {
        fs.appendFileSync(path.join(folder, 'main.js'), `new Buffer('a');\n`);
        writeFiles(folder, { 'server.js': `require('./main');\nnew Buffer('b');\n` });
        await launch('server.js');
        await becomes(squiggles, asItWas);
      },
    );
    await accept();

    const summary = '2 changes ended 2 warnings, and the command passes; 2 warnings are left.';
    const done = await notification(summary);
    assert.match(
      await done.innerText(),
      /“npm run test” did not raise 1 warning in the list: DEP0005 at other.server\.js:2\./,
    );
    assert.deepEqual(await done.locator('.monaco-button').allInnerTexts(), [
      'Show Changes',
      'Undo',
      'Run Again',
    ]);
    await statusShows('2 Node warnings');
    await becomes(squiggles, ['main.js:2 DEP0180', 'server.js:2 DEP0005']);

    await press(summary, 'Show Changes');
    const diff = (await page()).locator('.multiDiffEditor');
    for (const text of ['main.js', 'package-lock.json', /new\sBuffer/, 'Buffer.from'])
      await diff.getByText(text).first().waitFor();
    await command('notifications.hideList');
    await (await row('not raised by npm run test')).waitFor();
    assert.doesNotMatch(await viewText(), /hidden|window was closed/);

    await command('nodeWarnings.undoFix');
    await becomes(squiggles, asItWas);
    await statusShows('4 Node warnings');
  });

  it('takes away at once an error for the next Node that it has ended', async () => {
    registry = await startRegistry({ slow: { '1.0.0': `require('buffer').SlowBuffer(1);`, '1.1.0': '' } });
    writeFiles(folder, {
      '.npmrc': `registry=${registry.url}\ncache=${temporaryFolder()}\nupdate-notifier=false\naudit=false`,
      'package.json': { scripts: { test: `"${nodeBinary(24)}" main.js` }, dependencies: { slow: '^1.0.0' } },
      'main.js': `require('slow');`,
    });
    await registry.longAgo(() => execute('npm', ['install'], folder));
    await launch('main.js');
    await command('nodeWarnings.checkNextNode', 26);
    await becomes(() => diagnostics().map(({ severity }) => severity), [vscode.DiagnosticSeverity.Error]);
    void command('nodeWarnings.fixAll');
    await pick('test');
    await (await page()).locator('.quick-input-title', { hasText: 'change' }).waitFor({ timeout: 60_000 });
    await accept();
    await notification('1 change ended 1 warning, and the command passes');
    await becomes(diagnostics, []);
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
