const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { stateFolder } = require('../../../src/records/agentFile');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { DAMAGE, change } = require('../../support/codeCaches');
const { CLI, SHOP, commandEnv } = require('../../support/command');
const { execute } = require('../../support/execute');
const { copyFolder, temporaryFolder } = require('../../support/files');

/** With this flag, V8 says on stdout how many bytes it has taken from a cache. */
const TELLS = '--profile-deserialization';

const IN_WORKERS = `const { Worker } = require('worker_threads');
  for (let count = 0; count < 4; count++) new Worker('./main.js');`;

/** A user who has run the command once, so that the cache's folder is there. */
async function newUser(major = 22) {
  const [home, cwd] = [temporaryFolder(), temporaryFolder({ ...SHOP, 'workers.js': IN_WORKERS })];
  const env = commandEnv({ HOME: home, XDG_STATE_HOME: home, LOCALAPPDATA: home });
  const folder = path.join(stateFolder(process.platform, env, home), 'cache');
  const file = path.join(folder, `agent-node${major}`);

  async function run({ flags = [], main = 'main.js', cli = CLI, more } = {}) {
    const bytecodeSize = fs.statSync(file, { throwIfNoEntry: false })?.isFile()
      ? sizeOfBytecode(fs.readFileSync(file))
      : undefined;
    const args = ['--', nodeBinary(major), TELLS, '--no-warnings', ...flags, main];
    const { stdout, stderr, status } = await execute(nodeBinary(20), [cli, ...args], cwd, {
      ...env,
      ...more,
    });
    return {
      isUsed: stdout.includes(`[Deserializing from ${bytecodeSize} bytes took`),
      report: stderr,
      status,
    };
  }
  const first = await run();
  assert.match(first.report, /2:1 .*POOL1/);
  return { run, folder, file, plain: first, cached: { ...first, isUsed: true } };
}

/** The file has a header line, the name of the agent, and the bytecode twice. */
function sizeOfBytecode(content) {
  const NAME_END = 'without-it.cjs';
  return (content.length - content.indexOf(NAME_END) - NAME_END.length) / 2;
}

describe("the agent's code cache under the command", () => {
  for (const major of MAJORS) {
    it(`is written by the second run and used by the third, with the same report, on Node ${major}`, async () => {
      const { run, file, plain, cached } = await newUser(major);
      assert.deepEqual([plain.isUsed, fs.existsSync(file)], [false, false]);
      assert.deepEqual([await run(), await run()], [plain, cached]);
    });
  }

  for (const [name, damage] of Object.entries(DAMAGE)) {
    it(`is written anew when it ${name}`, async () => {
      const { run, file, plain, cached } = await newUser();
      await run();
      change(file, damage);
      assert.deepEqual([await run(), await run()], [plain, cached]);
    });
  }

  it('is not used for another build of the same length', async () => {
    const { run, plain, cached } = await newUser();
    await run();
    const dist = path.join(temporaryFolder({ 'package.json': {} }), 'dist');
    copyFolder(path.dirname(CLI), dist);
    change(path.join(dist, 'agent.js'), (bytes) => String(bytes).replace(/build \w+/, 'build 00000000'));
    const other = { cli: path.join(dist, 'cli.js') };
    assert.deepEqual([await run(other), await run(other)], [plain, cached]);
  });

  it('is left to the processes with its flags, until it is an hour old', async () => {
    const { run, file, plain, cached } = await newUser();
    const otherFlags = { flags: ['--no-opt'] };
    await run();
    assert.deepEqual([await run(otherFlags), await run(otherFlags), await run()], [plain, plain, cached]);

    const longAgo = new Date(Date.now() - 2 * 3_600_000);
    fs.utimesSync(file, longAgo, longAgo);
    assert.deepEqual([await run(otherFlags), await run(otherFlags)], [plain, cached]);
  });

  it('serves workers too', async () => {
    const { run, file, folder } = await newUser();
    const inWorkers = { main: 'workers.js' };
    const [writing, reading] = [await run(inWorkers), await run(inWorkers)];
    assert.match(writing.report, /2:1 .*POOL1/);
    assert.deepEqual(reading, { ...writing, isUsed: true });
    assert.deepEqual(
      fs.readdirSync(folder).filter((name) => name.startsWith('agent')),
      [path.basename(file)],
    );
  });

  it('is neither written nor used under coverage', async () => {
    const { run, file, plain } = await newUser();
    const underCoverage = { more: { NODE_V8_COVERAGE: temporaryFolder() } };
    assert.deepEqual([await run(underCoverage), fs.existsSync(file)], [plain, false]);
    await run();
    assert.deepEqual(await run(underCoverage), plain);
  });

  it("is not used if others may write to it, and not written into another user's folder", async function () {
    if (process.platform === 'win32') this.skip();
    const { run, file, folder, plain } = await newUser();
    await run();
    fs.chmodSync(file, 0o666);
    assert.deepEqual(await run(), plain);
    if (process.getuid() !== 0) return;
    fs.rmSync(file);
    fs.chownSync(folder, 65534, 65534);
    assert.deepEqual([await run(), fs.existsSync(file)], [plain, false]);
  });

  it('is done without where it cannot be written, and leaves no draft', async () => {
    const { run, file, folder, plain } = await newUser();
    fs.mkdirSync(path.join(file, 'in the way'), { recursive: true });
    assert.deepEqual(await run(), plain);
    assert.deepEqual(
      fs.readdirSync(folder).filter((name) => name.endsWith('.tmp')),
      [],
    );
  });
});
