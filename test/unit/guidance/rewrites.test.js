const assert = require('node:assert/strict');
const { Fixer, fixableCodes, titleOf, withEdits } = require('../../../src/guidance/fixes');
const { withAllFixes } = require('../../support/rewrites');

const UTIL = `const util = require('util');\n`;
const FS = `const fs = require('fs');\n`;

/** `^` marks the site. */
function fixAt(marked, code, fileName = 'a.js') {
  const text = marked.replace('^', '');
  const fixer = new Fixer(text, fileName);
  const fix = fixer.fixAt(code, marked.indexOf('^'));
  return { ...fix, after: fix?.rewrites && withEdits(text, fixer.editsFor([fix])) };
}

function rewritesAll(cases, fileName) {
  for (const [before, after] of cases)
    it(JSON.stringify(before), () => assert.equal(withAllFixes(before, fileName), after));
}

describe('a rewrite keeps precedence and comments:', () =>
  rewritesAll(
    [
      ['if (!util.isString(a)) f();', `if (typeof a !== 'string') f();`],
      ['f(util.isString(a || b) + 1);', `f((typeof (a || b) === 'string') + 1);`],
      ['f(util.isNull(util.isNumber(a)));', `f((typeof a === 'number') === null);`],
      ['f(util.isNullOrUndefined(next()));', 'f(next() == null);'],
      ['(a) => b && util.isNullOrUndefined(a);', '(a) => b && (a === null || a === undefined);'],
      ['f(util.isObject(next()));', `f(((value) => value !== null && typeof value === 'object')(next()));`],
      ['f(util.isNull(/* why */ a, // so\n));', 'f((/* why */ a // so\n) === null);'],
      ['() => { return util // why\n.isArray(a); }', '() => { return /* why */ Array.isArray(a); }'],
      ['() => { return!util.isString(a) }', `() => { return typeof a !== 'string' }`],
      ['f()\nutil.isNull(a, ) || util.isNull([]);', 'f()\na === null || ([]) === null;'],
      ['f()\nutil.isNull(a ?? b) && g()', 'f()\n;(a ?? b) === null && g()'],
      ['f((0, util.isArray)(a), util["isArray"]?.(a));', 'f(Array.isArray(a), Array.isArray(a));'],
      ['list.filter(util.isNumber);', `list.filter((value) => typeof value === 'number');`],
    ].map(([before, after]) => [UTIL + before, after]),
  ));

