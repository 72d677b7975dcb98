// What activation costs the editor. One start can take twice as long as the next, so the rows go by several.
const { median, ms, row } = require('./figures');
const { inEditor } = require('./inEditor');

const STARTS = 9;

const oneStart = () => JSON.parse(/^\{"time".*/m.exec(inEditor('activation$'))[0]);

function activationRows() {
  const starts = Array.from({ length: STARTS }, oneStart);
  const times = starts.map(({ time }) => time);
  const loaded = [...new Set(starts.flatMap((start) => start.loaded))];
  const rows = [
    row(
      'Activation, as "Show Running Extensions" gives it',
      `${median(times)} ms (from ${Math.min(...times)} to ${Math.max(...times)})`,
      'under 20 ms',
      median(times) < 20,
    ),
    row(
      'Activation of js-debug, which it brings forward from the first F5',
      ms(median(starts.map(({ debuggerTime }) => debuggerTime))),
    ),
    row(
      'Catalogue, parser or source maps loaded by activation',
      loaded.join() || 'none',
      'on first use',
      loaded.length === 0,
    ),
  ];
  console.log(rows.join('\n'));
}

module.exports = { activationRows };
