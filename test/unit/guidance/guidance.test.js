const assert = require('node:assert/strict');
const { allDeprecations, deprecationOf, historyOf, stageOf } = require('../../../src/guidance/catalogue');
const { fixableCodes, fixerFor } = require('../../../src/guidance/fixes');
const { docsLink, parseLinkPatterns } = require('../../../src/guidance/links');
const { recipeUrl } = require('../../../src/guidance/recipes');
const { captured } = require('../../support/programs');

const applied = (text, { start, end, text: replacement }) =>
  text.slice(0, start) + replacement + text.slice(end);

describe('the catalogue', () => {
  it('has every code in use, each with a stage', () => {
    assert.equal(allDeprecations().length, 208);
    for (const entry of allDeprecations()) assert.ok(stageOf(entry), entry.code);
  });

  it('tells the history of a code', () =>
    assert.equal(
      historyOf(deprecationOf('DEP0147')),
      'deprecated in Node 14.14.0, warns since 15.0.0, removed in 25.0.0',
    ));

  it('knows the recipes', () => {
    assert.match(recipeUrl('DEP0169'), /userland-migrations\/tree\/main\/recipes\/node-url-to-whatwg-url$/);
    assert.deepEqual([recipeUrl('DEP0005'), recipeUrl(undefined)], [undefined, undefined]);
  });
});

describe('docs links', () => {
  const NODE = 'https://nodejs.org/api/';
  const author = { name: 'x', homepage: 'https://example.com/home', issues: 'https://example.com/issues' };
  const { patterns } = parseLinkPatterns({ 'FST.*': 'https://example.com/{code}' });
  const cases = [
    [{ code: 'DEP9999', message: 'see https://example.com/' }, `${NODE}deprecations.html#DEP9999`],
    [{ type: 'MaxListenersExceededWarning' }, `${NODE}events.html#emittersetmaxlistenersn`],
    [{ message: 'Closing file descriptor 3 on garbage collection' }, `${NODE}fs.html#class-filehandle`],
    [{ code: 'FST.a/b', author }, 'https://example.com/FST.a%2Fb'],
    [{ code: 'FSTxa' }, undefined],
    [{ message: 'old (see https://example.com/a#b).', author }, 'https://example.com/a#b'],
    [{ type: 'ExperimentalWarning', author }, author.homepage],
    [{ author: { ...author, homepage: 'javascript:alert(1)' } }, author.issues],
    [{ message: 'command:workbench.action.quit file:///etc/passwd' }, undefined],
  ];
  for (const [subject, url] of cases) {
    it(`${JSON.stringify(subject)} leads to ${url}`, () =>
      assert.equal(docsLink({ type: 'Warning', message: '', ...subject }, patterns)?.url, url));
  }
});