describe('a rewrite sets the imports right:', () => {
  rewritesAll([
    [
      `import { isBuffer, inspect } from 'util';\nisBuffer(a);`,
      `import { inspect } from 'util';\nBuffer.isBuffer(a);`,
    ],
    [
      `import util, { isArray as is } from 'util';\nis(util);`,
      `import util from 'util';\nArray.isArray(util);`,
    ],
    [
      `import util, { format } from 'util';\nutil.isArray(format);`,
      `import { format } from 'util';\nArray.isArray(format);`,
    ],
    [`import * as util from 'node:util';\r\nutil.isArray(a);`, `export {};\r\nArray.isArray(a);`],
    [
      `import { isDate, isRegExp } from 'util';\nisDate(isRegExp(a));`,
      `import { types } from 'util';\ntypes.isDate(types.isRegExp(a));`,
    ],
    [`import util, { isDate } from 'util';\nisDate(a);`, `import util from 'util';\nutil.types.isDate(a);`],
    [
      `const { isDate } = require('util');\n(types) => isDate(types);`,
      `const { types: types2 } = require('util');\n(types) => types2.isDate(types);`,
    ],
    [
      `const { promises: { rmdir } } = require('fs');\nrmdir(a, { recursive: true });`,
      `const { promises: { rm } } = require('fs');\nrm(a, { recursive: true });`,
    ],
    [
      `import { rmdir } from 'fs/promises';\nrmdir(a, { recursive: true });\nrmdir(b);`,
      `import { rmdir, rm } from 'fs/promises';\nrm(a, { recursive: true });\nrmdir(b);`,
    ],
    [
      `import { isDate } from 'util';\nimport { isRegExp } from 'util';\nisDate(isRegExp(a));`,
      `import { types } from 'util';\ntypes.isDate(types.isRegExp(a));`,
    ],
    [
      `var a = 1,\n  util = require('util'),\n  b = 2;\nutil.isArray(a);`,
      `var a = 1,\n  b = 2;\nArray.isArray(a);`,
    ],
    [`${UTIL}const { isArray } = util;\nisArray(a);`, 'Array.isArray(a);'],
    [`const isArray = require('util').isArray;\nisArray(a);`, 'const isArray = Array.isArray;\nisArray(a);'],
    [
      `const { isArray, ...rest } = require('util');\nisArray(a);`,
      `const { isArray, ...rest } = require('util');\nArray.isArray(a);`,
    ],
    [
      `export const { isArray } = require('util');\nisArray(a);`,
      `export const { isArray } = require('util');\nArray.isArray(a);`,
    ],
    [`f()\nconst util = require('util')\n;[util.isArray(a)].join()`, 'f()\n;[Array.isArray(a)].join()'],
    [
      `import { Buffer } from 'buffer';\nnew Buffer('a');`,
      `import { Buffer } from 'buffer';\nBuffer.from('a');`,
    ],
    [`${UTIL}'use strict';\nutil.isArray(a);`, `${UTIL}'use strict';\nArray.isArray(a);`],
    [`${UTIL}util.isArray(eval(a));`, `${UTIL}Array.isArray(eval(a));`],
    [`'use strict';\nprocess.assert(a);`, `'use strict';\nconst { ok } = require('assert');\nok(a);`],
    [`${UTIL}util.isArray(a);\n(util) => util.isArray(a);`, 'Array.isArray(a);\n(util) => util.isArray(a);'],
  ]);

  it('removes an alias with its last call', () =>
    assert.equal(
      fixAt(`${UTIL}const is = util.isDate;\n^is(a);`, 'DEP0047').after,
      `${UTIL}util.types.isDate(a);`,
    ));

  it('rewrites every use of an imported name along with one', () =>
    assert.equal(
      fixAt(`import { isNull } from 'util';\n^isNull(a);\n() => isNull(b);`, 'DEP0050', 'a.mjs').after,
      'a === null;\n() => b === null;',
    ));

  it('rewrites every use of a name whose import is the site', () => {
    const marked = `^import { isNull, format } from 'util';\nisNull(a);\n() => isNull(b);`;
    assert.equal(
      fixAt(marked, 'DEP0050').after,
      `import { format } from 'util';\na === null;\n() => b === null;`,
    );
    assert.equal(fixAt(`^import { log } from 'util';\nf();`, 'DEP0059', 'a.mjs').after, 'f();');
  });
});

describe('a rewrite reads TypeScript:', () =>
  rewritesAll(
    [
      [
        `import util = require('util');\nexport = <A>util._extend({}, b as object);`,
        'export = <A>Object.assign({}, b as object);',
      ],
      [
        `import * as util from 'util';\nexport default (util as any).isString(a!);`,
        `export default typeof a! === 'string';`,
      ],
      [
        `import util from 'util';\n(<any>util.isDate)!(a);`,
        `import util from 'util';\n(<any>util.types.isDate)!(a);`,
      ],
      [
        `import util from 'util';\nlet a: util.Options = util.isArray!(b);`,
        `import util from 'util';\nlet a: util.Options = Array.isArray(b);`,
      ],
      [`const util = require('util') as Old;\nutil.isNull(a as A);`, '(a as A) === null;'],
    ],
    'a.ts',
  ));

