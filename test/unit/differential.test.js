// The first promise: a program behaves with the agent as it does without.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { requireOption } = require('../../src/capture/nodeOptions');
const { MAJORS, OTHER_RUNTIMES, nodeBinary, testPackages } = require('../host/tools');
const { temporaryFolder } = require('../support/files');
const { AGENT, DEBUGGED, capture, execute } = require('../support/programs');

const PROGRAMS = {
  'every form, with its stack': `
    process.on('warning', (w) => console.log(w.name, w.code, w.detail, w.stack, Object.keys(w), new Error('in a listener').stack));
    process.emitWarning('a');
    process.emitWarning('b', 'T', 'C');
    process.emitWarning('c', { type: 'T', code: 'C', detail: 'D' });
    (function trimmed() { process.emitWarning('d', trimmed); })();
    process.emitWarning('e', function absent() {});
    const { emitWarning } = process;
    console.log(emitWarning(new RangeError('f')), emitWarning.name, emitWarning.length);
    console.log(process.emit('warning', new Error('g')));
    require('util').deprecate(() => {}, 'h', 'H')();
  `,
  'bad arguments': `
    for (const args of [[], [1], [{}], ['a', 1], ['a', 'T', 1], ['a', { type: 1 }], ['a', []]]) {
      const deep = (n) => (n ? deep(n - 1) : process.emitWarning(...args));
      try { deep(args.length * 6); } catch (error) { console.log(error.code, error.stack, Error.stackTraceLimit); }
    }
  `,
  'listeners and globals': `
    const look = () => console.log(process.eventNames(), ['warning', 'exit', 'deprecation'].map((e) => [process.listenerCount(e), process.listeners(e), process.rawListeners(e)]));
    look();
    process.once('warning', function mine() { look(); });
    process.emitWarning('a');
    setImmediate(() => {
      process.removeAllListeners('warning');
      process.emitWarning('b');
      look();
      console.log(Object.keys(globalThis), Object.keys(process), Object.keys(require.cache), Error.stackTraceLimit, String(Error.prepareStackTrace));
      console.log(Object.keys(process.stderr), process.getActiveResourcesInfo());
    });
  `,
  'stacks in other events, and an exit code': `
    process.on('exit', (code) => console.log(code, new Error('at exit').stack));
    process.on('uncaughtException', (error) => { console.log(error.stack, new Error('caught').stack); process.exitCode = 7; });
    process.emitWarning('a');
    setImmediate(() => { throw new Error('crash'); });
  `,
  'its own stack format and wrappers': `
    let formats = 0;
    Error.prepareStackTrace = (error, sites) => (formats++, 'mine ' + sites.length);
    Error.stackTraceLimit = 3;
    const { emitWarning, emit } = process;
    process.emitWarning = function (...args) { console.log('wrapped', args[0]); return emitWarning.apply(this, args); };
    process.emit = function (name, value) { return value?.message === 'hidden' ? false : emit.apply(this, arguments); };
    process.on('warning', (w) => console.log(w.stack, formats));
    process.emitWarning('shown');
    process.emitWarning('hidden');
  `,
  'later calls of deprecated functions, and debugger statements': `
    const util = require('util');
    const { parse } = require('url');
    const old = util.deprecate(function (a) { return [this?.x, a, new Error('inside').stack]; }, 'old', 'OLD');
    process.on('warning', (w) => console.log(w.code));
    for (let i = 0; i < 400; i++) {
      const results = [parse('/a?' + i).query, util._extend({}, { i }), new Buffer('b' + i).length, old.call({ x: 1 }, i)];
      if (i % 100 === 0) console.log(results);
      debugger;
    }
    console.log(parse === require('url').parse, String(util._extend));
  `,
  'a flood, after which it still exits by itself': `for (let i = 0; i < 300; i++) process.emitWarning('again');`,
  'mocked fs, timers and JSON': `
    const fs = require('fs');
    const calls = [];
    const mock = (owner, names) => names.forEach((name) => (owner[name] = () => { calls.push(name); throw new Error(name); }));
    const undo = { ...fs };
    mock(fs, ['openSync', 'closeSync', 'readSync', 'existsSync', 'statSync', 'readFileSync', 'appendFileSync', 'writeFileSync']);
    mock(globalThis, ['setTimeout', 'setInterval', 'queueMicrotask']);
    mock(JSON, ['stringify', 'parse']);
    mock(Date, ['now']);
    for (let i = 0; i < 50; i++) process.emitWarning('mocked');
    Object.assign(fs, { openSync: undo.openSync, closeSync: undo.closeSync });
    console.log(calls);
  `,
  'block coverage, as a test runner collects it': `
    const session = new (require('inspector').Session)();
    session.connect();
    session.post('Profiler.enable');
    session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
    require('vm').runInThisContext('(function (a) { if (a) { return 1; } else { return 2; } })', { filename: 'covered' })(true);
    setImmediate(process.emitWarning, 'with no frame, so that the agent lists the scripts');
    setImmediate(() => session.post('Profiler.takePreciseCoverage', (_, { result }) => console.log(JSON.stringify(result.find(({ url }) => url === 'covered').functions))));
  `,
  FileHandles: `
    const { open } = require('fs/promises');
    (async function main() {
      await (await open(__filename)).close();
      for (const name of ['missing', 1]) await open(name).catch((error) => console.log(error.code, error.stack.split('\\n').slice(0, 2)));
      console.log(open.name, open.length);
      process.emitWarning('done');
    })();
  `,
  depd: `
    const app = require(${JSON.stringify(path.join(testPackages(), 'express'))})();
    app.del('/', () => {});
    console.log(Object.hasOwn(process.stderr, 'write'));
    process.on('deprecation', (error) => console.log(error.stack));
    app.param(() => {});
  `,
};

