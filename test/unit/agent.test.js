const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { LIMITS } = require('../../src/protocol/limits');
const { MAJORS, testPackages } = require('../host/tools');
const { installedPackage, temporaryFolder, writeFiles } = require('../support/files');
const { capture, captured } = require('../support/programs');

const QUIET = ['--no-warnings', 'main.js'];
const quietly = (source, options) => captured({ 'main.js': source }, QUIET, options);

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

describe('floods', () => {
  const lettersOf = `(i) => String(i).replace(/./g, (d) => 'ghijklmnop'[d])`;

  for (const ending of ['', 'process.exit(1);', `throw new Error('crash');`]) {
    it(`count exactly up to ${ending || 'the end'}, with those of exit listeners`, async () => {
      const { counts } = await quietly(`
        const warn = (n) => { for (let i = 0; i < n; i++) process.emitWarning('row ' + i + ' of ' + require('crypto').randomUUID()); };
        process.on('exit', () => warn(345));
        warn(12000);
        ${ending}
      `);
      assert.deepEqual(counts, ['main.js:1 ×12345']);
    });
  }

  it('keep the disk bounded, lose no count, and do not crowd out a later site', async () => {
    let bytes;
    const { warnings, notices } = await quietly(
      `for (let i = 0; i < 50000; i++) process.emitWarning((${lettersOf})(i));\nprocess.emitWarning('later');`,
      {
        beforeReading: (folder) =>
          (bytes = fs
            .readdirSync(folder)
            .reduce((sum, f) => sum + fs.statSync(path.join(folder, f)).size, 0)),
      },
    );
    assert.ok(bytes < 200_000, `${bytes} bytes`);
    assert.deepEqual(notices, ['messagesCut']);
    assert.deepEqual(
      warnings.slice(-2).map(({ count }) => count),
      [50000 - LIMITS.messagesPerSite, 1],
    );
    assert.equal(warnings.at(-1).message, 'later');
  });

  it('from many stacks are counted at their one site', async () => {
    const { counts, notices } = await quietly(`
      const down = (n) => (n ? down(n - 1) : process.emitWarning('deep'));
      for (let n = 0; n < 300; n++) down(n);
      //# sourceMappingURL=as-in-a-bundle.map
    `);
    assert.deepEqual([counts, notices], [['main.js:1 ×300'], ['stacksCut']]);
  });

  it('cut a long message and a deep stack, and say so', async () => {
    const { warnings, notices } = await quietly(
      `const down = (n) => (n ? down(n - 1) : process.emitWarning('x'.repeat(1e7)));\ndown(500);`,
    );
    assert.deepEqual(
      [warnings[0].message.length, warnings[0].frames.length],
      [LIMITS.messageLength, LIMITS.frames],
    );
    assert.deepEqual(notices.sort(), ['framesCut', 'messageCut']);
  });

  it('stop at the limit of sites, and say so', async () => {
    const { warnings, notices } = await quietly(
      `process.emitWarning('one of many');\n`.repeat(LIMITS.sites + 5),
    );
    assert.deepEqual([warnings.length, notices], [LIMITS.sites, ['sitesCut']]);
  });
});

for (const node of MAJORS) {
  describe(`later calls on Node ${node}`, () => {
    it('are found however the caller got the function', async () => {
      const { counts } = await captured(
        {
          'old.cjs': `const { deprecate } = require('util');\nexports.a = deprecate(() => {}, 'a', 'SAME');\nexports.b = deprecate(() => {}, 'b', 'SAME');\nexports.c = deprecate(class {}, 'c');`,
          'main.mjs': `
            import { parse } from 'node:url';
            import { a, b, c } from './old.cjs';
            parse('/a');
            [1, 2].forEach(() => parse('/b'));
            new Buffer(1);
            Buffer(1);
            a();
            b();
            new c();
            new c();
          `,
        },
        ['--pending-deprecation', 'main.mjs'],
        { node },
      );
      assert.deepEqual(
        counts,
        [3, 4, 5, 6, 7, 8, 9, 10].map((line) => `main.mjs:${line} ×${line === 4 ? 2 : 1}`),
      );
    });

    it('stay quiet where Node is quiet', async () => {
      const { sites } = await captured(
        {
          'main.js': `new Buffer(1);\nrequire('url').parse('/');\nrequire('util').deprecate(() => {}, 'old')();\nrequire('quiet');\nmodule.parent;`,
          ...installedPackage('quiet', `new Buffer(1);\nrequire('url').parse('/');`),
        },
        undefined,
        { node },
      );
      assert.deepEqual(
        sites,
        node >= 24 ? ['main.js:1', 'main.js:2', 'main.js:3'] : ['main.js:1', 'main.js:3'],
      );
    });

    it('of a hot function become "at least", and leave budget for another function', async () => {
      const source = `const old = require('util').deprecate(() => {}, 'old');\nfor (let i = 0; i < 1e6; i++) old();\nnew Buffer(1);\nnew Buffer(1);`;
      const { counts } = await quietly(source, { node });
      assert.match(counts.join(), /^main\.js:2 ≥\d+,main\.js:3 ×1,main\.js:4 ×1$/);
    });
  });
}
