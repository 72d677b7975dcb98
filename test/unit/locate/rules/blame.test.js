const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { explain } = require('../../../../src/guidance/advice');
const { actionOf } = require('../../../../src/report/words/sentences');
const { whoseText } = require('../../../../src/report/words/labels');
const { installedPackage, temporaryFolder } = require('../../../support/files');
const { capture, captured } = require('../../../support/programs');
const {
  EXTEND,
  TLS_REQUEST,
  assertBlame,
  assertSites,
  tool,
  withFramework,
  withTestPackages,
} = require('../../../support/sites');

describe('whose problem it is', () => {
  const calling = (packages) =>
    captured({ 'main.js': `const a = require('a');\na();`, ...Object.assign({}, ...packages) });
  const a = (code) => installedPackage('a', `module.exports = ${code};`);

  for (const debugged of [false, true]) {
    const deprecating = (files) =>
      captured({ 'main.js': `const a = require('a');\na();`, ...files }, undefined, { debugged });
    const DEPRECATED = `module.exports = require('util').deprecate(function old() {}, 'old() is going away');`;

    it(`is the user's, for a function that a package wrapped in util.deprecate (debugged: ${debugged})`, () =>
      assertSites(deprecating(installedPackage('a', DEPRECATED)), 'main.js:2 your use of a 1.0.0'));

    it(`is a package's, where it calls such a function of its dependency (debugged: ${debugged})`, () =>
      assertSites(
        deprecating({
          ...installedPackage('a', `module.exports = () => require('b')();`, { dependencies: { b: '1' } }),
          ...installedPackage('b', DEPRECATED),
        }),
        'main.js:2 inside a 1.0.0, raised by b 1.0.0',
      ));

    it(`is no package's, where the user wrapped the function (debugged: ${debugged})`, () =>
      assertSites(
        deprecating({
          ...installedPackage('a', DEPRECATED),
          'main.js': `require('a');\nrequire('./own')();`,
          'own.js': DEPRECATED,
        }),
        'main.js:2',
      ));
  }

  it("is not a package's that only wraps emitWarning, for a deprecation of Node's", () =>
    assertSites(
      captured({
        'main.js': `require('hook');\nrequire('a')();`,
        ...installedPackage(
          'hook',
          `const emit = process.emitWarning;\nprocess.emitWarning = (...args) => emit(...args);`,
        ),
        ...a(`() => require('util')._extend({}, {})`),
      }),
      'main.js:2 inside a 1.0.0',
    ));

  it("is the user's, where a package trims itself from the stack", () =>
    assertSites(
      calling([a(`function old() { process.emitWarning('going away', old); }`)]),
      'main.js:2 your use of a 1.0.0',
    ));

  it("is the user's, where a package warns through a helper", () =>
    assertSites(
      calling([
        a(`() => require('helper')('this is going away')`),
        installedPackage('helper', 'module.exports = (text) => process.emitWarning(text);'),
      ]),
      'main.js:2 your use of a 1.0.0, raised by helper 1.0.0',
    ));

  const overLower = (args) =>
    calling([
      a(`() => require('lower')()`),
      installedPackage('lower', `module.exports = () => process.emitWarning(${args});`),
    ]);

  it("is a package's, where it uses another's deprecated feature", () =>
    assertSites(
      overLower(`'this is going away', 'DeprecationWarning'`),
      'main.js:2 inside a 1.0.0, raised by lower 1.0.0',
    ));

  it("is left open where a package's dependency warns of something else", () =>
    assertSites(overLower(`'this Node is too old'`), 'main.js:2 raised by lower 1.0.0, via a 1.0.0'));

  it("is nobody's, for a package's notice about the version of Node", async () => {
    const notice = `'The SDK will no longer support Node.js ' + process.version, 'DeprecationWarning'`;
    const warning = await assertBlame(
      'nodeVersion',
      overLower(notice),
      'main.js:2 raised by lower 1.0.0, via a 1.0.0',
    );
    assert.match(explain(warning), /does not support Node \d+\.\d+\.\d+, or soon will not/);
    assert.equal(actionOf(warning), 'Run the program on a Node version that it supports.');
    await assertBlame(
      'nodeVersion',
      calling([a(`() => process.emitWarning(${notice})`)]),
      'main.js:2 raised by a 1.0.0',
    );
  });

  it("is nobody's, for a package's notice about the system", () =>
    assertBlame(
      'environment',
      overLower(`'Support for 32-bit systems is deprecated'`),
      'main.js:2 raised by lower 1.0.0, via a 1.0.0',
    ));

  it("is a package's own, where it warns by itself and the user does not import it", () => {
    const files = {
      'main.js': `require('a');`,
      ...installedPackage('a', `require('b');`, { dependencies: { b: '1' } }),
      ...installedPackage('b', `setImmediate(() => process.emitWarning('b is going away'));`),
    };
    return assertBlame('indirectPackage', captured(files), 'main.js:1 inside b 1.0.0, via a 1.0.0');
  });

  it("is the caller's of fs-extra, which passes the call on within a promise", () => {
    const source = `const fs = require('fs-extra');\nfs.mkdirSync('old');\nconst options = {};
      options.recursive = true;\nfs.rmdir('old', options);`;
    return assertSites(capture(withTestPackages({ 'main.js': source })), 'main.js:5');
  });

  it("is the user's, behind Vitest's spy", async () => {
    const cwd = withTestPackages({
      'a.test.mjs': `import { test, vi } from 'vitest';
        test('t', () => {
          vi.spyOn(globalThis, 'setTimeout');
          clearTimeout(setTimeout(() => {}, NaN));
        });`,
    });
    await assertSites(capture(cwd, [tool('vitest/vitest.mjs'), 'run', '--no-cache']), 'a.test.mjs:4');
  });

  it("is a package's, behind an instrumentation of several frames and packages", () => {
    const tracer = `const storage = new (require('async_hooks').AsyncLocalStorage)();
      exports.within = (fn, ...args) => storage.run({}, fn, ...args);`;
    const instrumentation = `const { within } = require('tracer');
      const wrap = (original) => (...args) => within(original, args[0], args[1]);
      Object.assign(globalThis, { setTimeout: wrap(setTimeout) });`;
    return assertSites(
      calling([
        a(`(require('instrumentation'), () => clearTimeout(setTimeout(() => {}, NaN)))`),
        installedPackage('instrumentation', instrumentation),
        installedPackage('tracer', tracer),
      ]),
      'main.js:2 inside a 1.0.0',
    );
  });

  for (const [event, expected] of [
    ['type', 'your use of socket 1.0.0'],
    [`'message'`, 'inside socket 1.0.0'],
  ]) {
    it(`is ${expected}, where that adds the user's listeners for ${event}`, () => {
      const socket = `const events = new (require('events'))();
        exports.listen = (type, listener) => events.on(${event}, () => listener());`;
      const source = `for (let i = 0; i < 11; i++) require('socket').listen('message', () => {});`;
      const files = { 'main.js': source, ...installedPackage('socket', socket) };
      return assertSites(captured(files), `main.js:1 ${expected}`);
    });
  }

  it("is the user's, where execa hands their option to Node", () => {
    const source = `const options = { shell: true };\nrequire('execa').sync('echo', ['a'], { ...options });`;
    return assertSites(capture(withTestPackages({ 'main.js': source })), 'main.js:2 your use of execa 5.1.1');
  });

  for (const [who, inA, inRunner, expected] of [
    ['its caller', '{ shell: true }', 'options', 'inside a 1.0.0'],
    ['its caller, by name', '{ shell: true }', '{ shell: options.shell }', 'inside a 1.0.0'],
    ['itself', '{ shell: true }', '{ ...options, shell: true }', 'inside runner 1.0.0, via a 1.0.0'],
    ['no call', '{ shell: false }', `JSON.parse('{"shell":true}')`, 'inside runner 1.0.0, via a 1.0.0'],
  ]) {
    it(`is ${expected}, where a runner gets Node's option from ${who}`, () => {
      const runner = `module.exports = (options) => require('child_process').spawnSync('echo', ['a'], ${inRunner});`;
      const packages = [a(`() => require('runner')(${inA})`), installedPackage('runner', runner)];
      return assertSites(calling(packages), `main.js:2 ${expected}`);
    });
  }

  it("is a package's, where it sets the environment variable that Node warns of", () =>
    assertSites(
      calling([
        a(`() => { process.env['NODE_TLS_REJECT_UNAUTHORIZED'] = '0'; require('client')(); }`),
        installedPackage('client', `module.exports = () => ${TLS_REQUEST};`),
      ]),
      'main.js:2 inside a 1.0.0',
    ));

  it("is the caller's of graceful-fs, which only passes the call on", async () => {
    // Node warns of the 11th listener on a signal, and each read adds one.
    const read = `require('graceful-fs').createReadStream(__filename, { signal });`;
    const flood = `const { signal } = new AbortController(); require('events').setMaxListeners(10, signal); for (let i = 0; i < 11; i++) ${read}`;
    const cwd = temporaryFolder({ 'main.js': `{ ${flood} }\nrequire('a')();`, ...a(`() => { ${flood} }`) });
    fs.cpSync(tool('graceful-fs'), path.join(cwd, 'node_modules/graceful-fs'), { recursive: true });
    await assertSites(capture(cwd), 'main.js:1', 'main.js:2 inside a 1.0.0');
  });

  it('is that of the instrumentation that adds listeners, not of the context manager that wraps them', async () => {
    const cwd = withFramework('OpenTelemetry', {
      'main.js': `
        const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
        const { RouterInstrumentation } = require('@opentelemetry/instrumentation-router');
        new (require('@opentelemetry/sdk-trace-node').NodeTracerProvider)().register();
        require('@opentelemetry/instrumentation').registerInstrumentations({ instrumentations: [new HttpInstrumentation(), new RouterInstrumentation()] });
        const http = require('http');
        const app = require('express')();
        for (let i = 0; i < 12; i++) app.use((request, response, next) => next());
        const server = app.listen(0, '127.0.0.1', () => http.get({ host: '127.0.0.1', port: server.address().port }, () => process.exit()));
      `,
    });
    await assertSites(capture(cwd), 'main.js:7 inside @opentelemetry/instrumentation-router 0.61.0');
  });

  const DIRECT = {
    'package.json': { dependencies: { a: '1', lower: '1' } },
    ...installedPackage(
      'lower',
      `exports.start = exports.oldStart = () => process.emitWarning('oldStart() is going away');`,
    ),
  };

  it("is a package's, where it uses what a dependency of the user's warns of", () =>
    assertSites(
      calling([DIRECT, a(`() => require('lower').oldStart()`)]),
      'main.js:2 inside a 1.0.0, raised by lower 1.0.0',
    ));

  it("is the user's, where only an emitter lies below their dependency", () => {
    const emitting = a(`() => new (require('events'))().on('go', require('lower').start).emit('go')`);
    return assertSites(calling([DIRECT, emitting]), 'main.js:2 your use of lower 1.0.0');
  });

  it('is left open where the code does not show it, with no advice to update', async () => {
    const warning = await assertSites(
      calling([DIRECT, a(`() => require('lower').start()`)]),
      'main.js:2 raised by lower 1.0.0',
    );
    assert.doesNotMatch(whoseText(warning), /update/);
  });

  it("is the user's, where a package only hands their option to the one that warns of it", () =>
    assertSites(
      captured({
        'main.js': `const options = { useOldParser: true };\nrequire('a')(options);`,
        ...installedPackage('a', `module.exports = (options) => require('b').connect(options);`, {
          dependencies: { b: '1' },
        }),
        ...installedPackage(
          'b',
          `exports.connect = () => process.emitWarning('useOldParser is a deprecated option');`,
        ),
      }),
      'main.js:2 your use of b 1.0.0, via a 1.0.0',
    ));

  it('is reached by a path of dependencies, not by the order of the stack', () =>
    assertSites(
      captured({
        'package.json': { dependencies: { a: '1', plugin: '1' } },
        'main.js': `require('plugin')(require('a'));`,
        ...installedPackage('a', `module.exports = require('b');`, { dependencies: { b: '1' } }),
        ...installedPackage('b', `exports.copy = () => ${EXTEND};`),
        ...installedPackage('plugin', `module.exports = (file) => file.copy();`),
      }),
      'main.js:1 inside b 1.0.0, via a 1.0.0',
    ));

  it("is never a module loader's", async () => {
    const cwd = temporaryFolder({
      'package.json': {},
      'a.test.js': `require('punycode');\nrequire('old');\ntest('t', () => {});`,
      ...installedPackage('old', `require('./more');`),
      'node_modules/old/more.js': `process.emitWarning('old is old');`,
    });
    const { sites } = await capture(
      cwd,
      ['--pending-deprecation', tool('jest/bin/jest.js'), '--no-watchman', '-i', '--transform={}'],
      { node: 20 },
    );
    assert.deepEqual(
      sites.filter((site) => site.startsWith('a.test')),
      ['a.test.js:1', 'a.test.js:2 your use of old 1.0.0'],
    );
  });

  it('names a package whose package.json is invalid, and logs the cause', async () => {
    const run = captured({
      'main.js': `const a = require('a');\nrequire('fs').writeFileSync('node_modules/a/package.json', '{');\na();`,
      ...a(`() => ${EXTEND}`),
    });
    await assertSites(run, 'main.js:3 inside a');
    assert.match((await run).log.join(), /package\.json is not valid JSON/);
  });
});
