const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { DebugRun } = require('../../../../src/capture/debug/debugRun');
const { storeWithLocator } = require('../../../support/programs');
const { HEADER, hostFor, linesOf, warningRecord } = require('../../../support/records');
const { becomes } = require('../../../support/wait');

describe('200 runs in a row', () => {
  it('leave no files, watchers, timers or warnings but the last', async () => {
    const store = storeWithLocator();
    const host = hostFor(store);
    const resources = () => process.getActiveResourcesInfo().filter((name) => /FSEvent|Timeout/.test(name));
    // Mocha starts its own timer after the test has begun.
    await new Promise(setImmediate);
    const before = resources();
    for (let i = 0; i < 200; i++) {
      const run = new DebugRun(
        { key: 'k', label: 'l', context: { roots: [] } },
        {},
        host.window.newRecordFolder(),
        host,
      );
      fs.writeFileSync(path.join(run.folder, '7-0-a.ndjson'), linesOf(HEADER, warningRecord(1, `run ${i}`)));
      run.console.chunk('other output\n');
      await run.end();
    }
    await new Promise(setImmediate);
    assert.deepEqual(fs.readdirSync(host.window.path), []);
    // Windows takes a moment to close a watcher.
    await becomes(resources, before);
    assert.deepEqual(
      store.view.warnings.map(({ message }) => message),
      ['run 199'],
    );
    assert.equal(host.recorded.has({ pid: 7 }, 'run 1'), false);
  });
});
