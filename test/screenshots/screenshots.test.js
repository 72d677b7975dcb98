// `npm run screenshots`: takes the pictures in docs/images, in a light and a dark theme.
const path = require('node:path');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const { command, configure, diagnostics, sessionEnd, stop } = require('../support/editor');
const { page, row, view } = require('../support/screen');
const { until, untilIdle } = require('../support/wait');

const [folder] = vscode.workspace.workspaceFolders;
const { Global } = vscode.ConfigurationTarget;

async function cursorAt(line, column) {
  const selection = new vscode.Range(line - 1, column, line - 1, column);
  await vscode.window.showTextDocument(vscode.Uri.joinPath(folder.uri, 'shop.js'), { selection });
}

async function widenSideBar(screen) {
  const { x, width } = await screen.locator('.part.sidebar').boundingBox();
  await screen.mouse.move(x + width + 1, 400);
  await screen.mouse.down();
  await screen.mouse.move(x + 390, 400, { steps: 3 });
  await screen.mouse.up();
  await screen.mouse.move(900, 700);
}

for (const [theme, name, className] of [
  ['light', 'Default Light Modern', 'vs'],
  ['dark', 'Default Dark Modern', 'vs-dark'],
]) {
  describe(`screenshots, ${theme}`, () => {
    let screen;
    const take = (what) =>
      screen.screenshot({
        path: path.join(__dirname, `../../docs/images/${what}-${theme}.png`),
        animations: 'disabled',
      });

    async function run() {
      const ended = sessionEnd('Shop');
      await vscode.debug.startDebugging(folder, 'Shop');
      await ended;
      await until(() => diagnostics().length === 6);
      await (await row('SHOP01')).waitFor();
    }

    beforeEach(async () => {
      screen = await page();
      await configure('debug.javascript.defaultRuntimeExecutable', { 'pwa-node': nodeBinary(24) }, Global);
      await configure('editor.hover.above', false, Global);
      await configure('workbench.colorTheme', name, Global);
      await screen.locator(`.monaco-workbench.${className}`).waitFor();
      await view();
      await widenSideBar(screen);
    });

    it('the hover', async () => {
      await run();
      await cursorAt(10, 8);
      await untilIdle();
      await until(
        async () => (await command('editor.action.showHover'), screen.getByText('Why this line').isVisible()),
      );
      await take('hover');
    });

    it('the lightbulb', async () => {
      await run();
      await configure('nodeWarnings.mute', ['MaxListenersExceededWarning']);
      await (await row('Muted')).waitFor();
      await cursorAt(7, 20);
      await command('editor.action.quickFix');
      await screen.getByText('Replace with Buffer.from()').waitFor();
      await take('fix');
      await screen.keyboard.press('Escape');
    });

    it('a pause', async () => {
      await configure('nodeWarnings.mute', ['DeprecationWarning', { package: 'example-quota' }]);
      await command('nodeWarnings.pauseOnAll');
      await vscode.debug.startDebugging(folder, 'Shop');
      await stop();
      await row('MaxListeners');
      for (const pane of [
        'workbench.debug.action.focusVariablesView',
        'workbench.debug.action.focusCallStackView',
      ])
        await command(pane);
      await screen.locator('.debug-variables').getByText('cart').first().waitFor();
      await take('pause');
    });
  });
}
