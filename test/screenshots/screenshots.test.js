// `npm run screenshots`: takes the pictures of the docs and the walkthrough, in the default layout, light and dark.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { OLD_APP, OLD_APP_DAY } = require('../bench/oldApp');
const { nodeBinary } = require('../host/tools');
const { command, configure, diagnostics, sessionEnd, stop, typeInTerminal } = require('../support/editor');
const { nodeWarnings } = require('../support/command');
const { writeFiles } = require('../support/files');
const { installByNvm } = require('../support/laterNode');
const { clickInTerminal, notification, page, pick, pickItems, row, view } = require('../support/screen');
const { until, untilIdle } = require('../support/wait');

const [folder] = vscode.workspace.workspaceFolders;
const { Global } = vscode.ConfigurationTarget;
const inProject = (name) => path.join(__dirname, '../..', name);

/** The editor and the panel, without the side bar. */
const MAIN_AREA = { x: 352, y: 0, width: 928, height: 768 };

async function cursorAt(file, line, column) {
  const selection = new vscode.Range(line - 1, column, line - 1, column);
  await vscode.window.showTextDocument(vscode.Uri.joinPath(folder.uri, file), { selection });
}

/** Without a count, any warning will do. */
async function run(config, count) {
  const ended = sessionEnd(config.name ?? config);
  await vscode.debug.startDebugging(folder, config);
  await ended;
  await until(() => (count === undefined ? diagnostics().length > 0 : diagnostics().length === count));
}

const DEPLOY = {
  'package.json': { dependencies: { shelljs: '^0.8.3' } },
  'deploy.js': `const shell = require('shelljs');\n\nshell.echo('Deploying from', shell.pwd().stdout);\n`,
};

const LOGIN = {
  'package.json': { dependencies: { jsonwebtoken: '^8.5.1' } },
  'login.js': `const util = require('node:util');
const jwt = require('jsonwebtoken');

function tokenFor(user, expires) {
  if (!util.isDate(expires)) throw new Error('expires must be a date');
  return jwt.sign({ user, exp: expires / 1000 }, 'secret');
}

console.log(tokenFor('ada', new Date('2030-01-01')));
`,
};

const JOBS = {
  'package.json': { dependencies: { 'exit-hook': '2.2.0' } },
  'jobs.js': `exports.start = (name) => {\n  process.on('exit', () => console.log(name, 'has ended'));\n};\n`,
  'main.js': `const exitHook = require('exit-hook');
const jobs = require('./jobs');

for (let job = 0; job < 10; job++) jobs.start(job);
exitHook(() => {});
for (let job = 10; job < 346; job++) jobs.start(job);
`,
};

/** A project on a real package, as it was installed in 2020. */
function oldProject(name, files = DEPLOY) {
  const cwd = path.join(folder.uri.fsPath, name);
  writeFiles(cwd, {
    '.npmrc': 'omit-lockfile-registry-resolved=true\naudit=false\nfund=false',
    ...files,
  });
  execSync('npm install --ignore-scripts --before=2020-01-01', { cwd });
  return cwd;
}

