// Runs on a Node that still has the old APIs. Reads pairs of programs, and calls both of a pair with generated values.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const vm = require('node:vm');
const { fc } = require('./properties');

const ODD_VALUES = `[new Error('a'), Object.create(Error.prototype), Object.create(Date.prototype), /a/, new Date(0), [],
  Object.create(RegExp.prototype), { [Symbol.toStringTag]: 'Error' }, { [Symbol('a')]: 1 }, Symbol(), () => {}, class {}]`;

const anyValue = fc.oneof(
  fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withNullPrototype: true,
    withTypedArray: true,
    maxDepth: 1,
  }),
  fc.constantFrom(
    null,
    undefined,
    Buffer.from('a'),
    ...vm.runInThisContext(ODD_VALUES),
    ...vm.runInNewContext(ODD_VALUES),
  ),
);
const VALUES = {
  any: anyValue,
  small: fc.oneof(
    fc.integer({ min: -2, max: 99 }),
    fc.string(),
    fc.array(fc.integer()),
    fc.constantFrom(null, undefined, NaN, 1.5),
  ),
  text: fc.string(),
};

/** What a program gives for a value, and how often it has asked for that value. */
function outcomeOf(program, value) {
  let reads = 0;
  try {
    return { result: program(require, value, () => (reads++, value)), reads };
  } catch (error) {
    return { thrown: error.name, reads };
  }
}

const pairs = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
for (const { before, after, values } of pairs) {
  const [old, rewritten] = [before, after].map((text) => vm.compileFunction(text, ['require', 'x', 'next']));
  let hasReturned = false;
  const isSame = (value) => {
    const expected = outcomeOf(old, value);
    hasReturned ||= 'result' in expected;
    assert.deepEqual(outcomeOf(rewritten, value), expected, `${before}\nbecame\n${after}`);
  };
  fc.assert(fc.property(VALUES[values], isSame), { seed: 20261, numRuns: 150, includeErrorInReport: true });
  assert.ok(hasReturned, `This always throws: ${before}`);
}
console.log(pairs.length);