const FLAGS = [
  ['--trace-warnings'],
  ['--no-warnings'],
  ['--no-deprecation'],
  ['--throw-deprecation'],
  ['--pending-deprecation', '--trace-deprecation'],
  ['--frozen-intrinsics'],
  ['--disallow-code-generation-from-strings'],
];

const SMALL = `process.emitWarning('a');\nprocess.emitWarning('b', 'DeprecationWarning');\nconsole.log('ran');`;

function observed({ stdout, stderr, status, signal }) {
  const steady = (text) =>
    text.replace(/\(node:\d+\)/g, '(node)').replace(/\w{3}, \d\d \w{3} .{13} GMT/g, 'date');
  return { stdout: steady(stdout), stderr: steady(stderr), status, signal };
}

async function assertSame(source, flags, node, options = {}) {
  const cwd = temporaryFolder({ 'main.js': source });
  const args = [...flags, 'main.js'];
  const [without, withAgent] = await Promise.all([
    execute(nodeBinary(node), args, cwd, { ...DEBUGGED, ...options.env }),
    capture(cwd, args, { node, ...options }),
  ]);
  assert.deepEqual(observed(withAgent), observed(without));
  return withAgent;
}

for (const node of MAJORS) {
  describe(`with and without the agent, on Node ${node}`, () => {
    for (const [name, source] of Object.entries(PROGRAMS)) {
      it(name, async () => {
        const { warnings, log } = await assertSame(source, [], node);
        assert.equal(warnings.length > 0, name !== 'bad arguments');
        assert.deepEqual(log, []);
      });
    }
    for (const flags of FLAGS) {
      it(flags.join(' '), async () => {
        const { sites } = await assertSame(
          `${SMALL}\nrequire('url').parse('/');require('url').parse('/');`,
          flags,
          node,
        );
        assert.ok(sites.includes('main.js:1'));
      });
    }
    if (node >= 22) {
      it('--permission', async () => {
        assert.equal(
          (await assertSame(SMALL, ['--permission', '--allow-fs-read=./*'], node)).stdout,
          'ran\n',
        );
        const allowed = await assertSame(
          SMALL,
          ['--permission', '--allow-fs-read=*', '--allow-fs-write=*'],
          node,
        );
        assert.deepEqual(allowed.sites, ['main.js:1', 'main.js:2']);
      });
    }
  });
}

describe('a program runs as usual', () => {
  const folder = `process.env.NODE_WARNINGS_LAUNCH`;

  it('when the record folder is gone from the start', async () => {
    const { warnings } = await assertSame(SMALL, [], 24, {
      env: { NODE_WARNINGS_LAUNCH: path.join(temporaryFolder(), 'gone') },
    });
    assert.deepEqual(warnings, []);
  });

  it('when the record folder goes while it runs', async () => {
    const source = `${SMALL}\nif (${folder}) require('fs').rmSync(${folder}, { recursive: true });\n${SMALL}`;
    assert.equal((await assertSame(source, [], 24)).stdout, 'ran\nran\n');
  });

  it('when the record folder is read-only', async function () {
    if (process.platform === 'win32') this.skip();
    // Root may write anywhere.
    const source = `if (${folder}) require('fs').chmodSync(${folder}, 0o500);\nif (!process.getuid()) process.seteuid(65534);\n${SMALL}`;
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
      const withAgent = await run({ NODE_OPTIONS: requireOption(AGENT), NODE_WARNINGS_LAUNCH: records });
      assert.deepEqual(withAgent, await run({}));
      assert.equal(withAgent.stdout, 'ran\n');
      assert.deepEqual(fs.readdirSync(records), []);
    });
  }
});
