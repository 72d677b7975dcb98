const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const {
  RECORD_FOLDER,
  command,
  configure,
  counts,
  diagnostics,
  exported,
  extension,
  host,
  project,
} = require('../support/editor');
const { installedPackage } = require('../support/files');
const { assertValidSarif } = require('../support/sarif');
const {
  fromMenu,
  notification,
  page,
  pick,
  pickItems,
  row,
  treeShows,
  treeText,
  view,
  viewText,
} = require('../support/screen');
const { becomes, eventually, until } = require('../support/wait');

const APP = {
  'main.js': `
    const util = require('util');
    for (const i of [1, 2]) util._extend({}, {});
    require('proxy').forward();
    process.emitWarning('pool 1 is empty', { type: 'PoolWarning', detail: 'Raise the size.' });
    process.nextTick(require('timers').setImmediate, process.emitWarning, 'from nowhere');
  `,
  ...installedPackage('proxy', `exports.forward = () => require('merge')();`, { version: '2.1.0' }),
  ...installedPackage('merge', `module.exports = () => require('util')._extend({}, {});`),
};

/** Without async stacks, the last warning has no location. */
async function ranApp() {
  const p = project(APP);
  await p.run({ showAsyncStacks: false });
  await p.marks('main.js:2', 'main.js:3', 'main.js:4');
  return p;
}

/** The URLs that the workbench opens. Desktop VS Code would hand them to the system's browser. */
async function openedUrls(test) {
  if (host.name === 'desktop') test.skip();
  const screen = await page();
  await screen.evaluate(() => {
    globalThis.opened = [];
    globalThis.open = (url) => void globalThis.opened.push(url);
  });
  return () => screen.evaluate(() => globalThis.opened);
}

describe('the tree', () => {
  it('groups by type and code, by message where there is no code, and lists what has no location', async () => {
    await ranApp();
    await treeShows(`
      DeprecationWarning: DEP0060 util._extend() | (2)
        At main.js:2, in your code | ×2 · Instead: Object.assign().
        At main.js:3, inside merge 1.0.0, via proxy 2.1.0 | Find a fix, or report it to merge.
      PoolWarning: pool 1 is empty at main.js:4, in your code | Raise the size.
      Warning: from nowhere with no location
    `);
  });

  it('regroups by package and by file', async () => {
    await ranApp();
    void command('nodeWarnings.groupBy');
    await pick('Package');
    await treeShows(`
      DEP0060 util._extend() at main.js:3, inside merge 1.0.0, via proxy 2.1.0 | Find a fix, or report it to merge.
      No package | (3)
        DEP0060 util._extend() at main.js:2, in your code | ×2 · Instead: Object.assign().
        from nowhere with no location
        pool 1 is empty at main.js:4, in your code | Raise the size.
    `);
    await command('nodeWarnings.groupBy', 'file');
    await treeShows(`
      main.js | (3)
        DEP0060 util._extend() | (2)
          At main.js:2, in your code | ×2 · Instead: Object.assign().
          At main.js:3, inside merge 1.0.0, via proxy 2.1.0 | Find a fix, or report it to merge.
        pool 1 is empty at main.js:4, in your code | Raise the size.
      from nowhere with no location
    `);
  });

  it('works from the keyboard, down to the line inside the package, and keeps rows open across runs', async () => {
    const p = await ranApp();
    const { keyboard } = await page();
    const site = await row('main.js:3');
    assert.match(
      await site.getAttribute('aria-label'),
      /main\.js:3, inside merge 1\.0\.0, via proxy 2\.1\.0, DeprecationWarning: The `util._extend`.*raised 1 time, Find a fix, or report it to merge/,
    );
    await eventually(async () => {
      await command('nodeWarnings.warnings.focus');
      for (const key of ['Home', 'ArrowDown', 'ArrowDown']) await keyboard.press(key);
      assert.match(await site.getAttribute('class'), /focused/);
    });
    await keyboard.press('ArrowRight');
    await (await row('merge 1.0.0 index.js:1')).waitFor();
    for (const key of ['ArrowDown', 'Enter']) await keyboard.press(key);
    await becomes(
      () => vscode.window.activeTextEditor.document.fileName,
      p.path('node_modules/merge/index.js'),
    );

    await project({ 'main.js': `process.emitWarning('another', 'ZWarning');` }).run();
    await (await row('ZWarning')).waitFor();
    assert.equal(await site.getAttribute('aria-expanded'), 'true');
  });

  it('marks what is new since the previous run, though lines have moved', async () => {
    const p = project({ 'main.js': `process.emitWarning('old');\n` });
    await p.run();
    p.write({ 'main.js': `process.emitWarning('fresh');\nprocess.emitWarning('old');\n` });
    await p.run();
    await treeShows(`
      Warning | (2)
        fresh at main.js:1, in your code | new
        old at main.js:2, in your code
    `);
    assert.match(await p.hover('main.js', 1), /New since the previous run/);
  });

  it('folds a flood, says what it cut, and still shows what comes after', async () => {
    const p = project({
      'main.js': `
        for (let i = 0; i < 5000; i++) process.emitWarning('job ' + i + ' is slow');
        for (let i = 0; i < 5000; i++) process.emitWarning(String(i).replace(/./g, (d) => 'ghijklmnop'[d]));
        process.emitWarning('afterwards');
      `,
    });
    await p.run({ runtimeArgs: ['--no-warnings'] });
    await until(() => p.squiggles().includes('main.js:3 Warning: afterwards'));
    await until(async () => (await counts()).includes('Warning: job 0 is slow ×5000'));
    await becomes(() => p.squiggles().length, 103);
    await eventually(async () => assert.match(await viewText(), /too many different messages/));
  });

  it('logs a record that it cannot read, says so, and shows the others', async () => {
    const p = project({
      'main.js': `
        require('fs').writeFileSync(${RECORD_FOLDER} + '/1-0-x.ndjson', '{"kind":"process","version":99}\\n');
        process.emitWarning('fine');
      `,
    });
    await p.run();
    await p.shows('main.js:2 Warning: fine');
    await eventually(async () => assert.match(await viewText(), /Some records were unreadable/));
    // code-server, installed without its native logger, keeps no text in any output channel.
    await command('nodeWarnings.showLog');
    const log = await until(() =>
      vscode.workspace.textDocuments.find(
        ({ uri }) => uri.scheme === 'output' && uri.path.includes('Node Warnings'),
      ),
    );
    if (host.name === 'desktop') await until(() => log.getText().includes('its version is 99'));
  });
});

