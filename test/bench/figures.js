const percentile = (values, share) => [...values].sort((a, b) => a - b)[Math.ceil(values.length * share) - 1];
const median = (values) => percentile(values, 0.5);

/**
 * A figure for each side, from one sample for each round. The machine's speed drifts, and so a side is
 * compared with the first side of the same round. The median of those ratios scales the first side's median.
 */
function byRound(sides) {
  const [first] = sides;
  const ratioOf = (side) => median(side.map((sample, round) => sample / first[round]));
  return sides.map((side) => median(first) * ratioOf(side));
}

/** Takes turns, so that a change in the machine's load falls on all sides alike. Gives each side's samples. */
async function takeTurns(rounds, ...sides) {
  const samples = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < sides.length; turn++) {
      const side = (turn + round) % sides.length;
      samples[side].push(await sides[side]());
    }
  }
  return samples;
}

const sideBySide = async (rounds, ...sides) => byRound(await takeTurns(rounds, ...sides));

/** A row of the table. `met` is left out where there is no target. */
const row = (what, figure, target = '', met) =>
  `| ${what} | ${figure} | ${target} | ${met === undefined ? '' : met ? 'met' : 'MISSED'} |`;

const ms = (value) => `${value.toFixed(value < 100 ? 1 : 0)} ms`;
const mb = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`;
const ratio = (ours, baseline) => `${(ours / baseline).toFixed(2)}× (${ms(ours)} against ${ms(baseline)})`;

/** A program with 100 sites in each of its files. */
function manySites(count, entry = 'main.js', prologue = '') {
  const names = Array.from({ length: count / 100 }, (_, i) => `f${i}.js`);
  const files = names.map((name) => [name, `process.emitWarning('one of many');\n`.repeat(100)]);
  return {
    ...Object.fromEntries(files),
    [entry]: prologue + names.map((name) => `require('./${name}');`).join('\n'),
  };
}

module.exports = { byRound, manySites, mb, median, ms, percentile, ratio, row, sideBySide, takeTurns };
