const assert = require('node:assert/strict');
const { presentOn } = require('../../../scripts/removals/probe');
const { knownTargets, removalsBetween } = require('../../../src/protocol/removals');

const idsOf = (rows) => rows.map(({ id }) => id);

describe('the table of removals', () => {
  for (const major of knownTargets()) {
    it(`has for Node ${major} what ${major - 1} has and ${major} lacks`, () => {
      const rows = removalsBetween(major - 1, major);
      assert.deepEqual(idsOf(presentOn(major - 1, rows)), idsOf(rows));
      assert.deepEqual(idsOf(presentOn(major, rows)), []);
    });
  }

  it('leaves out what the docs call removed and Node still has', () => {
    const codes = removalsBetween(0, Infinity).map(({ code }) => code);
    assert.deepEqual([codes.includes('DEP0030'), codes.includes('DEP0194')], [true, false]);
  });
});
