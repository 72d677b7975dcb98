const assert = require('node:assert/strict');
const vscode = require('vscode');
const { MAJORS } = require('../host/tools');
const { command, configure, counts, events, output, project, stop } = require('../support/editor');
const { installedPackage } = require('../support/files');
const { fromMenu, page, treeShows, view } = require('../support/screen');
const { becomes, eventually } = require('../support/wait');

/** Evaluates in the frame that the editor has selected, once that is on the line. */
function selected(p, line, expression) {
  return eventually(async () => {
    const { document, selection } = vscode.window.activeTextEditor;
    assert.deepEqual([document.fileName, selection.start.line + 1], [p.path('main.js'), line]);
    const { session, frameId } = vscode.debug.activeStackItem;
    return (await session.customRequest('evaluate', { expression, frameId, context: 'watch' })).result;
  });
}

describe('every call site', () => {
  const TWICE = `const { _extend } = require('util');\n_extend({}, {});\nfor (let i = 0; i < 3; i++) _extend({}, {});\n`;

  it("shows later sites with exact counts, and leaves the output and the user's breakpoints alone", async () => {
    const p = project({ 'main.js': `${TWICE}debugger;\nconsole.log('end');` });
    p.breakAt('main.js', 5);
    const { ended } = await p.start();
    for (const count of [1, 2]) {
      const paused = await stop(count);
      assert.equal(paused.frames[0].line, 3 + count);
      await paused.send('continue');
    }
    await ended;
    await treeShows(`
      DeprecationWarning: DEP0060 util._extend() | (2)
        At main.js:2, in your code | Instead: Object.assign().
        At main.js:3, in your code | ×3 · Instead: Object.assign().
    `);
    assert.equal(output().match(/DEP0060/g).length, 1);
    assert.equal(events('stopped').length, 2);
  });

  it('says "at least" when a hot site has used up the budget', async () => {
    const p = project({ 'main.js': TWICE.replace('< 3', '< 1e6') });
    await p.run();
    await eventually(async () =>
      assert.match(await p.hover('main.js', 3), /Raised at least [\d,]+ times.*may occur elsewhere too/),
    );
  });

  it('says "at least", and names no other callers, when a signal has cut the count short', async () => {
    const flood = `for (let i = 0; i < 90; i++) process.emitWarning('again');`;
    const p = project({ 'main.js': `${flood}\nprocess.kill(process.pid, 'SIGKILL');` });
    await p.run({ noDebug: true });
    await eventually(async () =>
      assert.match(await p.hover('main.js', 1), /Raised at least \d\d times.*Some repeats may not/),
    );
  });

  it('shows later sites without a debugger too', async () => {
    const p = project({ 'main.js': TWICE });
    await p.run({ noDebug: true });
    await p.marks('main.js:2', 'main.js:3');
  });

  it('shows the first site, and says in the hover that there may be more, when the setting is off', async () => {
    await configure('nodeWarnings.everyCallSite', false);
    const p = project({ 'main.js': TWICE });
    await p.run();
    await treeShows(`
      DeprecationWarning: DEP0060 util._extend() at main.js:2, in your code | Instead: Object.assign().
    `);
    assert.match(await p.hover('main.js', 2), /may occur elsewhere too/);
  });
});

