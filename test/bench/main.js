// `npm run bench`: what the agent costs a program, then what the extension costs the editor.
require('tsx/cjs');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { temporaryFolder } = require('../support/files');
const { preloadFor } = require('../support/programs');
const { activationRows } = require('./activation');
const { FILES, aftermath } = require('./aftermath');
const { commandRows, commandStartRows, tryNodeRow } = require('./command');
const { manySites, mb, ms, ratio, row, sideBySide } = require('./figures');
const { inEditor } = require('./inEditor');
const { LEAK_FILES, leakRows } = require('./leaks');

const root = path.resolve(__dirname, '../..');

const TIMED = (body) =>
  `const started = performance.now();\n${body}\nconsole.log(performance.now() - started);`;
const PEAK = `process.on('exit', () => console.log(process.resourceUsage().maxRSS * 1024));\n`;

const cwd = temporaryFolder({
  ...FILES,
  ...LEAK_FILES,
  'empty.cjs': '',
  'agent.cjs': fs.readFileSync(path.join(root, 'dist/agent.js')),
  'quiet.js': '',
  'hot.js': TIMED(`const { _extend } = require('util');\nfor (let i = 0; i < 1e6; i++) _extend({}, {});`),
  'as-debugged.cjs': `require('fs').writeFileSync(process.env.WINDOW + '/debugged-' + process.pid, '');`,
  ...manySites(1000, '1000.js', PEAK),
  ...manySites(10000, '10000.js', PEAK),
});

function run(preload, args, { everySite = false, kind = 'launch', env: more } = {}) {
  const window = temporaryFolder({ 'run/control.json': { everySite, pause: 0 } });
  const file = path.join(cwd, `${preload}.cjs`);
  const env = { NODE_OPTIONS: preloadFor(path.join(window, 'run'), kind, file), WINDOW: window, ...more };
  const started = performance.now();
  const { stdout } = spawnSync(nodeBinary(24), args, { cwd, env, stdio: ['ignore', 'pipe', 'ignore'] });
  const time = performance.now() - started;
  fs.rmSync(window, { recursive: true });
  return { time, printed: Number(stdout) };
}

function resultOf(isWatched, args, env) {
  const RESULT = path.join(cwd, 'result.json');
  fs.rmSync(RESULT, { force: true });
  run(isWatched ? 'agent' : 'empty', args, { kind: 'terminal', env: { ...env, RESULT } });
  return JSON.parse(fs.readFileSync(RESULT, 'utf8'));
}

const timeOf =
  (...args) =>
  () =>
    run(...args).time;
const printedBy =
  (...args) =>
  () =>
    run(...args).printed;

async function startUpRows() {
  const [empty, agent, terminal] = await sideBySide(
    200,
    timeOf('empty', ['quiet.js']),
    timeOf('agent', ['quiet.js']),
    timeOf('agent', ['quiet.js'], { kind: 'terminal' }),
  );
  console.log(
    row(
      'Start-up with no warnings',
      ratio(agent, empty),
      'at most 1.05× an empty preload',
      agent <= 1.05 * empty,
    ),
  );

  console.log(
    row(
      'The same, as the first process of a terminal command',
      ratio(terminal, empty),
      'the same',
      terminal <= 1.05 * empty,
    ),
  );
}

async function main() {
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, ${os.type()}, programs on Node 24\n`);
  console.log('| What | Measured | Target | |\n| --- | --- | --- | --- |');

  if (process.argv.includes('--leaks')) return leakRows(resultOf);
  if (process.argv.includes('--try-node')) return tryNodeRow();
  if (process.argv.includes('--activation')) return activationRows();

  await startUpRows();
  const commandStart = await commandStartRows(cwd, timeOf('empty', ['quiet.js']));
  if (process.argv.includes('--start-up')) return;

  await aftermath({ run: resultOf, print: console.log, rounds: 25 });
  await leakRows(resultOf);

  const [unwatched, watched] = await sideBySide(
    9,
    printedBy('agent', ['-r', './as-debugged.cjs', 'hot.js']),
    printedBy('agent', ['-r', './as-debugged.cjs', 'hot.js'], { everySite: true }),
  );
  console.log(
    row(
      'Watching a site that is called 1,000,000 times',
      `adds ${ms(watched - unwatched)}`,
      'about 100 ms',
      watched - unwatched <= 110,
    ),
  );

  for (const [unit, measure, format] of [
    ['time', timeOf, ms],
    ['peak memory', printedBy, mb],
  ]) {
    const sides = [1000, 10000].flatMap((count) =>
      ['empty', 'agent'].map((preload) => measure(preload, ['--no-warnings', `${count}.js`])),
    );
    const [fewWithout, few, manyWithout, many] = await sideBySide(5, ...sides);
    const [small, large] = [few - fewWithout, many - manyWithout];
    console.log(
      row(
        `Program's ${unit} for 1,000 and 10,000 sites`,
        `adds ${format(small)} and ${format(large)}`,
        'in line with the work',
        large <= 12 * small,
      ),
    );
  }

  await commandRows(cwd, commandStart);
  await tryNodeRow();

  const growth = Number(
    spawnSync(nodeBinary(24), ['--expose-gc', path.join(__dirname, 'heap.js')]).stdout || NaN,
  );
  console.log(
    row(
      'Heap left by a run, over 2,000 runs',
      `${growth.toFixed(0)} bytes`,
      'nothing (under 100 bytes)',
      growth < 100,
    ),
  );

  const size = fs.statSync(path.join(root, 'node-warnings.vsix')).size / 1024;
  console.log(row('node-warnings.vsix', `${size.toFixed(0)} KB`, 'under 700 KB', size < 700));

  if (process.argv.includes('--no-editor')) return;
  activationRows();
  console.log(inEditor().match(/^\|.*/gm).join('\n'));
}

main();
