const { spawnSync } = require('node:child_process');
const path = require('node:path');

const RUN_SUITE = path.resolve(__dirname, '../host/runSuite.js');

/** Starts an editor, runs those tests of editor.test.js whose names match, and returns what they printed. */
function inEditor(pattern = '') {
  const { stdout, status } = spawnSync(process.execPath, [RUN_SUITE, 'bench', pattern], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`The benchmark failed in the editor:\n${stdout}`);
  return stdout;
}

module.exports = { inEditor };
