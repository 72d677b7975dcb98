// What a warning costs a program that has loaded a thousand modules. The same rows are measured with no
// debugger, by main.js, and under js-debug, by editor.test.js.
const { installedPackage } = require('../support/files');
const { byRound, mb, median, ms, ratio, row, takeTurns } = require('./figures');

const MODULES = 1000;
const moduleText = (m) =>
  Array.from({ length: 100 }, (_, i) => `exports.f${i} = (a, b) => a.x${i} + b(${m}, a) * ${i};`).join('\n');

const FIRST_WARNINGS = {
  emitWarning: `process.emitWarning('first')`,
  'an Error': `process.emitWarning(new Error('first'))`,
  'util.deprecate': `many.old()`,
  "one of Node's": `new Buffer(1)`,
  'no frame': `process.nextTick(process.emitWarning, 'first')`,
  'compiled code': `eval("process.emitWarning('first')\\n//# sourceURL=" + __dirname + '/page.ts')`,
};

/** `(func (result i32))`, exported as f, which counts to 200 million. */
const WASM =
  '0061736d010000000105016000017f03020100070501016600000a1b011901017f0340200041016a2200418084afdf00480d000b20000b';

const program = (body) => `
  const many = require('many');
  const cpu = async (work) => { const start = process.cpuUsage(); await work(); const { user, system } = process.cpuUsage(start); return (user + system) / 1000; };
  const settled = () => new Promise((resolve) => setTimeout(resolve, 20));
  const warn = async () => { many.old(); process.nextTick(process.emitWarning, 'no frame'); await settled(); };
  (async () => { ${body} })().then((result) => require('fs').writeFileSync(process.env.RESULT, JSON.stringify(result)));
`;

const FILES = {
  ...installedPackage(
    'many',
    `for (let m = 0; m < ${MODULES}; m++) require('./m' + m);\nexports.old = require('util').deprecate(() => {}, 'old');`,
  ),
  ...Object.fromEntries(
    Array.from({ length: MODULES }, (_, m) => [`node_modules/many/m${m}.js`, moduleText(m)]),
  ),
  'page.ts': '',
  ...Object.fromEntries(
    Object.values(FIRST_WARNINGS).map((code, i) => [
      `first${i}.js`,
      program(
        `process.stderr; gc(); await settled(); return cpu(async () => { ${code}; await new Promise(setImmediate); });`,
      ),
    ]),
  ),
  'listing.js': program(`
    gc();
    await settled();
    const session = new (require('inspector').Session)();
    session.connect();
    return cpu(() => session.post('Debugger.enable', { maxScriptsCacheSize: 0 }));
  `),
  'loops.js': program(`
    await warn();
    const best = async (work) => Math.min(await cpu(work), await cpu(work), await cpu(work));
    const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${WASM}', 'hex'))).exports;
    let made = 0;
    return [
      await best(async () => { for (let i = 0; i < 500000; i++) await i; }),
      await best(f),
      await best(() => { for (let i = 0; i < 3000; i++) new Function('return ' + made++)(); }),
    ];
  `),
  'discarded.js': program(`
    await warn();
    for (let i = 0; i < 4000; i++) { new Function('return ' + i + '//' + 'x'.repeat(50000))(); if (i % 200 === 0) gc(); }
    gc();
    return process.memoryUsage().rss;
  `),
  'repeats.js': program(`
    const started = performance.now();
    for (let tick = 0; tick < Number(process.env.REPEATS) / 500; tick++) {
      for (let i = 0; i < 500; i++) process.emitWarning('again');
      await new Promise(setImmediate);
    }
    return performance.now() - started;
  `),
};

/**
 * Prints the rows. `run(isWatched, args, env)` runs Node and gives the program's result. `rounds` is how
 * often each side runs.
 */
async function aftermath({ run, print, prefix = '', rounds, repeats = 100_000, firstMs = 25 }) {
  async function compare(args, { baselineFlags = [], env, times = rounds, summarise = byRound } = {}) {
    const [without, withAgent] = await takeTurns(
      times,
      () => run(false, [...baselineFlags, ...args], env),
      () => run(true, args, env),
    );
    // A program gives one figure, or a list of them.
    const column = (results, i) => results.map((result) => [result].flat()[i]);
    const pairs = [without[0]].flat().map((_, i) => summarise([column(without, i), column(withAgent, i)]));
    return [column(pairs, 0), column(pairs, 1)];
  }

  const firsts = [];
  for (const [i, kind] of Object.keys(FIRST_WARNINGS).entries()) {
    const [[without], [time]] = await compare(['--expose-gc', `first${i}.js`], {
      times: Math.min(rounds, 5),
      summarise: (sides) => sides.map(median),
    });
    firsts.push({ kind, time, without });
  }
  const [slowest] = firsts.sort((a, b) => b.time - a.time);
  const range =
    firsts.map(({ kind, time }) => `${ms(time)} for ${kind}`).join(', ') +
    ` (the dearest takes ${ms(slowest.without)} without)`;
  print(
    row(
      `${prefix}CPU time of the first warning, over ${firsts.length} kinds`,
      range,
      `at most ${firstMs} ms`,
      slowest.time <= firstMs,
    ),
  );

  const [plain, watched] = await compare(['loops.js']);
  ['`await`', 'WebAssembly', '`new Function`'].forEach((name, i) =>
    print(
      row(
        `${prefix}${name} loop after it`,
        ratio(watched[i], plain[i]),
        'at most 1.05×',
        watched[i] <= 1.05 * plain[i],
      ),
    ),
  );

  const flags = ['--expose-gc', '--no-compilation-cache'];
  const [[before], [after]] = await compare([...flags, 'discarded.js'], { times: Math.min(rounds, 3) });
  print(
    row(
      `${prefix}Memory after 4,000 discarded functions`,
      `${mb(after)} against ${mb(before)}`,
      'within 5%',
      after <= 1.05 * before,
    ),
  );

  const flood = { baselineFlags: ['--trace-warnings'], env: { REPEATS: String(repeats) } };
  const [[traced], [counted]] = await compare(['repeats.js'], flood);
  const what = `${prefix}${repeats.toLocaleString('en')} repeats, 500 to a tick`;
  print(row(what, ratio(counted, traced), 'at most 1.0× `--trace-warnings`', counted <= traced));
}

module.exports = { FILES, aftermath, program };