for (const [theme, name, className] of [
  ['light', 'Default Light Modern', 'vs'],
  ['dark', 'Default Dark Modern', 'vs-dark'],
]) {
  describe(`screenshots, ${theme}`, () => {
    let screen;
    const forDocs = (what) =>
      screen.screenshot({ path: inProject(`docs/images/${what}-${theme}.png`), animations: 'disabled' });

    /** These go into the extension's package, so they are small. */
    async function forWalkthrough(what, area) {
      const session = await screen.context().newCDPSession(screen);
      const { data } = await session.send('Page.captureScreenshot', {
        format: 'webp',
        quality: 30,
        clip: { ...MAIN_AREA, ...area, scale: 0.75 },
      });
      fs.writeFileSync(inProject(`media/walkthrough/${what}-${theme}.webp`), Buffer.from(data, 'base64'));
      await session.detach();
    }

    beforeEach(async () => {
      screen = await page();
      await configure('debug.javascript.defaultRuntimeExecutable', { 'pwa-node': nodeBinary(24) }, Global);
      await configure('editor.hover.above', false, Global);
      await configure('workbench.colorTheme', name, Global);
      await screen.locator(`.monaco-workbench.${className}`).waitFor();
      await command('workbench.view.explorer');
      await screen.mouse.move(200, 600);
    });

    it('the list and the hover', async () => {
      await run('Shop', 6);
      await (await row('SHOP01')).waitFor();
      await cursorAt('shop.js', 10, 8);
      await untilIdle();
      await forDocs('list');
      await forWalkthrough('run', { y: 180, height: 545 });
      await until(
        async () => (await command('editor.action.showHover'), screen.getByText('Why this line').isVisible()),
      );
      await forDocs('hover');
      await forWalkthrough('hover', { y: 255, height: 285 });
    });

    it('a leak', async () => {
      const cwd = oldProject('worker', JOBS);
      await run(
        { type: 'node', request: 'launch', name: 'Jobs', cwd, program: path.join(cwd, 'main.js') },
        1,
      );
      await (await row('grew to 347')).locator('.monaco-tl-twistie').click();
      await (await row('1 from exit-hook')).waitFor();
      await cursorAt('worker/jobs.js', 2, 4);
      await screen.mouse.move(200, 600);
      await screen.locator('.monaco-breadcrumbs').getByText('start').first().waitFor();
      await screen.getByText('Analyzing').waitFor({ state: 'hidden' });
      await command('editor.action.showHover');
      for (const text of ['memory leak detected', 'Listeners at'])
        await screen.locator('.monaco-hover').getByText(text).waitFor();
      await forDocs('leak');
      await command('workbench.action.closeAllEditors');
      fs.rmSync(cwd, { recursive: true });
    });

    it('the lightbulb', async () => {
      await run('Shop', 6);
      await configure('nodeWarnings.mute', ['MaxListenersExceededWarning']);
      await (await row('Muted')).waitFor();
      await cursorAt('shop.js', 7, 20);
      await command('editor.action.quickFix');
      await screen.getByText('Replace with Buffer.from()').waitFor();
      await forDocs('fix');
      await screen.keyboard.press('Escape');
    });

    it('a pause', async () => {
      await configure('nodeWarnings.mute', ['DeprecationWarning', { package: 'example-quota' }]);
      await command('nodeWarnings.pauseOnAll');
      await command('workbench.view.debug');
      await vscode.debug.startDebugging(folder, 'Shop');
      await stop();
      await (await row('MaxListeners')).waitFor();
      await screen.locator('.debug-variables').getByText('cart').first().waitFor();
      await forDocs('pause');
    });

    it('a baseline and a report', async () => {
      const cwd = folder.uri.fsPath;
      const [baseline, report] = ['node-warnings.json', 'ci-report.json'].map((name) => path.join(cwd, name));
      await nodeWarnings(cwd, ['--format=json', `--output=${report}`, '--', nodeBinary(24), 'shop.js']);
      await command('nodeWarnings.openReport', report);
      await (await row('from ci-report.json')).waitFor();
      await cursorAt('shop.js', 10, 8);
      await untilIdle();
      await forDocs('report');
      await command('nodeWarnings.clear');

      await nodeWarnings(cwd, [
        `--baseline=${baseline}`,
        '--update-baseline',
        '--',
        nodeBinary(24),
        'shop.js',
      ]);
      const warnings = JSON.parse(fs.readFileSync(baseline))
        .warnings.filter(({ code }) => code !== 'SHOP01')
        .map((entry) => ({ ...entry, reason: entry.code && 'until the checkout is rewritten' }));
      writeFiles(cwd, { 'node-warnings.json': { version: 2, warnings } });
      await run('Shop', 6);
      await (await row('Accepted')).click();
      await (await row('until the checkout')).waitFor();
      await cursorAt('shop.js', 18, 2);
      await screen.mouse.move(200, 600);
      await untilIdle();
      await forDocs('baseline');
      for (const file of [baseline, report]) fs.rmSync(file);
    });

    it('a link in a terminal', async () => {
      await cursorAt('shop.js', 1, 0);
      const terminal = await typeInTerminal({ folder: folder.uri.fsPath }, `PS1='$ '; clear`);
      await untilIdle();
      terminal.sendText('npm start');
      await clickInTerminal('MaxListenersExceededWarning');
      await pickItems();
      await forDocs('terminal');
      await forWalkthrough('terminal', { x: 330, width: 640, height: 170 });
      await command('workbench.action.closeQuickOpen');
      await (await row('MaxListeners')).hover();
      await forDocs('unplaced');
    });

    it('what a later Node will break', async () => {
      const cwd = oldProject(theme === 'dark' ? 'auth' : 'accounts', LOGIN);
      const program = path.join(cwd, 'login.js');
      await run(
        { type: 'node', request: 'launch', name: 'Login', cwd, program, runtimeExecutable: nodeBinary(22) },
        1,
      );
      const uninstall = installByNvm(26);
      void command('nodeWarnings.checkNextNode');
      await pick('Node 26');
      await pick('your last launch');
      await (await row('SlowBuffer')).waitFor();
      uninstall();
      await cursorAt(`${path.basename(cwd)}/login.js`, 3, 0);
      await view();
      await screen.mouse.move(200, 600);
      await untilIdle();
      await forDocs('next-node');
      await forWalkthrough('next', { y: 490, height: 230 });
      fs.rmSync(cwd, { recursive: true });
    });

    it('Fix All', async function () {
      this.timeout(240_000);
      const cwd = folder.uri.fsPath;
      const [names, manifest] = [fs.readdirSync(cwd), fs.readFileSync(path.join(cwd, 'package.json'))];
      writeFiles(cwd, OLD_APP);
      // The example's own packages are in the way of an install.
      fs.renameSync(path.join(cwd, 'node_modules'), path.join(cwd, '../example-modules'));
      execSync(`npm install --no-audit --before=${OLD_APP_DAY}`, { cwd });
      await configure('nodeWarnings.pendingDeprecations', true, Global);
      await cursorAt('test.js', 1, 0);
      await run({
        type: 'node',
        request: 'launch',
        name: 'Test',
        cwd,
        program: path.join(cwd, 'test.js'),
        runtimeExecutable: nodeBinary(20),
      });
      await view();
      void command('nodeWarnings.fixAll');
      await pick('test');
      await screen.locator('.quick-input-title', { hasText: 'changes' }).waitFor({ timeout: 90_000 });
      await pick('Upgrade markdown-it');
      await screen.mouse.move(200, 600);
      await forDocs('fix-all');
      await screen.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
      await screen.mouse.move(200, 600);
      await screen.locator('.xterm-rows', { hasText: 'To take it all back' }).waitFor({ timeout: 90_000 });
      await view();
      const done = await notification('the command passes');
      await done.getByRole('button', { name: 'Undo' }).waitFor();
      await done.getByRole('button', { name: 'Show Changes' }).click();
      await command('notifications.clearAll');
      await command('notifications.hideList');
      await screen.locator('.multiDiffEditor').getByText('package.json').first().waitFor();
      await untilIdle();
      await forDocs('fix-diff');
      await command('workbench.action.closeAllEditors');
      await command('workbench.action.terminal.focus');
      await command('workbench.action.toggleMaximizedPanel');
      await screen.locator('.xterm-rows', { hasText: 'Gone:' }).waitFor();
      await screen.locator('.terminal-resize-overlay.visible').waitFor({ state: 'detached' });
      // The report ends on the path of a temporary folder.
      for (let line = 0; line < 7; line++) await command('workbench.action.terminal.scrollUp');
      await screen.locator('.xterm-rows', { hasText: 'To take it all back' }).waitFor({ state: 'detached' });
      await forDocs('fix-report');
      await command('workbench.action.toggleMaximizedPanel');

      for (const name of fs
        .readdirSync(cwd)
        .filter((each) => each === 'node_modules' || !names.includes(each)))
        fs.rmSync(path.join(cwd, name), { recursive: true });
      fs.renameSync(path.join(cwd, '../example-modules'), path.join(cwd, 'node_modules'));
      fs.writeFileSync(path.join(cwd, 'package.json'), manifest);
    });

    it('the way to a fixed lock file', async () => {
      const cwd = oldProject(theme === 'dark' ? 'scripts' : 'tools');
      const [before, lock] = ['before.json', 'package-lock.json'].map((file) =>
        vscode.Uri.file(path.join(cwd, file)),
      );
      fs.copyFileSync(lock.fsPath, before.fsPath);
      const steps = [];
      async function step(caption, area) {
        const picture = await screen.screenshot({ clip: { ...MAIN_AREA, ...area }, animations: 'disabled' });
        steps.push(`<h3>${caption}</h3><img src="data:image/png;base64,${picture.toString('base64')}">`);
      }

      await run(
        { type: 'node', request: 'launch', name: 'Deploy', cwd, program: path.join(cwd, 'deploy.js') },
        1,
      );
      await view();
      await cursorAt(`${path.basename(cwd)}/deploy.js`, 1, 18);
      await command('editor.action.quickFix');
      const action = screen.locator('.action-widget').getByText('Find a Fix');
      await action.waitFor();
      await step('1. Open the lightbulb on the squiggle', { y: 36, height: 230 });
      await screen.keyboard.press('Enter');

      await pickItems();
      await step('2. Choose a remedy, by its evidence', { x: 176, height: 130 });
      await forWalkthrough('remedy', { x: 330, width: 640, height: 170 });
      await pick('Update shelljs');
      await (await notification('The change is made')).getByRole('button', { name: 'Run Again' }).click();
      await notification('has gone');

      await command('workbench.action.closePanel');
      await command('vscode.diff', before, lock, 'package-lock.json');
      await untilIdle();
      await command('workbench.action.compareEditor.nextChange');
      const change = await screen.locator('.monaco-diff-editor').getByText('0.8.5').first().boundingBox();
      await step('3. The lock file changes', { y: change.y - 22, height: 80 });
      await command('workbench.action.closeAllEditors');
      await notification('has gone');
      await screen.mouse.move(200, 600);
      await untilIdle();
      await step('4. The next run confirms it', { y: 686, height: 84 });

      const sheet = await screen.context().newPage();
      const colours = theme === 'dark' ? 'background:#181818;color:#ddd' : 'background:#f3f3f3;color:#222';
      await sheet.setContent(
        `<style>h3{margin:14px 0 8px}img{display:block;border:1px solid #8886}</style><div style="width:930px;padding:4px 18px 18px;font-family:sans-serif;${colours}">${steps.join('')}</div>`,
      );
      await sheet.locator('div').screenshot({ path: inProject(`docs/images/remedy-${theme}.png`) });
      await sheet.close();
      fs.rmSync(cwd, { recursive: true });
    });
  });
}
