const assert = require('node:assert/strict');
const { useOf } = require('../../../src/remedy/search/use');

function contents(given, manifest = {}) {
  const files = typeof given === 'string' ? { 'index.js': given } : given;
  return { manifest, files: { names: Object.keys(files), read: (name) => files[name] } };
}

/** The use at the `»` in index.js of an installed release. */
function useAt(warning, given, manifest) {
  const files = typeof given === 'string' ? { 'index.js': given } : given;
  const [name, text] = Object.entries(files).find(([, each]) => each.includes('»'));
  const lines = text.slice(0, text.indexOf('»')).split('\n');
  const offence = { name, line: lines.length, column: lines.at(-1).length + 1 };
  return useOf(
    { message: '', ...warning },
    offence,
    contents({ ...files, [name]: text.replace('»', '') }, manifest),
  );
}

function judges(use, cases) {
  for (const [presence, releases] of Object.entries(cases))
    for (const [what, release] of Object.entries(releases))
      it(`is ${presence} when ${what}`, () => assert.equal(use().presenceIn(contents(release)), presence));
}

describe('a use of a deprecated function', () => {
  const use = () => useAt({ code: 'DEP0060' }, `const util = require('util');\nutil.»_extend({}, {});`);
  judges(use, {
    present: {
      'it has moved to another file': {
        'index.js': `require('./lib')`,
        'lib/index.js': `require('util')._extend(a, b)`,
      },
      'it is reformatted, with a BOM and CRLF': `\uFEFFvar u = require("node:util");\r\nu\r\n  ['_extend'](x,\r\ny)`,
      'it is destructured': `const { _extend: merge } = require('util'); merge(a, b);`,
      'it is imported': `import { _extend } from 'node:util'; _extend(a, b);`,
      'Babel has compiled it': `var _util = _interopRequireDefault(require("util")); (0, _util.default._extend)(a, b);`,
      'a minifier has used its name twice': `var e=require("util");function f(e){var t=e.x}e._extend(a,b)`,
      'it is exported under another name': `exports.merge = require('util')._extend;`,
      'its file is loaded by a computed name': {
        'index.js': `require('./' + name)`,
        'a.js': `require('util')._extend(a, b)`,
      },
    },
    changed: {
      'a bundle hands the module on by number': `({ 1(m) { m.exports = require("util"); }, 2(m, n) { n(1)._extend(a, b); } })`,
      'a file that names it cannot be parsed': `util._extend(`,
    },
    gone: {
      'it is replaced': `const util = require('util'); Object.assign({}, {}); util.inspect(1);`,
      'it is only in a comment and a string': `// util._extend\nconst a = 'util._extend()';`,
      'it is only in files that are not loaded': {
        'index.js': '',
        'old.js': `require('util')._extend(a, b)`,
      },
      'it is only in tests': { 'index.js': `require(name)`, 'test/a.js': `require('util')._extend(a, b)` },
      'another object has a function of that name': `require('util'); require('lodash')._extend(a, b);`,
      'it is only a fallback': `const merge = Object.assign || require('util')._extend;`,
    },
  });

  it('is looked for in all files if only a deep import loads the one that warned', () => {
    const deep = useAt({ code: 'DEP0060' }, { 'index.js': '', 'a.js': `require('util').»_extend({}, {})` });
    assert.equal(
      deep.presenceIn(contents({ 'index.js': '', 'b.js': `require('util')._extend({}, {})` })),
      'present',
    );
  });
});

describe('a use of new Buffer', () => {
  const use = () => useAt({ code: 'DEP0005' }, `»new Buffer(text);`);
  judges(use, {
    present: {
      'it has no `new`': `Buffer(4)`,
      'it follows a call of the replacement': `if (Buffer.from(a)) new Buffer(b);`,
      'an option has the name of the replacement': `if (!mail.from) mail.from = new Buffer(a);`,
    },
    gone: {
      'only its methods are used': `Buffer.from(text); a instanceof Buffer;`,
      'a flag guards it': `const isModern = typeof Buffer.from === 'function'; isModern ? Buffer.from(a) : new Buffer(a);`,
      'it is in a polyfill': `if (!Safer.alloc) { Safer.alloc = function (size) { return Buffer(size); }; }`,
      'an early return guards it': `function f(a) { if (Buffer.from) return Buffer.from(a); return new Buffer(a); }`,
    },
  });

  it('has not moved into a package that stands in for the replacement', () => {
    assert.equal(
      use().isIn(
        contents(`if (Buffer.from) module.exports = Buffer; function Safe(a) { return Buffer(a); }`),
      ),
      false,
    );
    assert.equal(use().isIn(contents(`module.exports = (a) => Buffer(a);`)), true);
  });
});

describe('a use of a deprecated module', () => {
  const use = () => useAt({ code: 'DEP0040' }, `»require('punycode');`);
  judges(use, {
    present: { 'it is imported': `export { toASCII } from 'node:punycode';` },
    gone: { 'the package of that name is used': `require('punycode/'); require('punycode.js');` },
  });

  it('counts in another package only if loading that package loads it', () => {
    assert.equal(use().isIn(contents(`const a = require('punycode');`)), true);
    assert.equal(use().isIn(contents(`exports.a = () => require('punycode');`)), false);
  });
});

describe('a use that depends on its arguments', () => {
  const installed = `const fs = require('fs');\nfs.rmdirSync(empty);\nfs.»rmdirSync(folder, { recursive: true });`;
  judges(() => useAt({ code: 'DEP0147' }, installed), {
    present: {
      'only its names differ': `import f from 'node:fs'; const r = f.rmdirSync(dir, {\n"recursive": true })`,
    },
    changed: { 'its arguments differ': `require('fs').rmdirSync(folder, options);` },
    gone: {
      'only the harmless call is left': `const fs = require('fs'); fs.rmdirSync(empty); fs.rmSync(folder);`,
    },
  });
});

describe('a read inside a circular require', () => {
  const message = `Accessing non-existent property 'level' of module exports inside circular dependency`;
  const [index, read] = [
    `require('./log');`,
    `const main = require('./index'); if (main.»level) main.level = 1;`,
  ];
  const withLog = (log, first = '') => ({ 'index.js': first + index, 'log.js': log.replace('»', '') });
  judges(() => useAt({ message }, { 'index.js': index, 'log.js': read }), {
    present: { 'nothing has changed': withLog(read) },
    gone: {
      'only the write is left': withLog(`const main = require('./index'); main.level = 1;`),
      'the property is set sooner': withLog(read, 'exports.level = 0;'),
    },
  });
});

describe('a use that cannot be made out', () =>
  judges(() => useAt({}, `module.exports = (given) => »given();`), {
    present: { 'the file is the same': { 'lib/moved.js': `module.exports = (given) => given();` } },
    changed: { 'it is not': `module.exports = () => {};` },
  }));

describe('a "main" that names no file', () =>
  it('is gone once it names one', () => {
    const use = useOf({ code: 'DEP0128', message: '' }, undefined, contents('', { main: 'lib/a.js' }));
    assert.equal(use.presenceIn(contents('', { main: 'dist' })), 'present');
    assert.equal(use.presenceIn(contents('', { main: './index' })), 'gone');
  }));
