const assert = require('node:assert/strict');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const {
  command,
  configure,
  counts,
  diagnostics,
  live,
  project,
  startTask,
  typeInTerminal,
} = require('../support/editor');
const { installedPackage } = require('../support/files');
const { notification, page, panelTab, pick, treeShows } = require('../support/screen');
const { becomes, until } = require('../support/wait');

describe('the panel', () => {
  it('takes no focus from the Debug Console', async () => {
    const p = project({ 'main.js': `process.emitWarning('one');\nprocess.emitWarning('two');` });
    await command('workbench.debug.action.focusRepl');
    await p.run();
    await (await page()).locator('.statusbar-item', { hasText: '2 Node warnings' }).waitFor();
    assert.match(await (await panelTab('Debug Console')).getAttribute('class'), /checked/);
  });

  it('counts warnings on its tab, and takes no focus from a terminal', async () => {
    await configure('nodeWarnings.captureTerminals', true);
    await typeInTerminal(project({ 'main.js': `process.emitWarning('one');` }), 'node main.js');
    await (await panelTab('Node Warnings')).locator('.badge', { hasText: '1' }).waitFor();
    assert.equal(await (await page()).locator('.terminal.xterm.focus').count(), 1);
  });
});

describe('a diagnostic', () => {
  it('has one line, and leaves the rest of the message to the hover', async () => {
    const p = project({ 'main.js': `process.emitWarning('The pool is\\nempty.\\n\\nRaise its size.');` });
    await p.run();
    await p.shows('main.js:1 Warning: The pool is empty.');
    assert.match(await p.hover('main.js', 1), /^Raise its size\./);
  });
});

describe('what will break', () => {
  it('comes first, and its row and diagnostic say which Node removes it', async () => {
    const p = project({
      'main.js': `
        process.emitWarning('early', 'AWarning');
        require('util').isArray([]);
        require('util').isDate(1);
      `,
    });
    await p.run({ node: 22 });
    await treeShows(`
      DeprecationWarning | (2)
        DEP0047 util.isDate(), removed in Node 23, at main.js:3, in your code | Instead: x instanceof Date.
        DEP0044 util.isArray() at main.js:2, in your code | Instead: Array.isArray().
      AWarning: early at main.js:1, in your code
    `);
    assert.match(p.squiggles().at(-1), /^main\.js:3 .*\(removed in Node 23\)$/);
  });
});

describe('Check for the Next Node', () => {
  const QUIET_PACKAGE = {
    'main.js': `process.emitWarning('always');\nrequire('bytes');`,
    ...installedPackage('bytes', `new Buffer('a');`),
  };

  it('runs the last launch again with pending deprecations, for that run only', async () => {
    const p = project(QUIET_PACKAGE);
    await p.run();
    await p.marks('main.js:1');
    await command('nodeWarnings.checkNextNode');
    await p.marks('main.js:1', 'main.js:2');
    assert.match(p.squiggles()[1], /Buffer\(\) is deprecated.*inside bytes/);
    await until(() => live.size === 0);
    await p.run();
    await p.marks('main.js:1');
  });

  it('stops a launch that is still running, and replaces its warnings', async () => {
    const p = project({
      ...QUIET_PACKAGE,
      'main.js': `${QUIET_PACKAGE['main.js']}\nsetInterval(() => {}, 1000);`,
    });
    await p.start();
    await p.marks('main.js:1');
    await command('nodeWarnings.checkNextNode');
    await p.marks('main.js:1', 'main.js:2');
    assert.ok((await counts()).includes('Warning: always ×1'));
    await becomes(() => [...live].filter(({ parentSession }) => !parentSession).length, 1);
  });

  it("shows a terminal's command first, and leaves the flag out of that terminal", async () => {
    await configure('nodeWarnings.captureTerminals', true);
    const p = project(QUIET_PACKAGE);
    const line = `${nodeBinary(24)} main.js`;
    const terminal = await typeInTerminal(p, line);
    await p.marks('main.js:1');
    void command('nodeWarnings.checkNextNode');
    await pick('main.js');
    await p.marks('main.js:1', 'main.js:2');
    await until(() => vscode.tasks.taskExecutions.length === 0);
    await typeInTerminal(p, line, terminal);
    await p.marks('main.js:1');
  });

  it('adds the flag once, however often it repeats a task', async () => {
    const p = project({
      'main.js': `process.emitWarning('flags: ' + 'x'.repeat(process.env.NODE_OPTIONS.split('--pending').length - 1) + '.');`,
    });
    await (
      await startTask(p, nodeBinary(24), ['main.js'])
    ).ended;
    for (let round = 0; round < 2; round++) {
      await until(() => vscode.tasks.taskExecutions.length === 0 && p.squiggles().length === 1);
      await command('nodeWarnings.clear');
      await p.shows();
      void command('nodeWarnings.checkNextNode');
      await pick('main.js');
      await p.shows('main.js:1 Warning: flags: x.');
    }
  });

  it("names the cause when it cannot run a terminal's command", async () => {
    const p = project(QUIET_PACKAGE);
    await typeInTerminal(p, 'node main.js');
    await (await page()).locator('.xterm-rows', { hasText: 'Warning: always' }).waitFor();
    await configure('nodeWarnings.enabled', false);
    void command('nodeWarnings.checkNextNode');
    await pick('node main.js');
    await notification('nodeWarnings.enabled is off');
    await becomes(() => diagnostics().length, 0);
  });
});
