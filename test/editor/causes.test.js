// What the editor shows of the rules for the line and the package.
const assert = require('node:assert/strict');
const path = require('node:path');
const { nodeBinary, yarnProject } = require('../host/tools');
const { command, counts, diagnostics, project, startTask } = require('../support/editor');
const { copyFolder, installedPackage, writeFiles } = require('../support/files');
const { fromMenu, pick, treeText } = require('../support/screen');
const { becomes, eventually } = require('../support/wait');

const UNSETTLED = 'Warning: Detected unsettled top-level await';

describe('an unsettled top-level await', () => {
  const SEVERAL = {
    'main.mjs': `await 1;\nawait new Promise(() => {});\nawait 3;`,
    'package.json': { scripts: { start: `${nodeBinary(24)} main.mjs` } },
  };
  const starts = {
    F5: (p) => p.run({ program: 'main.mjs' }),
    'Run Without Debugging': (p) => p.run({ program: 'main.mjs', noDebug: true }),
    'an npm script': (p) => p.run({ program: null, runtimeExecutable: 'npm', runtimeArgs: ['start'] }),
    'outputCapture std': (p) => p.run({ program: 'main.mjs', outputCapture: 'std' }),
    'the integrated terminal': (p) => p.run({ program: 'main.mjs', console: 'integratedTerminal' }),
    'a debug terminal': (p) =>
      command('extension.js-debug.createDebuggerTerminal', `${nodeBinary(24)} main.mjs`, p.workspaceFolder, {
        cwd: p.folder,
      }),
  };
  for (const [kind, start] of Object.entries(starts)) {
    it(`is shown on the await that Node names, in ${kind}`, async () => {
      const p = project(SEVERAL);
      await start(p);
      await p.shows(`main.mjs:2 ${UNSETTLED}`);
      await becomes(counts, [`${UNSETTLED} ×1`]);
    });
  }

  it('is shown on the only await, in a task', async () => {
    const p = project({ 'main.mjs': `\nawait new Promise(() => {});` });
    assert.equal(await (await startTask(p, nodeBinary(24), ['main.mjs'])).ended, 13);
    await p.shows(`main.mjs:2 ${UNSETTLED}`);
  });
});

describe('one cause', () => {
  it('is one diagnostic, whose row and hover list the variants, and one mute hides them all', async () => {
    const p = project({ 'main.js': `require('shelljs');` });
    await p.run();
    await p.marks('main.js:1');
    await eventually(async () =>
      assert.match(await treeText(), /main\.js:1, inside shelljs 0\.8\.3 \| ×29 .* 29 variants: 'cat', 'cd'/),
    );
    assert.match(await p.hover('main.js', 1), /29 variants: 'cat', .*'which'/);
    await fromMenu('main.js:1', 'Mute');
    await pick('everywhere');
    await p.shows();
  });
});

describe('the hover of a cause', () => {
  it('says that the quoted word chose the line', async () => {
    const p = project({
      'main.js': `const server = require('server')({\n  hotOnly: true,\n});\nserver.start();`,
      ...installedPackage(
        'server',
        `module.exports = () => ({ start: () => process.emitWarning("'hotOnly' is deprecated") });`,
      ),
    });
    await p.run();
    await p.marks('main.js:2');
    assert.match(await p.hover('main.js', 2), /The message names this word/);
  });

  it('says that a Node option chose the line, in the configuration that ran', async () => {
    const runtimeArgs = ['--loader', './hooks.mjs'];
    const p = project({ 'main.js': '', 'hooks.mjs': '' });
    const configurations = ['Other', 'Hooked'].map((name) => JSON.stringify({ name, runtimeArgs }));
    writeFiles(p.folder, {
      '.vscode/launch.json': `{ "configurations": [\n${configurations.join(',\n')}\n] }`,
    });
    await p.run({ name: 'Hooked', runtimeArgs });
    await p.marks('.vscode/launch.json:3');
    assert.match(
      await p.hover('.vscode/launch.json', 3),
      /Use --import instead.*Why this line: This sets the Node option.*Why no package/s,
    );
  });

  it("offers no link into one of Yarn's zips", async () => {
    const p = project({
      'app/main.js': `new (require('vinyl'))({ path: 'a', stat: require('fs').statSync('.') }).clone();`,
    });
    for (const part of ['app', 'global']) copyFolder(path.join(yarnProject(), part), p.path(part));
    await p.run({ program: 'app/main.js', runtimeArgs: ['--require', p.path('app/.pnp.cjs')] });
    await p.marks('app/main.js:1');
    const hover = await p.hover('app/main.js', 1);
    assert.match(hover, /vinyl 2\.2\.1 > clone-stats 1\.0\.0, at index\.js:6/);
    assert.doesNotMatch(hover + JSON.stringify(diagnostics()[0].relatedInformation), /\.zip/);
  });
});
