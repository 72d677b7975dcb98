const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { OTHER_RUNTIMES, nodeBinary } = require('../../host/tools');
const { temporaryFolder } = require('../../support/files');
const { AGENT, execute, preloadFor } = require('../../support/programs');
const { assertSame, observed } = require('../../support/differential');

const SMALL = `process.emitWarning('a');\nprocess.emitWarning('b', 'DeprecationWarning');\nconsole.log('ran');`;

describe('a program runs as usual', () => {
  const folder = `process.env.RECORD_FOLDER`;

  it('when the record folder is gone from the start', async () => {
    const cwd = temporaryFolder({ 'main.js': SMALL });
    const run = (env) => execute(nodeBinary(24), ['main.js'], cwd, env).then(observed);
    assert.deepEqual(await run({ NODE_OPTIONS: preloadFor(path.join(cwd, 'gone')) }), await run({}));
    assert.deepEqual(fs.readdirSync(cwd), ['main.js']);
  });

  it('when the record folder goes while it runs', async () => {
    const source = `${SMALL}\nif (${folder}) require('fs').rmSync(${folder}, { recursive: true });\n${SMALL}`;
    assert.equal((await assertSame(source, [], 24)).stdout, 'ran\nran\n');
  });

  it('when the record folder is read-only', async function () {
    if (process.platform === 'win32') this.skip();
    // Root may write anywhere, and the agent opens its file before root is given up. So the file is closed again.
    const leaveRoot = `if (!process.getuid()) { const fs = require('fs'); const fd = fs.openSync(__filename); fs.closeSync(fd); process.seteuid(65534); if (${folder}) fs.closeSync(fd); }`;
    const source = `if (${folder}) require('fs').chmodSync(${folder}, 0o500);\n${leaveRoot}\n${SMALL}`;
    const { warnings } = await assertSame(source, [], 24, {
      beforeReading: (records) => fs.chmodSync(records, 0o700),
    });
    assert.deepEqual(warnings, []);
  });

  it('when the disk is full, and the records arrive once there is room', async function () {
    if (!fs.existsSync('/dev/full')) this.skip();
    const source = `
      const fs = require('fs');
      process.emitWarning('first');
      const [file] = ${folder} ? fs.readdirSync(${folder}).filter((f) => f.endsWith('.ndjson')).map((f) => ${folder} + '/' + f) : [];
      if (file) fs.renameSync(file, file + '.aside'), fs.symlinkSync('/dev/full', file);
      process.emitWarning('while full');
      if (file) fs.renameSync(file + '.aside', file);
    `;
    assert.deepEqual((await assertSame(source, [], 24)).sites, ['main.js:2', 'main.js:5']);
  });

  it('when the path of the agent has spaces, quotes and backslashes', async () => {
    const name = process.platform === 'win32' ? "a b 'é'.cjs" : `a b "é" \\ '.cjs`;
    const agent = path.join(temporaryFolder({ [name]: fs.readFileSync(AGENT) }), name);
    assert.equal((await assertSame(SMALL, [], 24, { agent })).warnings.length, 2);
  });

  for (const [name, commandOf] of Object.entries(OTHER_RUNTIMES)) {
    it(`on ${name}`, async function () {
      if (process.platform !== 'linux' || process.arch !== 'x64') this.skip();
      const [command, ...args] = commandOf();
      const cwd = temporaryFolder({ 'main.js': SMALL });
      const records = temporaryFolder();
      const quiet = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
      const run = (env) => execute(command, [...args, 'main.js'], cwd, { ...quiet, ...env }).then(observed);
      const withAgent = await run({ NODE_OPTIONS: preloadFor(records) });
      assert.deepEqual(withAgent, await run({}));
      assert.equal(withAgent.stdout, 'ran\n');
      assert.deepEqual(fs.readdirSync(records), []);
    });
  }
});
