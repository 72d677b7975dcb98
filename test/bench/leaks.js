// What a listener leak costs a program that has loaded a thousand modules, with no debugger.
const { program } = require('./aftermath');
const { byRound, mb, median, ms, ratio, row, takeTurns } = require('./figures');

const BUS = `const Bus = require('events'); const leak = (bus) => { for (let i = 0; i < 10; i++) bus.on('price', () => i); return bus.on('price', function last() {}); };`;

const LEAK_FILES = {
  'firstLeak.js': program(`${BUS}
    process.stderr; gc(); await settled();
    return cpu(async () => { leak(new Bus()); await new Promise(setImmediate); });
  `),
  'listenerLoops.js': program(`${BUS}
    const bus = new Bus().on('price', () => {});
    const listener = () => {};
    const loop = () => { for (let i = 0; i < 1e6; i++) bus.on('price', listener).off('price', listener); };
    const best = async () => { const times = []; for (let i = 0; i < 5; i++) times.push(await cpu(loop)); return Math.min(...times); };
    const before = await best();
    leak(bus);
    await settled();
    return [before, await best()];
  `),
  'manyLeaks.js': program(`${BUS}
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const kept = [leak(new Bus())];
    await settled();
    const start = heap();
    const time = await cpu(async () => {
      for (let i = 0; i < Number(process.env.EMITTERS); i++) { kept.push(leak(new Bus())); await new Promise(setImmediate); }
    });
    const grown = heap() - start;
    return [time, grown, kept.length];
  `),
};

/** Prints the rows. `run(isWatched, args, env)` runs Node and gives the program's result. */
async function leakRows(run, rounds = 25) {
  const sides = (times, args, env) =>
    takeTurns(
      times,
      ...[false, true].map((isWatched) => () => run(isWatched, ['--expose-gc', ...args], env)),
    );
  const column = (samples, i) => samples.map((side) => side.map((result) => result[i]));

  const [without, first] = (await sides(9, ['firstLeak.js'])).map(median);
  const figure = `${ms(first)} (${ms(without)} without)`;
  console.log(row('CPU time of a leak’s first warning', figure, 'at most 25 ms', first <= 25));

  const loops = await sides(rounds, ['listenerLoops.js']);
  const [before, after] = [0, 1].map((i) => byRound(column(loops, i)));
  console.log(
    row(
      'Adding and removing listeners, before and after that warning',
      [before, after].map(([plain, watched]) => ratio(watched, plain)).join(' and '),
      'at most 1.02×',
      [before, after].every(([plain, watched]) => watched <= 1.02 * plain),
    ),
  );

  const added = [];
  for (const EMITTERS of ['100', '1000']) {
    const samples = await sides(5, ['--no-warnings', 'manyLeaks.js'], { EMITTERS });
    const [time, heap] = [0, 1]
      .map((i) => column(samples, i).map(median))
      .map(([plain, watched]) => watched - plain);
    added.push({ time, heap });
  }
  const [few, many] = added;
  console.log(
    row(
      '100 and 1,000 emitters that each leak',
      `adds ${ms(few.time)} and ${ms(many.time)}; heap ${mb(few.heap)} and ${mb(many.heap)}`,
      'in line with the work',
      many.time <= 12 * few.time && many.heap <= 12 * few.heap,
    ),
  );
}

module.exports = { LEAK_FILES, leakRows };
