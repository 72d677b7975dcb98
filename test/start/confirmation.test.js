// An editor that runs extension tests answers its own dialogs. This one is started as a user's is, with a second
// extension in the place of a coding agent.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { launchBrowser } = require('../host/browser');
const { startCodeServer, workbenchUrl } = require('../host/codeServer');
const { copyExtension } = require('../host/extensionCopy');
const { temporaryFolder } = require('../support/files');

const AGENT = {
  'extensions/agent/package.json': {
    name: 'agent',
    publisher: 'tests',
    version: '1.0.0',
    engines: { vscode: '^1.95.0' },
    main: 'main.js',
    activationEvents: ['onStartupFinished'],
  },
  'extensions/agent/main.js': `
    const vscode = require('vscode');
    const run = () => vscode.lm.invokeTool('nodeWarnings_run', { input: { script: 'test' } });
    exports.activate = () => void run().then(undefined, run);
  `,
};

describe('a coding agent', () => {
  let browser;
  after(() => browser?.close());

  it('runs a script only once the user has seen what it is, and agreed', async function () {
    if (process.platform === 'win32') this.skip();
    const folder = temporaryFolder({
      'package.json': { scripts: { test: 'node main.js # [a](command:b)' } },
      'main.js': `require('fs').appendFileSync('runs', 'ran');\nprocess.emitWarning('pool is empty');`,
    });
    const settings = {
      'workbench.startupEditor': 'none',
      'telemetry.telemetryLevel': 'off',
      'chat.disableAIFeatures': false,
    };
    const home = temporaryFolder({ ...AGENT, 'User/settings.json': settings });
    copyExtension(path.join(home, 'extensions/node-warnings'));
    const env = { XDG_STATE_HOME: temporaryFolder(), npm_config_update_notifier: 'false' };
    const server = await startCodeServer(home, ['--auth', 'none'], env);
    browser = await launchBrowser();
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    await page.goto(workbenchUrl(server, folder, {}));

    const dialog = page.locator('.monaco-dialog-box', { hasText: 'Run with Node Warnings' });
    assert.match(await dialog.innerText(), /npm run test.*node main\.js # \[a\]\(command:b\)/);
    await dialog.getByRole('button', { name: /^(No|Cancel)/ }).click();
    await dialog.getByRole('button', { name: /^(Yes|Allow)/ }).click();
    await page.locator('.statusbar-item', { hasText: '1 Node warning' }).waitFor();
    assert.equal(fs.readFileSync(path.join(folder, 'runs'), 'utf8'), 'ran');
  });
});
