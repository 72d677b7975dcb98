const assert = require('node:assert/strict');

/** One test for each row, whose last cell is what `run` must make of the others. */
function table(name, run, rows) {
  describe(name, () => {
    for (const row of rows)
      it(JSON.stringify(row.slice(0, -1)), () => assert.deepEqual(run(...row.slice(0, -1)), row.at(-1)));
  });
}

module.exports = { table };
