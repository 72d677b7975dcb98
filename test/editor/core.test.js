const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { MAJORS } = require('../host/tools');
const {
  command,
  configure,
  counts,
  diagnostics,
  host,
  output,
  project,
  sessionEnd,
  stop,
} = require('../support/editor');
const { notification, page, panelTab, row, treeShows, view, viewText } = require('../support/screen');
const { becomes, eventually, until } = require('../support/wait');

const WARN = `process.emitWarning('no limit', 'CacheWarning', 'CACHE01');\n`;
const SHOWN = 'main.js:1 CacheWarning: no limit';

describe('the main job', () => {
  it('goes from F5 to a squiggle, the tree and back to the line, by keyboard and mouse', async () => {
    const p = project({
      'main.js': `require('./cache');\n`,
      'cache.js': `\nconst ok = true;\nif (ok) ${WARN}`,
    });
    const launch = vscode.workspace.getConfiguration('launch', p.workspaceFolder);
    await launch.update('configurations', [p.config()], vscode.ConfigurationTarget.WorkspaceFolder);
    const screen = await page();
    await command('workbench.view.debug');
    await screen.locator('.start-debug-action-item', { hasText: p.name }).waitFor();
    await p.open('main.js');
    const ended = sessionEnd(p.name);
    await screen.keyboard.press('F5');
    await ended;

    await command('workbench.view.explorer');
    await screen.locator('.statusbar-item', { hasText: '1 Node warning' }).click();
    await (await panelTab('Node Warnings')).locator('.badge', { hasText: '1' }).waitFor();
    await treeShows(`
      CacheWarning: CACHE01 no limit at cache.js:3, in your code
    `);
    await (await row('cache.js:3')).click();
    await eventually(() => {
      const { document, selection } = vscode.window.activeTextEditor;
      assert.equal(document.fileName, p.path('cache.js'));
      assert.equal(document.getText(selection), WARN.slice(0, -2));
    });
    await screen.locator('.monaco-editor .squiggly-warning').waitFor();
    await launch.update('configurations', undefined, vscode.ConfigurationTarget.WorkspaceFolder);
  });

  for (const node of MAJORS) {
    it(`captures every form on Node ${node}, once each`, async () => {
      const p = project({
        'main.mjs': `
          import { emitWarning } from 'node:process';
          import { deprecate } from 'node:util';
          emitWarning('named');
          process.emitWarning('typed', 'TypeWarning', 'T1');
          process.emitWarning('options', { type: 'OptionWarning', detail: 'More.' });
          const error = new Error('an error');
          process.emitWarning(error);
          process.emit('warning', new Error('an event'));
          const old = deprecate(() => {}, 'wrapped', 'APP1');
          old();
          function trimmed() { process.emitWarning('trimmed', trimmed); }
          trimmed();
          setTimeout(() => {}, 2 ** 31);
        `,
      });
      await p.run({ program: 'main.mjs', node });
      await p.shows(
        'main.mjs:3 Warning: named',
        'main.mjs:4 TypeWarning: typed',
        'main.mjs:5 OptionWarning: options',
        'main.mjs:6 Error: an error',
        'main.mjs:8 Error: an event',
        'main.mjs:10 DeprecationWarning: wrapped',
        'main.mjs:12 Warning: trimmed',
        'main.mjs:13 TimeoutOverflowWarning: 2147483648 does not fit into a 32-bit signed integer. Timeout duration was set to 1.',
      );
      assert.deepEqual(
        (await counts()).map((line) => line.slice(-2)),
        Array(8).fill('×1'),
      );
    });
  }

  for (const flag of [
    '--no-warnings',
    '--disable-warning=CACHE01',
    '--redirect-warnings=log.txt',
    '--trace-warnings',
  ]) {
    it(`shows a warning once under ${flag}`, async () => {
      const p = project({ 'main.js': WARN });
      await p.run({ runtimeArgs: [flag] });
      await p.shows(SHOWN);
      await becomes(counts, ['CacheWarning: no limit ×1']);
    });
  }

  it('shows the site of a deprecation that throws, and it still throws', async () => {
    const p = project({ 'main.js': `process.emitWarning('old', 'DeprecationWarning');` });
    await p.run({ runtimeArgs: ['--throw-deprecation'] });
    await p.shows('main.js:1 DeprecationWarning: old');
    assert.match(output(), /exited with code 1/);
  });

  it('respects --no-deprecation, and says so', async () => {
    const p = project({ 'main.js': `${WARN}process.emitWarning('old', 'DeprecationWarning');` });
    await p.run({ runtimeArgs: ['--no-deprecation'] });
    await p.shows(SHOWN);
    await eventually(async () => assert.match(await viewText(), /Deprecations were off in this run/));
  });

  it('shows a warning while the program is paused on the next line', async () => {
    const p = project({ 'main.js': `${WARN}debugger;` });
    await p.start();
    assert.equal((await stop()).frames[0].line, 2);
    await p.shows(SHOWN);
  });

  for (const ending of [
    'process.exit(3)',
    'throw new Error("crash")',
    'process.kill(process.pid, "SIGKILL")',
  ]) {
    it(`keeps a warning after ${ending}`, async () => {
      const p = project({ 'main.js': WARN + ending });
      await p.run();
      await p.shows(SHOWN);
    });
  }

  it('gives a diagnostic its range, severity, docs link, and its caller as a related line', async () => {
    const p = project({
      'main.js': `function merge() {\n  return 1 + require('util')._extend({}, {}).size;\n}\nmerge();`,
    });
    await p.run();
    const { range, severity, code, relatedInformation } = await until(() => diagnostics()[0]);
    assert.equal((await p.open('main.js')).document.getText(range), `require('util')._extend({}, {})`);
    assert.equal(severity, vscode.DiagnosticSeverity.Warning);
    assert.deepEqual(
      [code.value, code.target.toString()],
      ['DEP0060', 'https://nodejs.org/api/deprecations.html#DEP0060'],
    );
    assert.deepEqual(
      relatedInformation.map(({ message, location }) => `${message} ${location.range.start.line + 1}`),
      ['called from here 4'],
    );
  });

  it('replaces the warnings of the configuration that runs again, and no other', async () => {
    const [a, b] = [project({ 'main.js': WARN }), project({ 'main.js': `if (!process.env.QUIET) ${WARN}` })];
    await a.run();
    await b.run();
    await b.shows(SHOWN);
    await b.run({ env: { QUIET: '1' } });
    await b.shows();
    await a.shows(SHOWN);
    await command('nodeWarnings.clear');
    await a.shows();
    await treeShows('');
  });

  it('says what to do when empty, and never that the code is clean', async () => {
    await eventually(async () => assert.match(await viewText(), /Debug a Node program/));
    await project({ 'main.js': '' }).run();
    await (await view()).getByText('Only code that ran can raise one').waitFor();
  });

  it('leaves a launch untouched when it is disabled', async () => {
    await configure('nodeWarnings.enabled', false);
    const p = project({
      'main.js': `${WARN}console.log('agent:', /node-warnings-agent/.test(process.env.NODE_OPTIONS));`,
    });
    await p.run();
    assert.match(output(), /agent: false/);
    assert.deepEqual(await counts(), []);
    await eventually(async () => assert.match(await viewText(), /Capture is turned off/));
  });

  it('leaves other debuggers untouched', async () => {
    let seen;
    const provider = vscode.debug.registerDebugConfigurationProvider('pwa-chrome', {
      resolveDebugConfigurationWithSubstitutedVariables: (_, config) => void (seen = config),
    });
    await vscode.debug.startDebugging(project({}).workspaceFolder, {
      type: 'chrome',
      request: 'launch',
      name: 'web',
      url: 'about:blank',
    });
    provider.dispose();
    assert.equal(seen.name, 'web');
    assert.doesNotMatch(JSON.stringify(seen), /nodeWarnings|NODE_WARNINGS|agent/);
  });

  it('launches without capture when it cannot be set up, and says why', async function () {
    // Elsewhere the agent's folder is the real one of whoever runs the tests.
    if (process.platform !== 'linux') this.skip();
    const state = path.join(host.home, 'state/node-warnings');
    fs.mkdirSync(state, { recursive: true });
    fs.renameSync(state, `${state}-aside`);
    fs.writeFileSync(state, '');
    try {
      const p = project({ 'main.js': `${WARN}console.log('ran');` });
      await p.run();
      assert.match(output(), /ran/);
      await notification(/could not set up capture.*ENOTDIR|could not set up capture.*EEXIST/);
    } finally {
      fs.rmSync(state);
      fs.renameSync(`${state}-aside`, state);
    }
  });
});
