const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { command, configure, diagnostics, project, typeInTerminal } = require('../support/editor');
const {
  clickInTerminal,
  notification,
  page,
  pick,
  pickItems,
  pickText,
  row,
  treeShows,
} = require('../support/screen');
const { eventually, becomes, until } = require('../support/wait');

const APP = {
  'package.json': { scripts: { dev: 'node main.js' } },
  'main.js': `
    require('fs').appendFileSync('runs', (/node-warnings/.test(process.env.NODE_OPTIONS) ? 'captured' : 'plain') + '\\n');
    process.emitWarning('The shop is closed', 'ShopWarning', 'DEP0060');
    if (process.argv[2] === 'serve') setInterval(() => {}, 1000);
  `,
};
const SHOWN = 'main.js:2 ShopWarning: The shop is closed';

const runsOf = (p) => fs.readFileSync(p.path('runs'), 'utf8').trim().split('\n');

/** Resolves once the command has ended. */
async function typeAndWait(p, line, given) {
  let listening;
  const ended = new Promise((resolve) => {
    listening = vscode.window.onDidEndTerminalShellExecution(
      ({ execution }) => execution.commandLine.value === line && resolve(),
    );
  });
  const terminal = await typeInTerminal(p, line, given);
  await ended;
  listening.dispose();
  return terminal;
}

function selected() {
  const { document, selection } = vscode.window.activeTextEditor;
  return document.getText(selection);
}

