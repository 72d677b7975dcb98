const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { testPackages } = require('../../host/tools');
const { temporaryFolder, writeFiles } = require('../../support/files');
const { capture, captured, quietly } = require('../../support/programs');

describe('the agent', () => {
  it('sees direct events among queued ones, with or without listeners', async () => {
    const { counts } = await quietly(`
      process.emitWarning('queued');
      process.emit('warning', new Error('direct'));
      process.once('warning', () => process.emit('warning', new Error('from a listener')));
      setImmediate(() => { process.removeAllListeners(); process.emitWarning('after removal'); });
      setImmediate(() => process.emit('warning', 'only a string'));
    `);
    assert.deepEqual(counts, [
      'main.js:1 ×1',
      'main.js:2 ×1',
      'main.js:3 ×1',
      'main.js:4 ×1',
      'main.js:5 ×1',
    ]);
  });

  it("has the stack of a warning inside the program's stack formatter", async () => {
    const { counts } = await quietly(`
      Error.prepareStackTrace = (error) => error.message === 'a' ? process.emitWarning('old map') :
        process.emitWarning('old map');
      new Error('a').stack;
      new Error('b').stack;
      Error.prepareStackTrace = undefined;
    `);
    assert.deepEqual(counts, ['main.js:1 ×1', 'main.js:2 ×1']);
  });

  it('sees a direct event right after all listeners were removed', async () => {
    const { counts } = await quietly(
      `process.removeAllListeners();\nprocess.emit('warning', new Error('direct'));`,
    );
    assert.deepEqual(counts, ['main.js:2 ×1']);
  });

  it('tells direct events from queued ones in a flood, also behind a wrapper that counts listeners', async () => {
    const { counts } = await quietly(`
      const flood = () => { for (let i = 0; i < 300; i++) {
        process.emitWarning('queued');
        process.nextTick(() => process.emit('warning', 'direct'));
      } };
      flood();
      const { emit } = process;
      setImmediate(() => { process.emit = function (name, value) { this.listenerCount(name); return emit.call(this, name, value); }; flood(); });
    `);
    assert.deepEqual(counts, ['main.js:2 ×600', 'main.js:3 ×600']);
  });

  it('sees a warning that Node queued before the preload, and still counts the others once', async () => {
    const flags = ['--permission', '--allow-fs-read=*', '--allow-fs-write=*', '--allow-worker'];
    const { counts } = await captured({ 'main.js': `process.emitWarning('mine');` }, [...flags, 'main.js']);
    assert.deepEqual(counts, ['main.js:1 ×1', 'none ×1']);
  });

  it("passes over the program's wrappers of emitWarning and emit", async () => {
    const { counts } = await quietly(`
      const { emit, emitWarning } = process;
      process.emit = function (...args) { return emit.apply(this, args); };
      process.emitWarning = (...args) => emitWarning(...args);
      process.emitWarning('a');
      process.emit('warning', 'b');
    `);
    assert.deepEqual(counts, ['main.js:4 ×1', 'main.js:5 ×1']);
  });

  it('says that deprecations were off, also when the program turned them off', async () => {
    const { notices, warnings } = await quietly(
      `process.noDeprecation = true;\nrequire('util').isArray([]);`,
    );
    assert.deepEqual([notices, warnings], [['deprecationsOff'], []]);
  });

  it('records warnings with odd fields, and logs the cause', async () => {
    const { warnings, log, status } = await quietly(`
      const odd = (key, descriptor) => process.emitWarning(Object.defineProperty(new Error(key), key, descriptor));
      odd('stack', { value: 5 });
      odd('code', { value: {} });
      odd('name', { value: Symbol() });
      odd('detail', { get() { throw new Error('no'); } });
    `);
    assert.equal(status, 0);
    assert.deepEqual(
      warnings.map(({ message, site }) => `${message} ${site.line}`),
      ['stack 1', 'code 1', 'name 1', 'detail 1'],
    );
    assert.deepEqual(
      log.map((line) => line.replace(/^In process \d+: /, '')),
      [
        'the "stack" of a warning is of type number, not a string',
        'the "code" of a warning is of type object, not a string',
        'the "name" of a warning is of type symbol, not a string',
        'reading the "stack" of a warning threw an error',
        'reading the "detail" of a warning threw an error',
      ],
    );
  });

  it('reads depd with a listener, with a trace and in colour', async () => {
    const cwd = temporaryFolder();
    fs.symlinkSync(testPackages(), path.join(cwd, 'node_modules'), 'junction');
    for (const setUp of [
      `process.on('deprecation', () => {});`,
      'process.traceDeprecation = true;',
      'process.stderr.isTTY = true;',
    ]) {
      writeFiles(cwd, { 'main.js': `${setUp}\nrequire('express')().del('/', () => {});` });
      const { sites, warnings } = await capture(cwd);
      assert.match(sites.join(), /^main\.js:2 your use of express 4\.21\.2/, setUp);
      assert.equal(warnings[0].message, 'express deprecated app.del: Use app.delete instead');
    }
  });
});
