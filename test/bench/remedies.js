// How long the search for remedies takes on real packages. It needs the registry that npm is set to.
const { execSync } = require('node:child_process');
const { nodeBinary } = require('../host/tools');
const { jsonOf } = require('../support/command');
const { temporaryFolder } = require('../support/files');
const { median, row } = require('./figures');
const { OLD_APP, OLD_APP_DAY } = require('./oldApp');

const TARGET_SECONDS = { remedy: 5, plan: 20 };

/** Each is installed as it would have been on that day. */
const TREES = [
  ['shelljs', '^0.8.3', '2020-01-01'],
  ['tough-cookie', '^4.1.3', '2023-12-01'],
  ['markdown-it', '^13.0.1', '2024-01-01'],
  ['node-fetch', '^2.6.7', '2024-01-01'],
  ['jsdom', '^16.7.0', '2023-01-01'],
];

/** The median of three runs with an empty cache, and the report of the last. */
async function timed(files, day, options, program) {
  const cwd = temporaryFolder(files);
  execSync(`npm install --ignore-scripts --before=${day}`, { cwd, stdio: 'ignore' });
  const args = [...options, '--pending-deprecation', '--', nodeBinary(20), '--no-warnings', program];
  const times = [];
  let report;
  for (let round = 0; round < 3; round++) {
    const started = performance.now();
    report = await jsonOf(cwd, args, { npm_config_cache: temporaryFolder() });
    times.push((performance.now() - started) / 1000);
  }
  return { seconds: median(times), report };
}

function print(what, seconds, result, target) {
  console.log(row(what, `${seconds.toFixed(1)} s, for ${result}`, `under ${target} s`, seconds < target));
}

async function main() {
  for (const [name, range, day] of TREES) {
    const files = { 'package.json': { dependencies: { [name]: range } }, 'main.js': `require('${name}');` };
    const { seconds, report } = await timed(files, day, ['--remedies'], 'main.js');
    const [remedy] = report.warnings[0].remedies;
    const others = report.warnings.length > 1 ? `, one of ${report.warnings.length} warnings` : '';
    const result = `the ${remedy.kind} to ${remedy.package} ${remedy.version}${others}`;
    print(`${name} ${range}, as of ${day}`, seconds, result, TARGET_SECONDS.remedy);
  }

  const options = ['--fix', '--dry-run', '--allow-breaking'];
  const { seconds, report } = await timed(OLD_APP, OLD_APP_DAY, options, 'test.js');
  const result = `a plan of ${report.fix.steps.length} steps for ${report.warnings.length} warnings`;
  print(`the README's old app, as of ${OLD_APP_DAY}`, seconds, result, TARGET_SECONDS.plan);
}

main();
