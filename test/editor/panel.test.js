const assert = require('node:assert/strict');
const { command, configure, project, typeInTerminal } = require('../support/editor');
const { page, panelTab, treeShows } = require('../support/screen');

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
