const assert = require('node:assert/strict');
const { Code } = require('../../../src/syntax/code');
const { Guards } = require('../../../src/syntax/guards');

const UTIL = `const util = require('util');`;

/** The file, and the callee of its call that has `HERE` for an argument. */
function marked(text, fileName = 'a.ts') {
  const code = Code.parse(text, fileName);
  return { code, callee: code.nodes.find((node) => node.arguments?.[0]?.name === 'HERE').callee };
}

describe('what a name stands for', () => {
  const SURE = [
    `${UTIL} function f(util) {} util.log(HERE);`,
    `${UTIL} { let util = 1; } try {} catch (util) {} for (const util of a); util.log(HERE);`,
    `function f() { return util.log(HERE); } var util = require('node:util');`,
    `let util; util = require('util'); util.log(HERE);`,
    `import { default as u } from 'util'; const { log: print } = u as any; print!(HERE);`,
    `import util = require('util'); (<any>util)['log'](HERE);`,
    `import { createRequire } from 'module'; const require = createRequire(import.meta.url); require('util').log(HERE);`,
    `const { log } = await import('util'); log(HERE); export {};`,
  ];
  for (const text of SURE)
    it(`is sure in ${text}`, () => {
      const { code, callee } = marked(text);
      assert.equal(code.apiOf(callee), 'util.log');
    });

  const POSSIBLE = [
    `let util = require('util'); util = mine; util.log(HERE);`,
    `const { log = mine } = require('util'); log(HERE);`,
    `(function (util) { util.log(HERE); })(require('util'));`,
    `__require('util').log(HERE);`,
  ];
  for (const text of POSSIBLE)
    it(`is only possible in ${text}`, () => {
      const { code, callee } = marked(text);
      assert.deepEqual([code.apiOf(callee), code.originsOf(callee)], [undefined, ['util.log']]);
    });

  const SHADOWED = [
    `({ util }) => util.log(HERE);`,
    `function f() { util.log(HERE); if (a) { var util; } }`,
    `function f() { { function util() {} } util.log(HERE); }`,
    `class A { constructor(private util) { util.log(HERE); } }`,
    `namespace N { enum util {} util.log(HERE); }`,
    `(function util() { util.log(HERE); });`,
    `function f(node) { let util = node; util = util.next; util.log(HERE); }`,
  ];
  for (const text of SHADOWED)
    it(`is not the module in ${text}`, () => {
      const { code, callee } = marked(UTIL + text);
      assert.deepEqual(code.originsOf(callee), []);
    });
});

describe('a guard', () => {
  function isGuarded(text) {
    const { code, callee } = marked(UTIL + text);
    return Guards.of(callee, code).protects(callee);
  }

  const GUARDED = [
    `if (util.log) util.log(HERE);`,
    `if (typeof (require('util') as any).log === 'function') util.log(HERE);`,
    `const has = 'log' in util; has && util.log(HERE);`,
    `if (Object.prototype.hasOwnProperty.call(util, 'log')) util.log(HERE);`,
    `const { log: print } = util; function f() { if (!print) return; util.log(HERE); }`,
    `function f(response) { if (response.writeHeader) response.writeHeader(HERE); }`,
    `util.log?.(HERE);`,
  ];
  for (const text of GUARDED) it(`stands in ${text}`, () => assert.ok(isGuarded(text)));

  const UNGUARDED = [
    `if (options.log) util.log(HERE);`,
    `function f({ log }) { if (log) util.log(HERE); }`,
    `if ('log' in options || options.hasOwnProperty('log')) util.log(HERE);`,
    `const has = !!util.log; function f(has) { if (has) util.log(HERE); }`,
    `function f(a, b) { if (a.writeHeader) b.writeHeader(HERE); }`,
  ];
  for (const text of UNGUARDED) it(`is missing in ${text}`, () => assert.ok(!isGuarded(text)));
});
