const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { command, configure, diagnostics, project, typeInTerminal } = require('../support/editor');
const { clickInTerminal, notification, page, pick, pickItems, pickText } = require('../support/screen');
const { becomes, until } = require('../support/wait');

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