describe('a warning in a terminal', () => {
  it('is a link that shows its command, runs that with capture, and offers once to keep capturing', async () => {
    const p = project(APP);
    const terminal = await typeInTerminal(p, 'npm run dev');
    await becomes(() => runsOf(p), ['plain']);
    await typeInTerminal(p, 'echo something else', terminal);
    assert.deepEqual(diagnostics(), []);

    await clickInTerminal('ShopWarning');
    assert.deepEqual(await pickItems(), [' Find Its Line', ' Open Its Docs', ' Always Capture in Terminals']);
    assert.match(
      await pickText(),
      /npm run dev\s+Runs this command again with capture[^]*deprecations\.html#DEP0060/,
    );
    await pick('Find Its Line');
    await p.shows(SHOWN);
    await becomes(selected, `process.emitWarning('The shop is closed', 'ShopWarning', 'DEP0060')`);
    assert.deepEqual(runsOf(p), ['plain', 'captured']);
    await (
      await notification('in every new terminal')
    )
      .getByRole('button', { name: 'No', exact: true })
      .click();

    // The second time, there is no question.
    await command('nodeWarnings.clear');
    await command('workbench.action.closeAllEditors');
    await clickInTerminal('ShopWarning');
    await pick('Find Its Line');
    await until(() => vscode.window.activeTextEditor);
    await command('notifications.showList');
    assert.equal(
      await (await page()).locator('.notifications-center').getByText('in every new terminal').count(),
      0,
    );
  });

  it('goes to its site once it is known', async () => {
    const p = project(APP);
    await p.run();
    await p.shows(SHOWN);
    await typeInTerminal(p, 'node main.js');
    await clickInTerminal('ShopWarning');
    await becomes(selected, `process.emitWarning('The shop is closed', 'ShopWarning', 'DEP0060')`);
  });

  it("stops a server before it runs it again, and knows depd's lines", async () => {
    const p = project({
      'main.js': `
        const app = require('express')();
        require('fs').appendFileSync('pids', process.pid + ' ');
        app.del('/', () => {}).listen(0, '127.0.0.1');
      `,
    });
    await typeInTerminal(p, 'node main.js');
    await clickInTerminal('deprecated');
    assert.match(await pickText(), /Stops this command, and runs it again/);
    await pick('Find Its Line');
    await p.marks('main.js:3');
    assert.throws(() => process.kill(parseInt(fs.readFileSync(p.path('pids'), 'utf8')), 0), /ESRCH/);
  });

  it('runs again where it was printed, with what was exported there, and leaves that terminal as it was', async () => {
    const p = project({ ...APP, 'main.js': `if (process.env.SHOP) {${APP['main.js'].trim()}}` });
    const terminal = await typeAndWait(p, 'export SHOP=1');
    await typeAndWait(p, 'node main.js', terminal);
    await clickInTerminal('ShopWarning');
    await pick('Find Its Line');
    await p.marks('main.js:2');
    assert.deepEqual(vscode.window.terminals, [terminal]);
    terminal.sendText('node main.js');
    await becomes(() => runsOf(p), ['plain', 'captured', 'plain']);
  });

  it('says so if it does not come back, and names what differed', async () => {
    const p = project({
      'main.js': `if (process.env.SHOP) process.emitWarning('closed', 'ShopWarning');\nelse process.exitCode = 3;`,
    });
    const terminal = await typeAndWait(p, 'export SHOP=1');
    await typeAndWait(p, 'node main.js', terminal);
    await typeAndWait(p, 'unset SHOP', terminal);
    await clickInTerminal('ShopWarning');
    await pick('Find Its Line');
    assert.match(
      await (await notification('did not come back')).innerText(),
      /ShopWarning did not come back when “node main\.js” ran again\. What differed: in between, you ran “unset SHOP”; it exited with 3, and not with 0\./,
    );
  });

  it('says so if its process cannot be captured', async () => {
    const p = project(APP);
    await typeAndWait(p, 'NODE_OPTIONS= node main.js');
    await clickInTerminal('ShopWarning');
    await pick('Find Its Line');
    await notification('was printed again, but by a process that was not captured');
  });

  it('runs in a new terminal while its own is busy', async () => {
    const p = project(APP);
    const terminal = await typeAndWait(p, 'node main.js');
    await typeInTerminal(p, 'touch busy; cat', terminal);
    await until(() => fs.existsSync(p.path('busy')));
    await clickInTerminal('ShopWarning');
    await pick('Find Its Line');
    await p.shows(SHOWN);
    assert.equal(vscode.window.terminals.length, 2);
  });

  it('is listed as not yet placed, with no pop-up, until its row has found its line', async () => {
    const p = project(APP);
    const screen = await page();
    await typeAndWait(p, 'node main.js');
    await screen.locator('.statusbar-item', { hasText: '1 Node warning, not yet placed' }).waitFor();
    await command('notifications.showList');
    await screen.locator('.notifications-center', { hasText: /no new notifications/i }).waitFor();
    await command('notifications.hideList');
    await treeShows(`
      DEP0060: The shop is closed | not yet placed · printed by node main.js
    `);
    const listed = await row('not yet placed');
    await listed.hover();
    await listed.getByRole('button', { name: 'Find Its Line' }).click();
    await pick('Find Its Line');
    await p.shows(SHOWN);
    await screen.locator('.statusbar-item', { hasText: /1 Node warning\s*$/ }).waitFor();
  });

  it('finds its line on Enter in its row', async () => {
    const p = project(APP);
    await typeAndWait(p, 'node main.js');
    const listed = await row('not yet placed');
    assert.match(await listed.getAttribute('aria-label'), /Press Enter to find its line/);
    const { keyboard } = await page();
    await eventually(async () => {
      await command('nodeWarnings.warnings.focus');
      await keyboard.press('Home');
      assert.match(await listed.getAttribute('class'), /focused/);
    });
    await keyboard.press('Enter');
    await pick('Find Its Line');
    await p.shows(SHOWN);
  });

  it('leaves the list when its command no longer prints it, and when it is muted', async () => {
    const p = project({
      'main.js': `process.emitWarning('a', 'AWarning');\nprocess.emitWarning('b', 'BWarning');`,
    });
    const count = (await page()).locator('.statusbar-item', { hasText: 'Node warning' });
    const terminal = await typeAndWait(p, 'node main.js');
    await count.filter({ hasText: '2 Node warnings' }).waitFor();
    p.write({ 'main.js': `process.emitWarning('a', 'AWarning');` });
    await typeAndWait(p, 'node main.js', terminal);
    await count.filter({ hasText: '1 Node warning,' }).waitFor();
    await configure('nodeWarnings.mute', ['AWarning']);
    await count.waitFor({ state: 'hidden' });
  });

  it('runs a task again as a task', async () => {
    const p = project(APP);
    const execution = new vscode.ShellExecution('node main.js', { cwd: p.folder });
    await vscode.tasks.executeTask(
      new vscode.Task({ type: 'shell' }, p.workspaceFolder, 'shop', 'test', execution),
    );
    await clickInTerminal('ShopWarning');
    assert.match(await pickText(), /node main\.js/);
    await pick('Find Its Line');
    await p.shows(SHOWN);
  });

  it('opens a captured terminal where the command is not known', async () => {
    await configure('terminal.integrated.shellIntegration.enabled', false, vscode.ConfigurationTarget.Global);
    const p = project(APP);
    const plain = vscode.window.createTerminal({ cwd: p.folder });
    plain.show();
    plain.sendText('node main.js');
    await clickInTerminal('ShopWarning');
    assert.match(await pickText(), /Opens a terminal that captures warnings/);
    await pick('Find Its Line');
    (await until(() => vscode.window.terminals.find((each) => each !== plain))).sendText('node main.js');
    await p.shows(SHOWN);
  });

  it('can turn capture on for good', async () => {
    await configure('nodeWarnings.captureTerminals', undefined, vscode.ConfigurationTarget.Global);
    await typeInTerminal(project(APP), 'node main.js');
    await clickInTerminal('ShopWarning');
    await pick('Always Capture');
    await until(() => vscode.workspace.getConfiguration('nodeWarnings').get('captureTerminals'));
  });
});
