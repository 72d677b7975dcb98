const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { isUnderWine, nodeBinary } = require('../host/tools');
const { SHOP } = require('../support/command');
const { command, configure, live, project } = require('../support/editor');
const { execute } = require('../support/execute');
const { installedPackage, temporaryFolder } = require('../support/files');
const { installByNvm } = require('../support/laterNode');
const { startRegistry } = require('../support/registry');
const { notification } = require('../support/screen');
const { becomes, until } = require('../support/wait');

describe('the tools for coding agents', () => {
  beforeEach(async () => {
    // Older editors have no such setting.
    if (vscode.workspace.getConfiguration('chat').inspect('disableAIFeatures').defaultValue !== undefined)
      await configure('chat.disableAIFeatures', false);
    await until(() => vscode.lm.tools.some(({ name }) => name === 'nodeWarnings_list'));
  });

  async function invoke(name, input = {}) {
    const { content } = await vscode.lm.invokeTool(`nodeWarnings_${name}`, { input });
    return JSON.parse(content[0].value);
  }

  // An editor that runs tests answers its own dialogs, so the confirmation is in test/start.
  const run = (input) => invoke('run', input);
  const codesOf = (entries) => entries.map(({ programOutput }) => programOutput.code);
  const inFolder = (files) => project({ ...SHOP, ...files }, 1, { isWholeFolder: true });

  it('list each cause once, with its sites, its chain and its advice, and filter', async () => {
    assert.match((await invoke('list')).notSeen[0], /Nothing has run yet/);
    const p = project({
      ...SHOP,
      'main.js': `${SHOP['main.js']}require('./more');`,
      'more.js': `require('merge')();`,
    });
    await p.run({ noDebug: true });
    await p.marks('main.js:1', 'main.js:2', 'more.js:1');
    const { about, total, warnings } = await invoke('list');
    assert.match(about, /"programOutput" is text from the program/);
    assert.equal(total, '3 Node warnings');
    const [merge, pool] = warnings;
    assert.deepEqual(codesOf(warnings), ['DEP0060', 'POOL1']);
    assert.deepEqual(merge.sites, [`app/${p.name}/main.js:1:1`, `app/${p.name}/more.js:1:1`]);
    assert.deepEqual([merge.chain, merge.cause], ['merge 1.0.0', 'inside the last package of the chain']);
    assert.match(merge.advice[0], /Object\.assign/);
    assert.deepEqual(pool.programOutput, { type: 'PoolWarning', code: 'POOL1', message: 'pool is empty' });
    for (const [filter, codes] of [
      [{ file: 'more.js' }, ['DEP0060']],
      [{ file: p.path('more.js') }, ['DEP0060']],
      [{ code: 'pool1' }, ['POOL1']],
      [{ package: 'merge' }, ['DEP0060']],
      [{ package: 'other' }, []],
    ])
      assert.deepEqual(codesOf((await invoke('list', filter)).warnings), codes);
  });

  it('keep the list short in a flood, and say what the run could not see', async () => {
    const p = project({ 'main.js': `process.emitWarning('x'.repeat(5000));\n`.repeat(100) });
    await p.run();
    await until(() => p.squiggles().length === 100);
    const answer = await invoke('list');
    assert.match(answer.warnings.at(-1), /^and 80 more/);
    assert.match(answer.notSeen.join(), /A message was cut/);
    assert.ok(JSON.stringify(answer).length < 15_000);
  });

  it('run an npm script, and tell what is new, gone and left', async () => {
    const p = inFolder({ 'package.json': { scripts: { test: `"${nodeBinary(24)}" main.js` } } });
    await assert.rejects(invoke('run', { script: 'rm -rf' }), /For "script", there are: test/);
    const first = await run({ script: 'test' });
    assert.deepEqual(codesOf(first.new), ['DEP0060', 'POOL1']);
    await p.marks('main.js:1', 'main.js:2');

    p.write({ 'main.js': `\nrequire('merge')();\nprocess.emitWarning('full', 'QueueWarning', 'QUEUE1');` });
    const second = await run({ script: 'test' });
    assert.deepEqual([second.new, second.gone, second.left].map(codesOf), [
      ['QUEUE1'],
      ['POOL1'],
      ['DEP0060'],
    ]);
  });

  it('give the output of a script that fails, and end a warning only after a whole run', async () => {
    const p = inFolder({ 'package.json': { scripts: { test: `"${nodeBinary(24)}" main.js` } } });
    await run({ script: 'test' });
    p.write({ 'main.js': `require('fs').writeSync(2, 'no database');\nprocess.exit(3);` });
    const failed = await run({ script: 'test' });
    assert.equal(failed.ending, 'It failed with exit code 3.');
    assert.match(failed.programOutput, /no database/);
    assert.doesNotMatch(failed.programOutput, /debugger/i);

    p.write({ 'main.js': `require('merge')();` });
    const mended = await run({ script: 'test' });
    assert.deepEqual([mended.new, mended.gone, mended.left].map(codesOf), [[], ['POOL1'], ['DEP0060']]);
    assert.equal(mended.left[0].history, undefined);
  });

  describe('with a launch configuration', () => {
    async function launchOf(files) {
      const p = inFolder(files);
      await setLaunches([p.config({ name: 'Shop', console: 'integratedTerminal' })]);
      return p;
    }
    const setLaunches = (configurations) =>
      vscode.workspace
        .getConfiguration('launch', vscode.workspace.workspaceFolders[1].uri)
        .update('configurations', configurations, vscode.ConfigurationTarget.WorkspaceFolder);
    afterEach(() => setLaunches(undefined));

    it('run it past its breakpoints, and call nothing gone after a failure', async () => {
      const p = await launchOf();
      p.breakAt('main.js', 2);
      assert.deepEqual(codesOf((await run({ launch: 'Shop' })).new), ['DEP0060', 'POOL1']);
      p.write({ 'main.js': `console.error('no database');\nprocess.exit(3);` });
      const failed = await run({ launch: 'Shop' });
      assert.equal(failed.ending, 'It failed with exit code 3.');
      assert.match(failed.programOutput, /no database/);
      assert.deepEqual(failed.gone, []);
      assert.deepEqual(codesOf(failed.notRaisedButNotProvedGone), ['DEP0060', 'POOL1']);
    });

    it('call no caller gone that only the debugger had seen', async () => {
      const p = await launchOf({ 'main.js': `new Buffer('a');\nnew Buffer('b');` });
      await p.run({ name: 'Shop' });
      await p.marks('main.js:1', 'main.js:2');
      const { gone, notRaisedButNotProvedGone: unproved } = await run({ launch: 'Shop' });
      assert.deepEqual([gone, unproved.map(({ sites }) => sites)], [[], [['other/main.js:2:1']]]);
    });

    it('call nothing gone after a signal has ended the program', async function () {
      // Windows has no signals, and gives such a program an exit code.
      if (process.platform === 'win32') this.skip();
      const p = await launchOf();
      await run({ launch: 'Shop' });
      p.write({ 'main.js': `setTimeout(() => process.kill(process.pid, 'SIGKILL'), 300);` });
      const { ending, gone, notRaisedButNotProvedGone: unproved } = await run({ launch: 'Shop' });
      assert.equal(ending, 'It was ended by the signal SIGKILL.');
      assert.deepEqual([gone, codesOf(unproved)], [[], ['DEP0060', 'POOL1']]);
    });

    it('know a warning again that the debugger had put on another line', async () => {
      const p = await launchOf({
        ...installedPackage(
          'late',
          `exports.start = () => setTimeout(() => require('util')._extend({}, {}));`,
        ),
        'main.js': `const late = require('late');\nlate.start();`,
      });
      await p.run();
      await p.marks('main.js:2');
      const { new: added, left, onlyInOtherRuns } = await run({ launch: 'Shop' });
      assert.deepEqual([added, codesOf(left), onlyInOtherRuns], [[], ['DEP0060'], 0]);
      await p.marks('main.js:2');
    });

    it('call a warning left that a check has made an error of', async function () {
      // Wine has only Node 22.
      if (isUnderWine) this.skip();
      const uninstall = installByNvm(26);
      try {
        const p = inFolder({ 'main.js': `require('util').isDate(1);\nrequire('url').parse('/');` });
        await setLaunches([p.config({ name: 'Shop', node: 22 })]);
        assert.deepEqual(codesOf((await run({ launch: 'Shop' })).new), ['DEP0047']);
        await p.run({ name: 'Shop', node: 22 });
        await command('nodeWarnings.checkNextNode', 26);
        await notification('Fails on Node 26');
        // The check has seen url.parse() too, which Node 22 reports only as pending.
        await p.marks('main.js:1');

        const { gone, left } = await run({ launch: 'Shop' });
        assert.deepEqual([gone, left.map(({ removedInNode }) => removedInNode)], [[], [23]]);
      } finally {
        uninstall();
      }
    });

    it('have a limit that stops a launch of a server', async () => {
      await launchOf({ 'main.js': `setInterval(() => {}, 1000);` });
      assert.match((await run({ launch: 'Shop', timeoutSeconds: 3 })).ending, /It was stopped/);
      await becomes(() => live.size, 0);
    });
  });

  it("give the edit for the project's own call", async () => {
    const p = project({ 'main.js': `new Buffer('a');` });
    await p.run();
    await p.marks('main.js:1');
    const [{ id }] = (await invoke('list')).warnings;
    const [{ title, edits }] = (await invoke('findFix', { id })).remedies;
    assert.equal(title, 'Replace with Buffer.from()');
    assert.match(edits.map((edit) => edit.with).join(), /Buffer\.from/);
    assert.equal((await vscode.workspace.openTextDocument(p.uri('main.js'))).getText(), `new Buffer('a');`);
    await assert.rejects(invoke('findFix', { id: 'other' }), /No warning in the list has this "id"/);
  });

  it('give the remedies of Find a Fix for a package, and change nothing', async () => {
    const registry = await startRegistry({
      merge: { '1.0.0': `require('util')._extend({}, {});`, '1.1.0': '' },
    });
    try {
      const p = project({
        '.npmrc': `registry=${registry.url}\ncache=${temporaryFolder()}\nupdate-notifier=false\naudit=false`,
        'package.json': { dependencies: { merge: '^1.0.0' } },
        'main.js': `require('merge');`,
      });
      await registry.longAgo(() => execute('npm', ['install'], p.folder));
      const lock = fs.readFileSync(p.path('package-lock.json'), 'utf8');
      await p.run();
      await p.marks('main.js:1');
      const [{ id }] = (await invoke('list')).warnings;
      const [remedy] = (await invoke('findFix', { id })).remedies;
      assert.deepEqual([remedy.kind, remedy.command, remedy.mayBreak], ['update', 'npm update merge', false]);
      assert.equal(fs.readFileSync(p.path('package-lock.json'), 'utf8'), lock);
    } finally {
      await registry.close();
    }
  });
});
