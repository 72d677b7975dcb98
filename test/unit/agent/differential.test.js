// The first promise: a program behaves with the agent as it does without.
const assert = require('node:assert/strict');
const path = require('node:path');
const { MAJORS, testPackages } = require('../../host/tools');
const { assertSame } = require('../../support/differential');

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
  'the last match of a regular expression': `
    const names = ['input', 'lastMatch', 'lastParen', 'leftContext', 'rightContext', '$1', '$2', '$3', '$9'];
    const old = require('util').deprecate(() => {}, 'old 1', 'OLD');
    const warnings = [() => process.emitWarning('row 1'), old, () => process.emitWarning(new Error('made')), old];
    for (const pattern of [/key=(\\w+)/, /(?<=(a) )(x)?key(?=.*(z))/, /(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)/, /$/]) {
      for (const warn of warnings) {
        pattern.test('a key=é\\u{1F600}value z');
        warn();
        console.log(JSON.stringify(names.map((name) => RegExp[name])));
      }
    }
  `,
  'a working directory that is renamed': `
    const fs = require('fs');
    const folder = fs.mkdtempSync('before');
    process.chdir(folder);
    process.emitWarning('a');
    if (process.platform !== 'win32') fs.renameSync('../' + folder, '../after' + folder);
    console.log(require('path').basename(process.cwd()).slice(0, 5));
  `,
  'children, and the errors of starting them': `
    const { spawn } = require('child_process');
    try { spawn(__filename + '/below').on('error', (error) => console.log(error.code)); } catch (error) { console.log(error.stack); }
    const child = spawn(process.execPath, ['-p', '1 + 1'], { stdio: 'inherit' });
    const keys = [Object.keys(child), Reflect.ownKeys(child._handle)];
    child.on('exit', () => console.log(keys));
    process.emitWarning('a');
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

for (const node of MAJORS) {
  describe(`with and without the agent, on Node ${node}`, () => {
    for (const [name, source] of Object.entries(PROGRAMS)) {
      for (const debugged of [false, true]) {
        it(`${name}${debugged ? ', while debugged' : ''}`, async () => {
          const { warnings, log } = await assertSame(source, [], node, { debugged });
          assert.equal(warnings.length > 0, name !== 'bad arguments');
          assert.deepEqual(log, []);
        });
      }
    }
    for (const flags of FLAGS) {
      it(flags.join(' '), async () => {
        const { sites } = await assertSame(
          `${SMALL}\nrequire('url').parse('/');require('url').parse('/');`,
          flags,
          node,
          { debugged: true },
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
