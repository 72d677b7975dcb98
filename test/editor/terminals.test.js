const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const {
  RECORD_FOLDER,
  command,
  configure,
  live,
  project,
  startTask,
  typeInTerminal,
} = require('../support/editor');
const { notification } = require('../support/screen');
const { until } = require('../support/wait');

describe('a terminal', () => {
  it('gets a new record folder once the system has cleaned the old one away', async () => {
    const p = project({
      'first.js': `require('fs').writeFileSync('folder', ${RECORD_FOLDER});`,
      'main.js': `process.emitWarning('hello');`,
    });
    const inDebugTerminal = (line) =>
      command('extension.js-debug.createDebuggerTerminal', line, p.workspaceFolder, { cwd: p.folder });
    await inDebugTerminal('node first.js');
    const folder = await until(() => fs.readFileSync(p.path('folder'), 'utf8'));
    await until(() => live.size === 0);
    fs.rmSync(folder, { recursive: true });
    vscode.window.terminals.forEach((terminal) => terminal.dispose());
    await until(() => vscode.window.terminals.length === 0);
    // Unprinted, so only the agent can report it.
    await inDebugTerminal('node --no-warnings main.js');
    await p.shows('main.js:1 Warning: hello');
  });

  it('keeps the NODE_OPTIONS of --env-file', async () => {
    const p = project({
      '.env': 'NODE_OPTIONS=--title=kept',
      'main.js': `process.emitWarning(process.title);`,
    });
    assert.equal(await (await startTask(p, nodeBinary(24), ['--env-file=.env', 'main.js'])).ended, 0);
    await p.shows('main.js:1 Warning: kept');
  });

  it("names the extension as the cause when Node 20's permission model refuses the preload", async function () {
    if (!vscode.window.onDidEndTerminalShellExecution) this.skip();
    const p = project({ 'main.js': '' });
    await configure('nodeWarnings.captureTerminals', true);
    await typeInTerminal(
      p,
      `${nodeBinary(20)} --experimental-permission --allow-fs-read=${p.folder} main.js`,
    );
    await notification('Node Warnings is the cause');
  });
});
