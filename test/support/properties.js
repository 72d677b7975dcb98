const fc = require('fast-check');

/** Seeded, so that a failure in CI is the same failure at home. */
const forAll = (...args) => fc.assert(fc.property(...args), { seed: 20261, numRuns: 300 });
const forAllAsync = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 20261, numRuns: 100 });

/** The text or bytes, cut at the given offsets. */
function cutAt(whole, offsets) {
  const cuts = [
    0,
    ...offsets.map((offset) => offset % (whole.length + 1)).sort((a, b) => a - b),
    whole.length,
  ];
  return cuts.slice(1).map((end, index) => whole.slice(cuts[index], end));
}

module.exports = { cutAt, fc, forAll, forAllAsync };
