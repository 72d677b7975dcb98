// How long the search for remedies takes on real packages. It needs the registry that npm is set to.
const { execSync } = require('node:child_process');
const { nodeBinary } = require('../host/tools');
const { jsonOf } = require('../support/command');
const { temporaryFolder } = require('../support/files');
const { median, row } = require('./figures');

const TARGET_SECONDS = 10;

/** Each is installed as it would have been on that day. */
const TREES = [
  ['shelljs', '^0.8.3', '2020-01-01'],
  ['tough-cookie', '^4.1.3', '2023-12-01'],
  ['markdown-it', '^13.0.1', '2024-01-01'],
  ['node-fetch', '^2.6.7', '2024-01-01'],
  ['jsdom', '^16.7.0', '2023-01-01'],
];

async function main() {
  for (const [name, range, day] of TREES) {
    const cwd = temporaryFolder({
      'package.json': { dependencies: { [name]: range } },
      'main.js': `require('${name}');`,
    });
    execSync(`npm install --ignore-scripts --before=${day}`, { cwd, stdio: 'ignore' });
    const args = ['--remedies', '--pending-deprecation', '--', nodeBinary(20), '--no-warnings', 'main.js'];
    const times = [];
    let remedy;
    for (let round = 0; round < 3; round++) {
      const started = performance.now();
      [remedy] = (await jsonOf(cwd, args, { npm_config_cache: temporaryFolder() })).warnings[0].remedies;
      times.push((performance.now() - started) / 1000);
    }
    const seconds = median(times);
    const figure = `${seconds.toFixed(1)} s, for the ${remedy.kind} to ${remedy.package} ${remedy.version}`;
    console.log(
      row(`${name} ${range}, as of ${day}`, figure, `under ${TARGET_SECONDS} s`, seconds < TARGET_SECONDS),
    );
  }
}

main();