describe('pause on warning', () => {
  for (const node of MAJORS) {
    it(`stops in the user's frame with its variables live, on Node ${node}`, async () => {
      const p = project({
        'main.js': `
          function fill(size) {
            let stage = 'before';
            new Buffer(size);
            stage = 'between';
            new Buffer(size);
            stage = 'after';
          }
          fill(7);
        `,
      });
      await command('nodeWarnings.pauseOnAll');
      const { ended } = await p.start({ node });
      const first = await stop();
      assert.match(first.description, /^DEP0005: Buffer\(\) is deprecated/);
      assert.equal(await selected(p, 3, 'stage + size'), `'before7'`);
      await first.send('continue');
      const second = await stop(2);
      assert.equal(await selected(p, 5, 'stage + size'), `'between7'`);
      await second.send('continue');
      await ended;
      assert.equal(output().match(/DEP0005/g).length, 1);
      assert.deepEqual(
        (await counts()).map((line) => line.slice(-2)),
        ['×1', '×1'],
      );
    });
  }

  it("selects the user's frame under 40 frames of a package, whatever skipFiles says", async () => {
    const p = project({
      'main.js': `const mine = 'here';\nrequire('deep')(40);\nprocess.title;`,
      ...installedPackage(
        'deep',
        `const down = module.exports = (n) => n ? void down(n - 1) : process.emitWarning('deep');`,
      ),
    });
    await command('nodeWarnings.pauseOnAll');
    await p.start({ skipFiles: [] });
    await stop();
    assert.equal(await selected(p, 2, 'mine'), `'here'`);
    assert.deepEqual(
      vscode.window.tabGroups.activeTabGroup.tabs.map(({ label }) => label),
      ['main.js'],
    );
  });

  it('stops at a later call of a wrapped function, and in a worker', async () => {
    const p = project({
      'main.js': `
        const { isMainThread, Worker } = require('worker_threads');
        const old = require('util').deprecate(() => {}, 'old', 'OLD1');
        if (isMainThread) new Worker(__filename);
        else for (let turn = 0; turn < 3; turn++) if (turn === 0) old();
        else old();
      `,
    });
    await command('nodeWarnings.pauseOnAll');
    const { ended } = await p.start();
    for (const turn of [0, 1]) {
      const paused = await stop(turn + 1);
      await becomes(() => selected(p, 4 + turn, 'turn'), String(turn));
      await paused.send('continue');
    }
    await ended;
    await becomes(counts, ['DeprecationWarning: old ×1', 'DeprecationWarning: old ×2']);
    assert.equal(output().match(/OLD1/g).length, 1);
  });

  const LOOP = `
    setInterval(() => {
      process.emitWarning('one', 'LoopWarning', 'ONE');
      process.emitWarning('two', 'LoopWarning', 'TWO');
    }, 200);
  `;

  it("takes effect in a run that is going, from the view's title, but not for muted warnings", async () => {
    const p = project({ 'main.js': LOOP });
    await configure('nodeWarnings.mute', [{ code: 'ONE', file: '**/main.js' }]);
    await p.start();
    await p.marks('main.js:3');
    await (await view()).hover();
    await (await page()).locator('.part.panel').getByRole('button', { name: 'Pause on Warnings' }).click();
    const paused = await stop();
    assert.equal(paused.frames.find(({ source }) => source?.path === p.path('main.js')).line, 3);
  });

  it('takes effect in a loop that has been counted without pausing', async () => {
    const p = project({
      'main.js': `const { _extend } = require('util');\nsetInterval(() => { for (let i = 0; i < 30; i++) _extend({}, {}); }, 50);`,
    });
    await p.start();
    await eventually(async () => assert.match((await counts()).join(), /×\d{3}/));
    await command('nodeWarnings.pauseOnAll');
    await stop();
    assert.match(await selected(p, 2, 'i'), /^\d+$/);
  });

  it('stops once for each warning of a run, with its message as the reason', async () => {
    const p = project({
      'main.js': `
        for (let row = 0; row < 5; row++) process.emitWarning('row ' + row + ' is $(bad)', 'RowWarning', 'ROW1');
        for (const name of ['cat', 'cd', 'ls']) process.emitWarning("The option '" + name + "' is unknown");
      `,
    });
    await command('nodeWarnings.pauseOnAll');
    await command('workbench.view.debug');
    for (const before of [0, 2]) {
      const { ended } = await p.start();
      for (const [index, reason] of [
        'ROW1: row 0 is $(bad)',
        "Warning: The option 'cat' is unknown",
      ].entries()) {
        const paused = await stop(before + index + 1);
        await (await page()).locator('.debug-pane').getByText(reason).first().waitFor({ state: 'attached' });
        await paused.send('continue');
      }
      await ended;
      assert.equal(events('stopped').length, before + 2);
    }
    await command('workbench.view.explorer');
  });

  it('pauses on just the code that was chosen in the tree', async () => {
    // It raises both once, and then again only when told to.
    const p = project({
      'main.js': LOOP.replace(
        '() => {',
        `() => { if (global.once && !require('fs').existsSync('go')) return; global.once = true;`,
      ),
    });
    await p.start();
    await p.marks('main.js:2', 'main.js:3');
    // A click on a tree that is still being drawn can land on another row.
    await treeShows(`
      LoopWarning | (2)
        ONE one at main.js:2, in your code
        TWO two at main.js:3, in your code
    `);
    await fromMenu('TWO two', 'Pause on These');
    await (await view()).locator('[aria-label*="pauses the debugger"]').first().waitFor();
    p.write({ go: '' });
    assert.equal((await stop()).description, 'TWO: two');
    await selected(p, 3, '1');
  });

  it('does nothing without a debugger', async () => {
    await command('nodeWarnings.pauseOnAll');
    const p = project({ 'main.js': `process.emitWarning('one');` });
    await p.run({ noDebug: true });
    await p.marks('main.js:1');
    assert.deepEqual(events('stopped'), []);
  });
});
