const assert = require('node:assert/strict');
const fc = require('fast-check');
const { inLayoutOf } = require('../../../../src/remedy/fix/layout');

describe('a package.json that a package manager has rewritten', () => {
  it("gets back the user's mark, line ends, indentation and order", () => {
    const original = `\uFEFF{\r\n\t"b": { "z": "1", "a": "1" },\r\n\t"gone": 1,\r\n\t"files": ["a", "b"]\r\n}`;
    const rewritten = JSON.stringify({ b: { a: '2', z: '1' }, files: ['a', 'b'], c: { d: '3' } }, null, 2);
    assert.equal(
      inLayoutOf(original, rewritten),
      `\uFEFF{\r\n\t"b": { "z": "1", "a": "2" },\r\n\t"files": ["a", "b"],\r\n\t"c": {\r\n\t\t"d": "3"\r\n\t}\r\n}`,
    );
  });

  it('always has the new content', () => {
    const key = fc.constantFrom('a', 'b', '@c/d', '1');
    const manifest = fc.dictionary(key, fc.oneof(fc.string(), fc.dictionary(key, fc.string())));
    fc.assert(
      fc.property(manifest, manifest, fc.constantFrom('', '  ', '\t'), (before, after, indent) => {
        const rewritten = JSON.stringify(after);
        const merged = inLayoutOf(JSON.stringify(before, null, indent), rewritten);
        assert.deepEqual(JSON.parse(merged), JSON.parse(rewritten));
      }),
    );
  });
});
