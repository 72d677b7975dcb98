const assert = require('node:assert/strict');
const { groupsOf, withOnlySubgroups } = require('../../../src/model/grouping');
const { splitMessage, summaryLine } = require('../../../src/report/words/labels');
const { removedIn } = require('../../../src/model/removal');
const { remarksOn, sentenceOf } = require('../../../src/report/words/sentences');

const warning = (fields) => ({
  type: 'DeprecationWarning',
  message: 'old',
  count: 1,
  whose: 'own',
  chain: [],
  runs: [{}],
  origins: [{ node: 'v22.1.0' }],
  site: { file: 'a.js', line: 3, column: 1 },
  ...fields,
});

function rowOf(fields) {
  const only = warning(fields);
  const absorbed = withOnlySubgroups(groupsOf([only], 'type')[0]);
  return `${sentenceOf(only, absorbed, (file) => file)} | ${remarksOn(only)}`;
}

describe("a warning's row", () => {
  it('names what is used, when it goes, the site, the package and what to do', () =>
    assert.equal(
      rowOf({
        code: 'DEP0176',
        message: 'fs.R_OK is deprecated',
        whose: 'package',
        chain: [{ name: 'a', version: '1.0.0' }],
      }),
      'DeprecationWarning: DEP0176 fs.R_OK, removed in Node 25, at a.js:3, inside a 1.0.0 | Find a fix, or report it to a.',
    ));

  it('has no count for one occurrence, even where there may be more', () => {
    assert.equal(rowOf({ atLeast: true }), 'DeprecationWarning: old at a.js:3, in your code | ');
    assert.match(rowOf({ atLeast: true, count: 1200 }), /\| ×1,200$/);
  });

  it('advises no change to a package whose fault is not settled', () =>
    assert.match(rowOf({ whose: 'unknown', chain: [{ name: 'a' }] }), /raised by a \| See the stack/));
});

describe('a removal', () => {
  it('counts only if it is later than the Node that ran', () => {
    const on = (node) => removedIn({ code: 'DEP0047', origins: [{ node }] });
    assert.deepEqual([on('v22.9.0'), on('v23.0.0'), on(undefined)], [23, undefined, 23]);
  });

  it('sorts the soonest first, among types and among codes', () => {
    const warnings = [
      { type: 'AWarning' },
      { code: 'DEP0005' },
      { code: 'DEP0030' },
      { code: 'DEP0047' },
    ].map(warning);
    const [first, second] = groupsOf(warnings, 'type');
    assert.deepEqual(
      [...first.groups.map(({ name }) => name), second.name],
      ['DEP0047', 'DEP0030', 'DEP0005', 'AWarning'],
    );
  });
});

describe("a diagnostic's message", () => {
  it('is one line, with its variants', () =>
    assert.equal(
      summaryLine(warning({ message: "no 'a' here", variants: ["no 'a' here", "no 'b' here"] })),
      "DeprecationWarning: no 'a' here Also: “no 'b' here”",
    ));

  it('leaves later paragraphs, a quoted stack and long text to the hover', () => {
    assert.deepEqual(splitMessage('a\r\nb\n\nc'), { lead: 'a b', rest: 'c' });
    assert.deepEqual(splitMessage('a\n    at f (/x.js:1:1)'), { lead: 'a', rest: 'at f (/x.js:1:1)' });
    assert.equal(splitMessage(`a\n${'b'.repeat(200)}`).lead, 'a');
  });
});
