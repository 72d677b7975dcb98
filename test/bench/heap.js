// Prints how much the heap grows with each run, in bytes. It runs capture, locate and the model in a process
// of their own, because in the editor js-debug and the workbench move the heap more than they do.
require('tsx/cjs');
const fs = require('node:fs');
const path = require('node:path');
const { DebugRun } = require('../../src/capture/debug/debugRun');
const { temporaryFolder } = require('../support/files');
const { storeWithLocator } = require('../support/programs');
const { HEADER, hostFor, linesOf, warningRecord } = require('../support/records');

const RUNS = 2000;
const cwd = temporaryFolder({ 'main.js': `process.emitWarning('each run');` });
const store = storeWithLocator();
const host = hostFor(store);
const stack = { kind: 'stack', id: 0, frames: [{ file: path.join(cwd, 'main.js'), line: 1, column: 9 }] };
let pid = 0;

async function heapAfter(runs) {
  for (let i = 0; i < runs; i++) {
    const run = new DebugRun(
      { key: 'k', label: 'l', context: { roots: [cwd] } },
      {},
      host.window.newRecordFolder(),
      host,
    );
    const records = linesOf({ ...HEADER, pid: ++pid }, stack, warningRecord(1, 'each run'));
    fs.writeFileSync(path.join(run.folder, `${pid}-0-a.ndjson`), records);
    await run.end();
    if (!store.view.warnings[0].site) throw new Error('The warning has no site.');
  }
  await new Promise(setImmediate);
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

// The first runs compile the code.
heapAfter(RUNS).then(async (before) => console.log(((await heapAfter(RUNS)) - before) / RUNS));
