const assert = require('node:assert/strict');
const { signatureOf, newWarningReader, warningIn } = require('../../../../src/capture/console/terminalLine');

function linkIn(line) {
  const found = warningIn(line);
  return found && [line.slice(found.startIndex, found.startIndex + found.length), found.printed.message];
}

describe("a terminal's line", () => {
  it("is a link from Node's prefix on, after any label of a tool", () =>
    assert.deepEqual(linkIn('[web] (node:12) [DEP0060] DeprecationWarning: old   '), [
      '(node:12) [DEP0060] DeprecationWarning: old',
      'old',
    ]));

  it('leaves an address or a path to the links of the editor', () => {
    assert.equal(linkIn('(node:1) Warning: see https://example.com/a')[0], '(node:1) Warning: see');
    assert.equal(linkIn('(node:1) Warning: cannot load C:\\app\\a.js')[0], '(node:1) Warning: cannot load');
  });

  it("can be depd's, as a terminal or a pipe gets it", () => {
    const text = 'express deprecated app.del: Use app.delete instead';
    assert.deepEqual(linkIn(`${text} lib/main.js:3:5`), [text, text]);
    assert.equal(linkIn(`Mon, 01 Jan 2024 10:00:00 GMT ${text} at main.js:3:5`)[1], text);
  });

  it("is no link for npm's notices or ordinary output", () => {
    const lines = [
      'npm warn deprecated request@2.88.2: gone',
      'this is deprecated',
      '    at run (node:internal/a:1:2)',
      '',
    ];
    assert.deepEqual(lines.filter(warningIn), []);
  });

  it("is found in its command's raw output, wherever a chunk ends", () => {
    const output =
      '\x1b]633;C\x07\x1b[31m(node:42) Warning: a\x1b[39m\r\nplain\r\n\x1b[36;1mexpress\x1b[22;39m \x1b[33;1mdeprecated\x1b[22;39m b main.js:1:1\r\n';
    for (let cut = 0; cut < output.length; cut++) {
      const found = [output.slice(0, cut), output.slice(cut)].flatMap(newWarningReader());
      assert.deepEqual(
        found.map((printed) => `${signatureOf(printed)}: ${printed.message}`),
        ['42: a', 'express: express deprecated b'],
      );
    }
  });
});
