const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { TerminalRuns } = require('../../../src/records/terminalRuns');
const { WindowFolder } = require('../../../src/records/windowFolder');
const { nodeBinary } = require('../../host/tools');
const { temporaryFolder } = require('../../support/files');
const { execute, preloadFor, storeWithLocator } = require('../../support/programs');
const { becomes, until } = require('../../support/wait');
const { hostFor } = require('../../support/records');

describe('the runs of terminals', () => {
  it("keep a terminal's warnings from another window, and delete them when the command ends", async () => {
    const stores = [storeWithLocator(), storeWithLocator()];
    const parent = temporaryFolder();
    const windows = stores.map((store) => new TerminalRuns(hostFor(store, new WindowFolder(parent))));
    const cwd = temporaryFolder({
      'main.js': `process.emitWarning('x');\nif (!process.send) require('child_process').fork(__filename);`,
    });
    try {
      await execute(nodeBinary(24), ['main.js'], cwd, {
        NODE_OPTIONS: preloadFor(windows[0].inbox.folder, 'terminal'),
      });
      await until(() => stores[0].view.state === 'ended');
      assert.deepEqual(
        stores.map(({ view }) => view.warnings.map(({ runs, count }) => `${runs[0].label} ×${count}`)),
        [['node main.js ×2'], []],
      );
      await becomes(() => fs.readdirSync(windows[0].inbox.folder), ['control.json']);
    } finally {
      windows.forEach((window) => window.dispose());
    }
  });

  for (const [how, spoil] of Object.entries({
    'is silent': (watcher) => watcher.close(),
    'names a wrong file': (watcher) => {
      const [listener] = watcher.listeners('change');
      watcher.removeAllListeners('change').on('change', (kind) => listener(kind, 'ERMINALS.ndj'));
    },
  })) {
    it(`get their warnings when the watcher ${how}`, async () => {
      const store = storeWithLocator();
      const runs = new TerminalRuns(hostFor(store));
      spoil(runs.inbox.watcher);
      try {
        const cwd = temporaryFolder({ 'main.js': `process.emitWarning('x');` });
        await execute(nodeBinary(24), ['main.js'], cwd, {
          NODE_OPTIONS: preloadFor(runs.inbox.folder, 'terminal'),
        });
        await becomes(() => store.view.warnings.map(({ site }) => site.line), [1]);
      } finally {
        runs.dispose();
      }
    });
  }

  it('count the warnings of a child that outlives its command towards that command', async () => {
    const store = storeWithLocator();
    const runs = new TerminalRuns(hostFor(store));
    const cwd = temporaryFolder({
      'main.js': `
        process.emitWarning('from the command');
        require('child_process').spawn(process.execPath, ['child.js'], { detached: true, stdio: 'ignore' }).unref();
      `,
      'child.js': `
        const timer = setInterval(() => require('fs').existsSync('go') && (clearInterval(timer), process.emitWarning('from the child')), 10);
        setTimeout(process.exit, 60_000).unref();
      `,
    });
    try {
      await execute(nodeBinary(24), ['main.js'], cwd, {
        NODE_OPTIONS: preloadFor(runs.inbox.folder, 'terminal'),
      });
      await until(() => store.view.state === 'ended');
      fs.writeFileSync(path.join(cwd, 'go'), '');
      await becomes(
        () =>
          store.view.warnings.map(
            (warning) => `${warning.message} in ${warning.runs.map(({ label }) => label)}`,
          ),
        ['from the command in node main.js', 'from the child in node main.js'],
      );
    } finally {
      runs.dispose();
    }
  });
});
