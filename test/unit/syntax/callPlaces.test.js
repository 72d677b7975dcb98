const assert = require('node:assert/strict');
const { countCalls } = require('../../../src/syntax/callPlaces');
const { TextFile } = require('../../../src/syntax/textFile');

/** A call as a baseline has it, a file's code, and how often the one stands in the other. */
const CASES = {
  'spaces, quotes and commas': [`f('a'[1]{b: 2})`, `f(\r\n\t"a",\r\n\t[ 1, ],\r\n\t{ "b":2 },\r\n)`, 1],
  'an arrow function and semicolons': [`f(a =>{g(a)})`, `f((a) => {\n  g(a);\n});`, 1],
  'an escaped quote': [`f('it's')`, `f('it\\'s')`, 1],
  'a call that was cut short': [`f('one', secon…`, `f("one",second, third)`, 1],
  'a call that was cut short in a parameter': [`f(1,(a)…`, `f(1, (a) => a)`, 1],
  'a comment inside it': [`f(// why a)`, `f( // why\n a)`, 1],
  'two copies': [`f(a)`, `f(a); () => f(a);`, 2],
  'a link of a chain': [`parse(a)`, `url\n  .parse(a)`, 1],
  'comments and strings': [`f(a)`, '// f(a)\n/* f(a) */ g("f(a)", `f(a)`);', 0],
  'a method of that name': [`parse(a)`, `JSON.parse(a); reparse(a);`, 0],
  'other arguments': [`f(a)`, `f(a, b); f('a'); f(ab);`, 0],
};

describe('finding a call by its text', () => {
  for (const [name, [call, code, count]] of Object.entries(CASES))
    it(`counts ${count} with ${name}`, () =>
      assert.equal(countCalls(new TextFile('a.js', `0;\n${code}`), call, []), count));
});
