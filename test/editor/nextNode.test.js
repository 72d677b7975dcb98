const assert = require('node:assert/strict');
const path = require('node:path');
const vscode = require('vscode');
const { frameworkPackages, nodeBinary, testPackages } = require('../host/tools');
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
const { notification, page, pick, pickText, treeShows, viewText } = require('../support/screen');
const { becomes, until } = require('../support/wait');

describe('Check for the Next Node', () => {
  const QUIET_PACKAGE = {
    'main.js': `process.emitWarning('always');\nrequire('bytes');`,
    ...installedPackage('bytes', `new Buffer('a');`),
  };

  it('runs the last launch again with pending deprecations, for that run only', async () => {
    const p = project(QUIET_PACKAGE);
    await p.run();
    await p.marks('main.js:1');
    await command('nodeWarnings.checkNextNode', 26);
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
    await command('nodeWarnings.checkNextNode', 26);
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
    await pick('Node 26');
    await pick('main.js');
    await p.marks('main.js:1', 'main.js:2');
    terminal.sendText(line);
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
      await pick('Node 26');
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
    await pick('Node 2');
    await pick('node main.js');
    await notification('nodeWarnings.enabled is off');
    await becomes(() => diagnostics().length, 0);
  });

  const UPGRADE = {
    'main.js': `process.emitWarning('always');\nrequire('util').isDate(1);\nrequire('tokens');`,
    'package.json': { dependencies: { tokens: '1' } },
    ...installedPackage('tokens', `require('buffer').SlowBuffer.prototype.equal;`),
  };

  it('proposes the next LTS line, and shows what will break first, as errors', async () => {
    const p = project(UPGRADE);
    await p.run({ node: 22 });
    await p.marks('main.js:1', 'main.js:2');
    void command('nodeWarnings.checkNextNode');
    assert.match(await pickText(), /Results\nNode 24the next LTS line\n/);
    await pick('Node 26');
    await pick('today’s Node only');
    await until(() => p.squiggles().some((line) => line.includes('SlowBuffer')));
    await treeShows(`
      Breaks on Node 26 | (2)
        DEP0047 \`util.isDate\` is gone from Node 23; this call will throw at main.js:2, in your code | new · Instead: x instanceof Date.
        DEP0030 \`SlowBuffer\` is gone from Node 25; this use will throw at main.js:3, inside tokens 1.0.0 | new · Find a fix, or report it to tokens.
      Warning: always at main.js:1, in your code
    `);
    const errors = diagnostics().filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
    assert.deepEqual(errors.map(({ range }) => range.start.line + 1).sort(), [2, 3]);
    assert.match(await viewText(), /Not checked: code that did not run/);

    const titles = async (line) => (await p.actions('main.js', line)).map(({ title }) => title).join('\n');
    assert.match(await titles(2), /Replace with/);
    assert.match(await titles(3), /Find a Fix/);
  });

  it('names the Node of a last run that had no warnings', async () => {
    await project({ 'main.js': '' }).run({ node: 20 });
    void command('nodeWarnings.checkNextNode');
    assert.match(await pickText(), /Results\nNode 22the next LTS line\n/);
    await command('workbench.action.closeQuickOpen');
  });

  it('keeps its errors through a plain run, until a later check ends them', async () => {
    const p = project({
      'main.js': `process.emitWarning('always');\nrequire('tokens');`,
      ...installedPackage('tokens', `require('util').isNull(1);`),
    });
    await p.run({ node: 20 });
    await command('nodeWarnings.checkNextNode', 26);
    await p.marks('main.js:1', 'main.js:2');
    await until(() => live.size === 0);
    p.write({ 'node_modules/tokens/index.js': `process.emitWarning('mended');` });
    await p.run({ node: 20 });
    await p.marks('main.js:1', 'main.js:2', 'main.js:2');
    await command('nodeWarnings.checkNextNode', 26);
    await until(() => live.size === 0 && !p.squiggles().join().includes('isNull'));
    await p.marks('main.js:1', 'main.js:2');
  });

  it('names no engines but those of the program’s packages', async () => {
    const p = project({
      'main.js': `require('capped');`,
      ...installedPackage('capped', '', { engines: { node: '<23' } }),
    });
    await p.run({ node: 22 });
    await command('nodeWarnings.checkNextNode', 26);
    await until(async () => /exclude Node 26: capped 1\.0\.0 \(<23\)\./.test(await viewText()));
  });

  const RUNNERS = {
    Mocha: () => ({
      program: false,
      runtimeArgs: [path.join(frameworkPackages('runners'), 'mocha/bin/mocha.js')],
      args: ['a.test.js'],
    }),
    Jest: () => ({
      program: false,
      runtimeArgs: [path.join(testPackages(), 'jest/bin/jest.js')],
      args: ['-i', '--rootDir=.'],
    }),
  };
  for (const [runner, config] of Object.entries(RUNNERS)) {
    it(`explains a removal that ${runner} has caught under F5`, async () => {
      const p = project({
        'package.json': {},
        'a.test.js': `it('a', () => {\n  require('util').isDate(1);\n});\nit('b', () => null.x);`,
      });
      await p.run({ node: 24, ...config() });
      await p.shows('a.test.js:2 RemovalWarning: `util.isDate` was removed in Node 23');
    });
  }

  const FAILED = /^A run failed, so some of its code may not have run/;

  it('does not say "no warnings" of a launch that failed', async () => {
    const p = project({ 'main.js': `process.exit(process.argv.length - 2);` });
    await p.run({ args: ['fail'] });
    await until(async () => FAILED.test(await viewText()));
    await p.run();
    await until(async () => (await viewText()).startsWith('No warnings so far'));
  });

  it('does not say "no warnings" of a task that failed', async () => {
    await startTask(project({ 'main.js': `process.exit(3);` }), nodeBinary(24), ['main.js']);
    await until(async () => FAILED.test(await viewText()));
  });

  it('explains a crash under F5', async () => {
    const p = project({ ...UPGRADE, 'main.js': `\nrequire('tokens');` });
    await p.run({ node: 26 });
    await p.shows('main.js:2 RemovalWarning: `SlowBuffer` was removed in Node 25 (inside tokens 1.0.0)');
  });

  it('explains a crash in a task, whose exit code stays', async () => {
    const p = project({ 'main.js': `require('util').isDate(1);` });
    const { ended } = await startTask(p, nodeBinary(24), ['main.js']);
    assert.equal(await ended, 1);
    await p.shows('main.js:1 RemovalWarning: `util.isDate` was removed in Node 23');
  });
});
