// `npm run bench`: what the agent costs a program, then what the extension costs the editor.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { temporaryFolder } = require('../support/files');
const { manySites, mb, ms, ratio, row, sideBySide } = require('./figures');

const root = path.resolve(__dirname, '../..');

const TIMED = (body) =>
  `const started = performance.now();\n${body}\nconsole.log(performance.now() - started);`;
const PEAK = `process.on('exit', () => console.log(process.resourceUsage().maxRSS * 1024));\n`;

const cwd = temporaryFolder({
  'empty.cjs': '',
  'agent.cjs': fs.readFileSync(path.join(root, 'dist/agent.js')),
  'quiet.js': '',
  'repeats.js': `for (let i = 0; i < 100000; i++) process.emitWarning('again');`,
  'hot.js': TIMED(`const { _extend } = require('util');\nfor (let i = 0; i < 1e6; i++) _extend({}, {});`),
  ...manySites(1000, '1000.js', PEAK),
  ...manySites(10000, '10000.js', PEAK),
});

function run(preload, args, { everySite = false, variable = 'NODE_WARNINGS_LAUNCH' } = {}) {
  const records = temporaryFolder({ 'control.json': { everySite, pause: 0 } });
  const stderr = fs.openSync(path.join(records, 'stderr'), 'w');
  const env = {
    NODE_OPTIONS: `--require ./${preload}.cjs`,
    [variable]: records,
    ...(everySite && { VSCODE_INSPECTOR_OPTIONS: '' }),
  };
  const started = performance.now();
  const { stdout } = spawnSync(nodeBinary(24), args, { cwd, env, stdio: ['ignore', 'pipe', stderr] });
  const time = performance.now() - started;
  fs.closeSync(stderr);
  fs.rmSync(records, { recursive: true });
  return { time, printed: Number(stdout) };
}
const timeOf =
  (...args) =>
  () =>
    run(...args).time;
const printedBy =
  (...args) =>
  () =>
    run(...args).printed;

async function main() {
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, ${os.type()}, programs on Node 24\n`);
  console.log('| What | Measured | Target | |\n| --- | --- | --- | --- |');

  const [empty, agent, terminal] = await sideBySide(
    400,
    timeOf('empty', ['quiet.js']),
    timeOf('agent', ['quiet.js']),
    timeOf('agent', ['quiet.js'], { variable: 'NODE_WARNINGS_TERMINAL' }),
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

  const [traced, repeats] = await sideBySide(
    7,
    timeOf('empty', ['--trace-warnings', 'repeats.js']),
    timeOf('agent', ['repeats.js']),
  );
  console.log(
    row(
      '100,000 repeats, printed',
      ratio(repeats, traced),
      'no slower than `--trace-warnings`',
      repeats <= traced,
    ),
  );

  const [unwatched, watched] = await sideBySide(
    9,
    printedBy('agent', ['hot.js']),
    printedBy('agent', ['hot.js'], { everySite: true }),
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

  const size = fs.statSync(path.join(root, 'node-warnings.vsix')).size / 1024;
  console.log(row('node-warnings.vsix', `${size.toFixed(0)} KB`, 'under 500 KB', size < 500));

  if (process.argv.includes('--no-editor')) return;
  const { stdout, status } = spawnSync(
    process.execPath,
    [path.join(root, 'test/host/runSuite.js'), 'bench'],
    { encoding: 'utf8' },
  );
  console.log(status === 0 ? stdout.match(/^\|.*/gm).join('\n') : stdout);
  process.exitCode = status;
}

main();
