// A test cannot outlive its window, so the reload itself is in test/start.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { command, configure, host, project } = require('../support/editor');
const { becomes, until } = require('../support/wait');

describe('kept runs', () => {
  const storage = path.join(host.home, 'data');
  function stored(folder = storage) {
    return fs.readdirSync(folder, { withFileTypes: true }).flatMap((each) => {
      const file = path.join(folder, each.name);
      if (each.isDirectory()) return stored(file);
      return each.name === 'runs.json' ? fs.readFileSync(file, 'utf8') : [];
    });
  }
  const MAIN = {
    'main.js': `const password = 'hunter2';\nprocess.emitWarning('pool is empty');\nsetInterval(() => {}, 1000);`,
  };

  it('are written with a version while the run goes on, hold no other line of the code, and go with Clear', async () => {
    await project(MAIN).start();
    const text = await until(() => stored().find((each) => each.includes('pool is empty')));
    assert.equal(JSON.parse(text).version, 1);
    assert.doesNotMatch(text, /hunter2/);
    await command('nodeWarnings.clear');
    assert.deepEqual(stored(), []);
  });

  it('are deleted when the setting is turned off, while the list stays', async () => {
    const p = project(MAIN);
    await p.start();
    await until(() => stored().length === 1);
    await configure('nodeWarnings.keepRuns', false);
    await becomes(stored, []);
    await p.marks('main.js:2');
    await configure('nodeWarnings.keepRuns', true);
    await until(() => stored().length === 1);
  });
});