describe('a rewrite that can differ', () => {
  const DIFFER = [
    [
      'DEP0005',
      '^new Buffer(input)',
      /Buffer\.from\(\) \(can differ: it throws if the argument is a number\)/,
    ],
    ['DEP0060', `${UTIL}^util._extend({}, 'text')`, /characters of a string/],
    ['DEP0060', `${UTIL}^util._extend({}, { a, b })`, /opposite order/],
    ['DEP0147', `${FS}^fs.rmdirSync(a, { recursive: true })`, /plain file/],
    ['DEP0081', `${FS}^fs.truncateSync(a)`, /no path/],
    ['DEP0178', `(entry) => ^entry.path`, /another kind of object/],
  ];
  for (const [code, marked, says] of DIFFER)
    it(`says so for ${marked}`, () => assert.match(titleOf(fixAt(marked, code)), says));

  const SAME = [
    ['DEP0005', `const size = 4 * count;\n^new Buffer(size)`],
    ['DEP0005', `^new Buffer(input, 'hex')`],
    ['DEP0060', `${UTIL}^util._extend({ a, b }, { a, b, c })`],
    ['DEP0147', `${FS}const made = fs.mkdtempSync('a');\n^fs.rmdirSync(made, { recursive: true })`],
    ['DEP0178', `${FS}fs.readdirSync('.', options).map((entry) => ^entry.path)`],
  ];
  for (const [code, marked] of SAME)
    it(`cannot differ for ${marked}`, () =>
      assert.match(titleOf(fixAt(marked, code)), /^Replace with [\w.]+(?:\(\))?$/));

  it('is one of two for a person to choose from, where the type of an argument decides', () => {
    const { replacement, rival } = fixAt('^new Buffer(options.size || 1024)', 'DEP0005');
    assert.deepEqual([replacement, rival.replacement], ['Buffer.from()', 'Buffer.alloc()']);
  });

  it('is no part of a patch if only a warning could show that it fits', () => {
    const text = `${FS}fs.truncateSync(file.path);\nnew Buffer(input);`;
    assert.equal(withAllFixes(text), text);
  });
});

describe('no rewrite is made, and the reason is given', () => {
  const REFUSED = [
    ['DEP0005', '^new Buffer(1, 2)', /second argument/],
    ['DEP0005', `function f(Buffer) { ^new Buffer('a'); }`, /for certain/],
    ['DEP0044', `${UTIL}(Array) => ^util.isArray(a)`, /its own `Array`/],
    ['DEP0044', `${UTIL}util.isArray = mine; ^util.isArray(a)`, /assigns `util.isArray`/],
    ['DEP0044', `${UTIL}with (a) ^util.isArray(a)`, /for certain/],
    ['DEP0056', `${UTIL}^util.isString(a, f())`, /one argument/],
    ['DEP0060', `${UTIL}^util._extend(a, b, c)`, /third argument/],
    ['DEP0060', `${UTIL}^util._extend(a, ...b)`, /third argument/],
    ['DEP0060', `${UTIL}^list.reduce(util._extend)`, /third argument/],
    ['DEP0060', `${UTIL}class Object {} ^util._extend(a, b)`, /its own `Object`/],
    ['DEP0060', `${UTIL}({ util }) => ^util._extend(a, b)`, /for certain/],
    ['DEP0060', `let util = require('util'); util = mine; ^util._extend(a, b)`, /for certain/],
    ['DEP0060', `const util = require('./util'); ^util._extend(a, b)`, /for certain/],
    ['DEP0060', `${UTIL}util._extend(^wrapper(a), b)`, /for certain/],
    ['DEP0060', `${UTIL}^util._extend(a, b) ???`, /cannot be parsed/],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive })`, /options/],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive: true, force: true })`, /options/],
    ['DEP0147', `^require('fs').rmdirSync(a, { recursive: true, ...rest })`, /options/],
  ];
  for (const [code, marked, reason] of REFUSED)
    it(`for ${marked}`, () => assert.match(fixAt(marked, code).refusal, reason));

  it('but not for a deprecation that has no rewrite', () => {
    assert.ok(!fixableCodes().includes('DEP0169'));
    assert.equal(new Fixer(`require('url').parse(a)`, 'a.js').fixAt('DEP0169', 0), undefined);
  });
});