describe('a quick fix', () => {
  const TREE = `fs.mkdirSync('a/b', { recursive: true });`;
  // The code, a Node on which it warns, the title's replacement, and a program that prints what the call gives.
  const FIXES = [
    ['DEP0060', 24, 'Object.assign()', `console.log(require('node:util')._extend({ a: 1 }, { b: 2 }));`],
    [
      'DEP0060',
      24,
      'Object.assign()',
      `const { _extend: merge } = require('util');\nconsole.log(merge({}, null));`,
    ],
    ['DEP0060', 24, 'Object.assign()', `import util from 'util';\nconsole.log(util\n  ._extend({}, [1]));`],
    ['DEP0044', 24, 'Array.isArray()', `import { isArray } from 'node:util';\nconsole.log(isArray([]));`],
    ['DEP0005', 24, 'Buffer.from()', `console.log(new Buffer('6869', 'hex').toString());`],
    ['DEP0005', 24, 'Buffer.from()', `import { Buffer } from 'buffer';\nconsole.log(Buffer([1, 257]));`],
    ['DEP0005', 24, 'Buffer.alloc()', `console.log(new Buffer(3));`],
    [
      'DEP0030',
      24,
      'Buffer.allocUnsafeSlow()',
      `const { SlowBuffer } = require('buffer');\nconsole.log(new SlowBuffer(3).length);`,
    ],
    [
      'DEP0147',
      22,
      'fs.rmSync()',
      `const fs = require('fs');\n${TREE}\nfs.rmdirSync('a', { recursive: true });\nconsole.log(fs.existsSync('a'));`,
    ],
    [
      'DEP0147',
      22,
      'fs.rm()',
      `require('fs').rmdir('missing', { recursive: true }, (error) => console.log(error.code));`,
    ],
    [
      'DEP0147',
      22,
      'fs.promises.rm()',
      `import * as fs from 'fs';\n${TREE}\nawait fs.promises.rmdir('a', { recursive: true, maxRetries: 1 });\nconsole.log(fs.existsSync('a'));`,
    ],
    ['DEP0176', 24, 'fs.constants.R_OK', `const fs = require('fs');\nconsole.log(Number(fs.R_OK));`],
    ['DEP0046', 22, 'Buffer.isBuffer()', `console.log(require('util').isBuffer(Buffer.alloc(0)));`],
    ['DEP0047', 22, 'util.types.isDate()', `console.log(require('util').isDate(new Date()));`],
    ['DEP0055', 22, 'util.types.isRegExp()', `console.log(require('util').isRegExp(/a/));`],
    ['DEP0115', 24, 'crypto.randomBytes()', `console.log(require('crypto').pseudoRandomBytes(4).length);`],
    ['DEP0179', 24, 'crypto.createHash()', `console.log(require('crypto').Hash('sha1').digest('hex'));`],
    [
      'DEP0181',
      24,
      'crypto.createHmac()',
      `console.log(require('crypto').Hmac('sha1', 'key').digest('hex'));`,
    ],
    ['DEP0025', 24, 'the util module', `console.log(require('node:sys').format('%d', 1));`],
  ];

  it('is tested for every code that has one', () =>
    assert.deepEqual([...new Set(FIXES.map(([code]) => code))].sort(), fixableCodes().sort()));

  for (const [code, node, replacement, source] of FIXES) {
    it(`to ${replacement} keeps the output and ends the warning: ${source.split('\n').at(-1)}`, async () => {
      const name = source.startsWith('import') ? 'main.mjs' : 'main.js';
      const run = (text) => captured({ [name]: text }, ['--pending-deprecation', name], { node });
      const sitesIn = ({ warnings }) =>
        warnings.filter((warning) => warning.code === code).map(({ site }) => site);

      const before = await run(source);
      const [{ line, column }] = sitesIn(before);
      const offset = source
        .split('\n')
        .slice(0, line - 1)
        .reduce((sum, text) => sum + text.length + 1, column - 1);
      const fix = fixerFor(source, name)(code, offset);
      assert.equal(fix.title, `Replace with ${replacement}`);
      const after = await run(applied(source, fix));
      assert.notEqual(before.stdout, '');
      assert.deepEqual([after.stdout, after.status, sitesIn(after)], [before.stdout, 0, []]);
    });
  }

  const UTIL = `const util = require('util');`;
  // `^` marks the site.
  const UNSAFE = [
    ['DEP0005', '^new Buffer(input)'],
    ['DEP0005', '^new Buffer(1, 2)'],
    ['DEP0005', `function f(Buffer) { ^new Buffer('a'); }`],
    ['DEP0060', `${UTIL} ^util._extend(a, b, c)`],
    ['DEP0060', `${UTIL} ^util._extend(a, 'text')`],
    ['DEP0060', `${UTIL} ^util._extend(a, ...b)`],
    ['DEP0060', `${UTIL} class Object {} ^util._extend(a, b)`],
    ['DEP0060', `${UTIL} ({ util }) => ^util._extend(a, b)`],
    ['DEP0060', `let util = require('util'); util = mine; ^util._extend(a, b)`],
    ['DEP0060', `const util = require('./util'); ^util._extend(a, b)`],
    ['DEP0060', `${UTIL} util._extend(^wrapper(a), b)`],
    ['DEP0060', `${UTIL} ^util._extend(a, b) ???`],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive })`],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive: true, force: true })`],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive: true, ...rest })`],
    ['DEP0169', `^require('url').parse(a)`],
  ];
  for (const [code, marked] of UNSAFE) {
    it(`is not offered for ${marked}`, () =>
      assert.equal(fixerFor(marked.replace('^', ''), 'a.js')(code, marked.indexOf('^')), undefined));
  }

  it('reads TypeScript', () => {
    const source = `import util = require('util');\nconst a = <Options>util._extend({}, b as object);`;
    assert.match(
      applied(source, fixerFor(source, 'a.ts')('DEP0060', source.indexOf('util._'))),
      /<Options>Object\.assign\(\{\}, b as object\)/,
    );
  });
});
