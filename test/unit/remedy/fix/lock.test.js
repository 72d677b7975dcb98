const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { NEW_CALL, OLD_CALL, ownProject, pause } = require('../../../support/fixes');

describe('a second fix', () => {
  /** A project whose first fix waits in its first run. */
  async function waiting() {
    const stop = pause();
    const project = ownProject({
      '.git/HEAD': '',
      'main.js': OLD_CALL + stop.inNode,
      'part/main.js': OLD_CALL,
      'nested/.git': '',
      'nested/main.js': OLD_CALL,
    });
    let child;
    const first = project.fix((started) => (child = started));
    await stop.reached();
    return { ...project, stop, first, child };
  }

  it('and an undo are refused from the first run on, but not in a nested repository', async () => {
    const { stop, first, inFolder, undo, read } = await waiting();
    const second = await inFolder('part').fix();
    assert.match(second.stderr, /Another fix is running in this project/);
    assert.equal(second.status, 2);
    assert.match((await undo()).stderr, /A fix is still running/);
    assert.equal((await inFolder('nested').fix()).status, 0);
    stop.release();
    assert.equal((await first).status, 0);
    assert.deepEqual([read('part/main.js'), read('nested/main.js')], [OLD_CALL, NEW_CALL]);
  });

  it('is not held up by the lock of a killed one, though its id is in use again', async () => {
    const { stop, first, child, fix, env } = await waiting();
    child.kill('SIGKILL');
    stop.release();
    await first;
    const locks = path.join(env.XDG_STATE_HOME, 'node-warnings/locks');
    const [file] = fs.readdirSync(locks).map((name) => path.join(locks, name));
    fs.writeFileSync(file, JSON.stringify({ ...JSON.parse(fs.readFileSync(file)), pid: process.pid }));
    assert.equal((await fix()).status, 0);
    assert.deepEqual(fs.readdirSync(locks), []);
  });

  it('that starts at the same moment leaves exactly one to run', async () => {
    const stop = pause();
    const { fix } = ownProject({ 'main.js': OLD_CALL + stop.inNode });
    let ended = 0;
    const run = () => fix().finally(() => ++ended === 2 && stop.release());
    const results = await Promise.all([run(), run(), run()]);
    assert.deepEqual(results.map(({ status }) => status).sort(), [0, 2, 2]);
  });
});
