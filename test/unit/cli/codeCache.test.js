const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { stateFolder } = require('../../../src/records/agentFile');
const { nodeBinary } = require('../../host/tools');
const { DAMAGE, change } = require('../../support/codeCaches');
const { CLI, MAIN, NODE, SHOP, commandEnv } = require('../../support/command');
const { execute } = require('../../support/execute');
const { copyFolder, temporaryFolder } = require('../../support/files');

/** Says on stdout whether V8 took the cache of the bundle in SPIED. */
const SPY = `
  const vm = require('vm'), { Script } = vm;
  vm.Script = function (source, options) {
    const script = new Script(source, options);
    if (options.filename.endsWith(process.env.SPIED))
      console.log(!options.cachedData ? 'none' : script.cachedDataRejected ? 'rejected' : 'used');
    return script;
  };
`;

/** A project, and a home of its own in which the command runs again and again. */
function newUser({ node = 22, cli = CLI, bundle = 'command' } = {}) {
  const [home, cwd] = [temporaryFolder(), temporaryFolder({ ...SHOP, 'spy.js': SPY })];
  const env = commandEnv({ HOME: home, XDG_STATE_HOME: home, LOCALAPPDATA: home, SPIED: `${bundle}.js` });
  const folder = path.join(stateFolder(process.platform, env, home), 'cache');
  async function run({ args = MAIN, flags = [], more } = {}) {
    const words = [...flags, '-r', './spy.js', cli, ...args];
    const { stdout, stderr, status } = await execute(nodeBinary(node), words, cwd, { ...env, ...more });
    return { cache: stdout.split('\n')[0], report: stderr, status };
  }
  return { run, folder, file: path.join(folder, `${bundle}-node${node}`) };
}

describe("the command's code cache", () => {
  for (const node of [20, 22, 24, 26]) {
    it(`is used from the second run on, with the same report, on Node ${node}`, async () => {
      const { run } = newUser({ node });
      const [first, second] = [await run(), await run()];
      assert.match(first.report, /2 warnings in 1 process/);
      assert.deepEqual([first.cache, second], ['none', { ...first, cache: 'used' }]);
    });
  }

  it('holds the part before the start too', async () => {
    const { run, file } = newUser({ bundle: 'start' });
    assert.deepEqual([(await run()).cache, (await run()).cache], ['none', 'used']);
    change(file, DAMAGE['has a wrong byte in the bytecode']);
    assert.equal((await run()).cache, 'none');
  });

  for (const [name, damage] of Object.entries(DAMAGE)) {
    it(`is written anew when it ${name}`, async () => {
      const { run, file } = newUser();
      const first = await run();
      change(file, damage);
      assert.deepEqual([await run(), await run()], [first, { ...first, cache: 'used' }]);
    });
  }

  it('is not used for another build of the same length', async () => {
    const copy = temporaryFolder({ 'package.json': { version: '1.0.0' } });
    copyFolder(path.dirname(CLI), path.join(copy, 'dist'));
    const { run } = newUser({ cli: path.join(copy, 'dist/cli.js') });
    await run();
    change(path.join(copy, 'dist/command.js'), (bytes) =>
      String(bytes).replaceAll('node-warnings: ', 'NODE-WARNINGS: '),
    );
    const { cache, report } = await run();
    assert.equal(cache, 'none');
    assert.match(report, /NODE-WARNINGS: 2 warnings/);
  });

  it('is written anew when V8 refuses it, as under other flags', async () => {
    const { run } = newUser();
    const first = await run();
    const flags = ['--no-opt'];
    assert.deepEqual(await run({ flags }), { ...first, cache: 'rejected' });
    assert.equal((await run({ flags })).cache, 'used');
  });

  it('is not used if others may write to it, or if another user owns it', async function () {
    if (process.platform === 'win32') this.skip();
    const { run, file } = newUser();
    const first = await run();
    fs.chmodSync(file, 0o666);
    assert.deepEqual(await run(), first);
    if (process.getuid() !== 0) return;
    fs.chownSync(file, 65534, 65534);
    assert.deepEqual(await run(), first);
  });

  it('is done without where it cannot be written', async () => {
    const { run, folder } = newUser();
    const first = await run();
    fs.rmSync(folder, { recursive: true });
    fs.writeFileSync(folder, 'a file in the way');
    assert.deepEqual([await run(), await run()], [first, first]);
  });

  it('is not written by --help or by a misuse', async () => {
    const { run, folder } = newUser();
    const statuses = [
      (await run({ args: ['--help'] })).status,
      (await run({ args: ['--nonsense', 'x'] })).status,
    ];
    assert.deepEqual([statuses, fs.existsSync(folder)], [[0, 2], false]);
  });

  it("is not in the program's own compile cache, and does not turn that on", async () => {
    const { run } = newUser();
    const ask = `console.error('folder:', require('module').getCompileCacheDir(), process.env.NODE_COMPILE_CACHE)`;
    await run();
    assert.match((await run({ args: ['--', NODE, '-e', ask] })).report, /folder: undefined undefined/);

    const own = temporaryFolder();
    const { report } = await run({ more: { NODE_COMPILE_CACHE: own, NODE_DEBUG_NATIVE: 'COMPILE_CACHE' } });
    assert.match(report, /main\.js/);
    assert.doesNotMatch(report, /command\.js|start\.js|agent-node/);
  });
});
