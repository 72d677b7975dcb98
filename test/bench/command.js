// What the `node-warnings` command costs.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { CLI, commandEnv } = require('../support/command');
const { writeFiles } = require('../support/files');
const { tool, withTestPackages } = require('../support/sites');
const { ms, ratio, row, sideBySide } = require('./figures');

const ENV = commandEnv();

const timeOf =
  (cwd, args, env = ENV, major = 24) =>
  () => {
    const started = performance.now();
    const { status, stderr } = spawnSync(nodeBinary(major), args, {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: Infinity,
    });
    if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
    return performance.now() - started;
  };
const watched = (cwd, args, flags = [], env = ENV) =>
  timeOf(cwd, [CLI, ...flags, '--', nodeBinary(24), '--no-warnings', ...args], env);

const calling = (times) =>
  `const { _extend } = require('util');\nfor (let i = 0; i < ${times}; i++) _extend({}, {});\n_extend({}, {});`;

/** Twenty files that each serve requests with Express, fetch them and log with winston. */
function jestSuite() {
  const test = `
    const express = require('express'), fetch = require('node-fetch'), winston = require('winston');
    test.each([1, 2, 3, 4, 5])('serves %d', async (id) => {
      const logger = winston.createLogger({ silent: true });
      const app = express().get('/:id', (request, response) => (logger.info('get'), response.json(request.params)));
      const server = await new Promise((resolve) => { const each = app.listen(0, '127.0.0.1', () => resolve(each)); });
      const response = await fetch('http://127.0.0.1:' + server.address().port + '/' + id);
      expect(await response.json()).toEqual({ id: String(id) });
      server.closeAllConnections();
      server.close();
    });
  `;
  const files = Array.from({ length: 20 }, (_, index) => [`${index}.test.js`, test]);
  return withTestPackages({ 'package.json': {}, ...Object.fromEntries(files) });
}

/** Functions that are not deprecated, but that a hook stands near. Each is called with its loop's index. */
const INNOCENT_CALLS = {
  '`Buffer.alloc` after DEP0005': 'Buffer.alloc(16)',
  '`Buffer.from` after DEP0005': `Buffer.from('abc')`,
  '`fileURLToPath`': `url.fileURLToPath('file:///srv/' + index + '.js')`,
  '`fs.existsSync` after DEP0187': `fs.existsSync('/')`,
};

/** The program times its own loop, from the first call on, so that the command's start is left out. */
async function innocentRows(cwd) {
  for (const [name, call] of Object.entries(INNOCENT_CALLS)) {
    const loop = `const fs = require('fs'), url = require('url');
      new Buffer(1), fs.existsSync(1);
      const started = performance.now();
      for (let index = 0; index < ${call.startsWith('Buffer') ? 5e6 : 5e5}; index++) globalThis.kept = ${call};
      fs.writeFileSync('took', String(performance.now() - started));`;
    writeFiles(cwd, { 'loop.js': loop });
    const ofLoop = (run) => () => (run(), Number(fs.readFileSync(path.join(cwd, 'took'), 'utf8')));
    const [plain, ours] = await sideBySide(
      11,
      ofLoop(timeOf(cwd, ['loop.js'])),
      ofLoop(watched(cwd, ['loop.js'])),
    );
    console.log(
      row(`${name}, under \`node-warnings\``, ratio(ours, plain), 'at most 1.2×', ours <= 1.2 * plain),
    );
  }
}

/** `timeAlone` starts Node by itself. Returns the time that the command adds. */
async function commandStartRows(cwd, timeAlone) {
  writeFiles(cwd, {
    'spawner.js': `require('child_process').spawn(process.execPath, ['quiet.js'], { stdio: 'inherit' });`,
  });
  const emptyState = path.join(cwd, 'state');
  const firstRun = () => {
    fs.rmSync(emptyState, { recursive: true, force: true });
    return watched(cwd, ['quiet.js'], [], { ...ENV, XDG_STATE_HOME: emptyState })();
  };
  const [alone, spawned, quiet, first] = await sideBySide(
    100,
    timeAlone,
    timeOf(cwd, ['spawner.js']),
    watched(cwd, ['quiet.js']),
    firstRun,
  );
  const start = quiet - alone;
  const added = `adds ${ms(start)}, where Node alone starts in ${ms(alone)}, and a bare \`spawn\` adds ${ms(spawned - alone)}`;
  console.log(
    row(
      '`node-warnings` on a command that raises nothing',
      added,
      "Node's own start plus 25 ms",
      start <= alone + 25,
    ),
  );
  // Other systems take the agent's folder from the home, which the benchmark leaves alone.
  if (process.platform === 'linux')
    console.log(row('The same, with no code cache yet', `adds ${ms(first - alone)}`));
  return start;
}

/** `cwd` has the programs of the other rows, and `start` is the time that the command adds to any run. */
async function commandRows(cwd, start) {
  const [few, many] = await sideBySide(3, watched(cwd, ['1000.js']), watched(cwd, ['10000.js']));
  console.log(
    row(
      '`node-warnings` on 1,000 and 10,000 sites',
      `${ms(few)} and ${ms(many)}`,
      'in line with the work',
      many <= 12 * few,
    ),
  );

  writeFiles(cwd, { 'once.js': calling(1), 'often.js': calling(100_000) });
  const toFile = ['--format=json', '--output=report.json'];
  const [once, often] = await sideBySide(9, watched(cwd, ['once.js']), watched(cwd, ['often.js'], toFile));
  const sites = JSON.parse(fs.readFileSync(path.join(cwd, 'report.json'), 'utf8')).warnings.length;
  const found = `adds ${ms(often - once)}, and finds ${sites} sites`;
  console.log(
    row(
      '`node-warnings` on 100,000 calls of a deprecated function, and then one elsewhere',
      found,
      'under 500 ms, and both sites',
      often - once < 500 && sites === 2,
    ),
  );

  await innocentRows(cwd);

  const suite = jestSuite();
  const jest = [tool('jest/bin/jest.js'), '--no-watchman', '--runInBand'];
  const [plain, gated, checked] = await sideBySide(
    31,
    timeOf(suite, jest),
    watched(suite, jest),
    watched(suite, jest, ['--target=26']),
  );
  console.log(
    row(
      '`node-warnings` on a Jest suite, less its own start',
      ratio(gated - start, plain),
      'at most 1.05×',
      gated - start <= 1.05 * plain,
    ),
  );
  console.log(
    row(
      'The same suite under `--target`',
      ratio(checked, gated),
      'at most 1.1× the plain command',
      checked <= 1.1 * gated,
    ),
  );
}

/** Both runs of the Jest suite pass, so none is repeated. */
async function tryNodeRow() {
  const suite = jestSuite();
  const jest = [tool('jest/bin/jest.js'), '--no-watchman', '--runInBand'];
  const [today, later] = [timeOf(suite, jest), timeOf(suite, jest, ENV, 26)];
  const [plain, tried] = await sideBySide(
    15,
    () => today() + later(),
    watched(suite, jest, ['--try-node', nodeBinary(26)]),
  );
  console.log(
    row(
      'The Jest suite under `--try-node`',
      ratio(tried, plain),
      'at most 1.15× the two plain runs',
      tried <= 1.15 * plain,
    ),
  );
}

module.exports = { tryNodeRow, commandRows, commandStartRows, innocentRows };