describe('the hover', () => {
  it('adds the facts of the catalogue, the chain, the count and the reason for the line', async () => {
    const p = await ranApp();
    const hover = await p.hover('main.js', 3);
    assert.match(
      hover,
      /Warns at run time \(deprecated in Node 6\.0\.0, warns since 22\.0\.0\)\.\s+Instead: Object\.assign\(\)/,
    );
    assert.match(
      hover,
      /package’s own code.*\s+proxy 2\.1\.0 > merge 1\.0\.0, at \[index\.js:1\]\(file:.*merge\/index\.js#L1/,
    );
    assert.match(hover, /Raised 1 time in main\.js, pid \d+, on Node v\d[\d.]+ Run: p\d+\./);
    assert.match(hover, /Why this line: This is the innermost line of your code/);
    assert.match(hover, /Why this package: This package’s code made the call .* \(rule `nodesCaller`\)/);
    assert.doesNotMatch(hover, /API is deprecated/);
    assert.match(await p.hover('main.js', 4), /^Raise the size\./);
  });

  it('shows text from the program as text, as does the tree', async () => {
    const text = '[run](command:workbench.action.quit) **bold** $(bug) <b>x</b> www.example.com `code`';
    const p = project({
      'main.js': `process.emitWarning(${JSON.stringify(`${text}\x07\u202e`)}, { detail: ${JSON.stringify(text)} });`,
    });
    await p.run();
    await p.shows(`main.js:1 Warning: ${text}\ufffd\ufffd`);
    assert.ok((await (await row('bold')).innerText()).includes(text.slice(0, 60)));
    assert.equal(await (await view()).locator('.codicon-bug').count(), 0);

    await p.open('main.js');
    const hover = (await page()).locator('.monaco-hover .markdown-hover', { hasText: 'Why this line' });
    await until(async () => (await command('editor.action.showHover'), hover.isVisible()));
    assert.ok((await hover.innerText()).includes(text));
    assert.equal(await hover.locator('a, strong, b, code, .codicon-bug').count(), 0);
  });
});

describe('docs', () => {
  const DEP0060 = 'https://nodejs.org/api/deprecations.html#DEP0060';

  it('open from the lightbulb and the tree', async function () {
    const opened = await openedUrls(this);
    const p = await ranApp();
    const { command: open } = (await p.actions('main.js', 2)).find(
      ({ title }) => title === 'Open Deprecation Docs for DEP0060',
    );
    await command(open.command, ...open.arguments);
    await fromMenu('DEP0060', 'Open Deprecation Docs');
    await becomes(opened, [DEP0060, DEP0060]);
  });

  it("open from the palette: this run's codes first, then any by API name or number", async function () {
    const opened = await openedUrls(this);
    await ranApp();
    const { keyboard } = await page();
    for (const [typed, first] of [
      ['', 'DEP0060'],
      ['SlowBuffer', 'DEP0030'],
      ['DEP0999', 'DEP0999'],
    ]) {
      const done = command('nodeWarnings.openDocs');
      await pickItems();
      await keyboard.type(typed);
      await becomes(async () => (await pickItems())[0], first);
      await keyboard.press('Enter');
      await done;
    }
    await becomes(
      opened,
      ['0060', '0030', '0999'].map((number) => DEP0060.replace('0060', number)),
    );
  });

  it("are listed with this run's deprecations before its other warnings", async () => {
    const p = project({
      'main.js': `setTimeout(() => {}, 2 ** 32);\nprocess.emitWarning('a', 'ExperimentalWarning');\nrequire('util')._extend({}, {});`,
    });
    await p.run();
    await p.marks('main.js:1', 'main.js:2', 'main.js:3');
    void command('nodeWarnings.openDocs');
    assert.deepEqual((await pickItems()).slice(0, 3), [
      'DEP0060',
      'TimeoutOverflowWarning',
      'ExperimentalWarning',
    ]);
  });

  it('follow the setting for codes, but only to http and https', async () => {
    await configure('nodeWarnings.docsLinks', {
      'APP*': 'https://example.com/{code}',
      'BAD*': 'command:workbench.action.quit',
    });
    await notification(/"BAD\*" in nodeWarnings.docsLinks is ignored/);
    const p = project({
      'main.js': `process.emitWarning('a', 'W', 'APP1');\nprocess.emitWarning('b', 'W', 'BAD1');`,
    });
    await p.run();
    await becomes(
      () => diagnostics().map(({ code }) => code.target?.toString() ?? code),
      ['https://example.com/APP1', 'BAD1'],
    );
  });

  it('include a walkthrough that opens', async () => {
    await command('workbench.action.openWalkthrough', `${extension.id}#nodeWarnings.start`);
    await (await page()).getByText('See whose problem it is').first().waitFor();
  });
});

describe('edits', () => {
  const TWO = `const a = 1;\nprocess.emitWarning('one');\nprocess.emitWarning('two');\n`;

  async function ran() {
    const p = project({ 'main.js': TWO });
    await p.run();
    await p.marks('main.js:2', 'main.js:3');
    return p;
  }

  it('move squiggles and rows, remove a changed call, and undo brings it back', async () => {
    const p = await ran();
    const editor = await p.open('main.js');
    await editor.edit((edit) => edit.insert(new vscode.Position(1, 0), '\n\nif (a) '));
    await p.shows('main.js:4 Warning: one', 'main.js:5 Warning: two');
    assert.equal(editor.document.getText(diagnostics()[0].range), `process.emitWarning('one')`);
    await editor.edit((edit) => edit.insert(new vscode.Position(4, 22), 'x'));
    await treeShows(`
      Warning: one at main.js:4, in your code
    `);
    await eventually(async () => assert.match(await viewText(), /1 warning is hidden/));
    await command('undo');
    await p.marks('main.js:4', 'main.js:5');
  });

  it('on disk are followed in a file that is not open', async () => {
    const p = await ran();
    p.write({ 'main.js': `process.emitWarning('two');\nsomethingElse();\nmore();\n` });
    await p.shows('main.js:1 Warning: two');
    fs.rmSync(p.path('main.js'));
    await p.shows();
  });

  it('that are not saved yet move a squiggle that arrives later', async () => {
    const p = project({
      'main.js': `setInterval(() => {\nif (require('fs').existsSync('go')) process.emitWarning('late');\n}, 50);`,
    });
    await p.start();
    await (await p.open('main.js')).edit((edit) => edit.insert(new vscode.Position(0, 0), '\n\n'));
    p.write({ go: '' });
    await p.shows('main.js:4 Warning: late');
  });

  it('include the renaming of a file or a folder', async () => {
    const p = project({ 'lib/main.js': TWO });
    await p.run({ program: 'lib/main.js' });
    await p.marks('lib/main.js:2', 'lib/main.js:3');
    for (const [from, to, file] of [
      ['lib/main.js', 'lib/app.js', 'lib/app.js'],
      ['lib', 'src', 'src/app.js'],
    ]) {
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(p.uri(from), p.uri(to));
      await vscode.workspace.applyEdit(edit);
      await p.marks(`${file}:2`, `${file}:3`);
    }
  });
});

describe('quick fixes', () => {
  it('rewrite the call, after which the warning is gone', async () => {
    const p = await ranApp();
    // The editor drops a request for actions while other extensions are still registering theirs.
    const fix = await until(async () => (await p.actions('main.js', 2))[0]);
    assert.equal(fix.title, 'Replace with Object.assign()');
    await vscode.workspace.applyEdit(fix.edit);
    assert.equal(
      (await p.open('main.js')).document.lineAt(0).text,
      'for (const i of [1, 2]) Object.assign({}, {});',
    );
    await p.marks('main.js:2', 'main.js:3');
  });

  it('say how a rewrite can differ, and remove the import with its last use', async () => {
    const p = project({ 'main.js': `const util = require('util');\nutil._extend({}, process.versions);` });
    await p.run();
    await p.marks('main.js:2');
    const [fix] = await p.actions('main.js', 2);
    assert.match(fix.title, /^Replace with Object\.assign\(\) \(can differ: .*characters of a string/);
    await vscode.workspace.applyEdit(fix.edit);
    assert.equal((await p.open('main.js')).document.getText(), 'Object.assign({}, process.versions);');
  });

  it('offer the docs and the recipe where no rewrite is safe', async () => {
    const p = project({ 'main.js': `require('url').parse('/');` });
    await p.run();
    const titles = ['Open Deprecation Docs for DEP0169', 'Mute DEP0169…'];
    await becomes(async () => (await p.actions('main.js', 1)).map(({ title }) => title), titles);
    assert.match(await p.hover('main.js', 1), /\[Migration recipe\]\(https:\/\/github\.com\/nodejs\//);
  });

  it('are one fix, one docs entry and one mute for a line with several warnings', async () => {
    const p = project({
      'main.js': `require('old');`,
      ...installedPackage(
        'old',
        `require('util')._extend({}, {});\nrequire('util').isArray([]);\nnew (require('fs').Stats)();`,
      ),
    });
    await p.run();
    await p.marks('main.js:1', 'main.js:1', 'main.js:1');
    const actions = await p.actions('main.js', 1);
    assert.deepEqual(
      actions.map(({ title }) => title),
      ['Find a Fix for 3 warnings…', 'Open Deprecation Docs for 3 warnings', 'Mute 3 warnings…'],
    );
    const choose = ({ command: chosen }) => void command(chosen.command, ...chosen.arguments);
    choose(actions[1]);
    assert.deepEqual((await pickItems()).map((label) => label.slice(0, 7)).sort(), [
      'DEP0044',
      'DEP0060',
      'DEP0180',
    ]);
    await command('workbench.action.closeQuickOpen');
    choose(actions[2]);
    await pick('Mute everything from old');
    await p.marks();
  });
});

describe('mutes', () => {
  const setting = () => vscode.workspace.getConfiguration('nodeWarnings').inspect('mute').workspaceValue;

  it('are added from the lightbulb into workspace settings, apply at once, and can be undone', async () => {
    const p = await ranApp();
    const { command: mute } = (await p.actions('main.js', 3)).find(({ title }) => title.startsWith('Mute'));
    void command(mute.command, ...mute.arguments);
    await pick('Mute DEP0060 from merge');
    await p.marks('main.js:2', 'main.js:4');
    assert.deepEqual(setting(), [{ code: 'DEP0060', package: 'merge' }]);
    await (await notification('Muted DEP0060 from merge')).getByRole('button', { name: 'Undo' }).click();
    await p.marks('main.js:2', 'main.js:3', 'main.js:4');
    assert.equal(setting(), undefined);
  });

  it('are added from the tree, counted, listed and removed there', async () => {
    const p = await ranApp();
    await fromMenu('DeprecationWarning', 'Mute');
    await pick('every DeprecationWarning');
    await p.marks('main.js:4');
    await eventually(async () => assert.match(await treeText(), /^Muted \| \(2\)$/m));
    await (await row('Muted')).click();
    await fromMenu('main.js:3', 'Unmute');
    await p.marks('main.js:2', 'main.js:3', 'main.js:4');
  });

  it("name a bad entry, while the others and the user's own still apply", async () => {
    const p = await ranApp();
    await configure('nodeWarnings.mute', ['PoolWarning'], vscode.ConfigurationTarget.Global);
    await configure('nodeWarnings.mute', [{ pakage: 'x' }, { package: 'proxy' }]);
    await p.marks('main.js:2');
    await notification(/Entry 1 of nodeWarnings.mute.*"pakage" is not one of/);
  });

  it('have a companion that sets the severity', async () => {
    await ranApp();
    await configure('nodeWarnings.severity', {
      DeprecationWarning: 'hint',
      DEP0060: 'error',
      PoolWarning: 'information',
    });
    await becomes(
      () => diagnostics().map(({ severity }) => vscode.DiagnosticSeverity[severity]),
      ['Error', 'Error', 'Information'],
    );
  });
});

describe('reports', () => {
  it('copy a warning as Markdown, with paths relative to the workspace', async () => {
    const p = await ranApp();
    await fromMenu('main.js:3', 'Copy as Markdown');
    const text = await until(async () => /^###[^]*/.exec(await vscode.env.clipboard.readText())?.[0]);
    assert.match(text, /^### `\[DEP0060\] DeprecationWarning` in `merge 1.0.0`/);
    assert.ok(text.includes(`(${p.name}/node_modules/merge/index.js:1:`));
    assert.ok(!text.includes(host.home));
  });

  it('export valid SARIF', async () => {
    const p = await ranApp();
    const log = await exported();
    assertValidSarif(log);
    const places = log.runs[0].results.map(
      ({ locations }) => locations[0]?.physicalLocation.artifactLocation.uri,
    );
    // The last has no site, and there is no package.json, so its script stands in.
    assert.deepEqual(places, Array(4).fill(`${p.name}/main.js`));
    assert.deepEqual(
      log.runs[0].results.map(({ properties }) => properties.hasSite),
      [true, true, true, false],
    );
  });
});

describe('whose line it is, under js-debug', () => {
  it("is the call that started a package's timer", async () => {
    const p = project({
      'main.js': `const cache = require('cache');\ncache.start();`,
      ...installedPackage(
        'cache',
        `exports.start = () => setTimeout(() => require('fs').stat('.', () => process.emitWarning('cache is cold')), 1);`,
      ),
    });
    await p.run();
    await p.shows('main.js:2 Warning: cache is cold (your use of cache 1.0.0)');
    assert.match(await p.hover('main.js', 2), /This call started that work/);
  });

  it("is the dependency's line in package.json when nothing imports it", async () => {
    const p = project({
      'package.json': { devDependencies: { tool: '1' } },
      ...installedPackage('tool', `require('util').isArray([]);`),
    });
    await p.run({ program: 'node_modules/tool/index.js' });
    await p.marks('package.json:3');
  });

  it("follows the launch's sourceMapPathOverrides", async () => {
    const p = project({
      'src/app.js': `\nprocess.emitWarning('mapped');`,
      'main.js': `process.emitWarning('mapped');\n//# sourceMappingURL=main.js.map`,
      'main.js.map': { version: 3, sources: ['build:///x/app.js'], mappings: 'AACA' },
    });
    await p.run({ sourceMapPathOverrides: { 'build:///x/*': `\${workspaceFolder}/${p.name}/src/*` } });
    await p.shows('src/app.js:2 Warning: mapped');
  });
});
