const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { pathShortener } = require('../../../src/model/shortPaths');
const { markdownReport } = require('../../../src/report/formats/markdown');
const { MAIN, jsonOf, nodeWarnings } = require('../../support/command');
const { installedPackage, temporaryFolder, writeFiles } = require('../../support/files');
const { capture } = require('../../support/programs');
const { assertValidSarif } = require('../../support/sarif');

const jobs = (later) => ({
  'main.js': `const start = require('./src/jobs');
for (let i = 0; i < 10; i++) start(i);
require('hook');
for (let i = 0; i < ${later}; i++) start(i);`,
  'src/jobs.js': `module.exports = (job) => {\n  process.on('price', () => job);\n};`,
  ...installedPackage('hook', `process.on('price', function hook() {});`),
});
const HOLDERS =
  'Listeners at the warning: 10 from src/jobs.js:2, 1 from hook 1.0.0 (node_modules/hook/index.js:1).';
const GROWTH = 'The count grew to 347, and is still there';

function assertHas(text, ...parts) {
  for (const part of parts) assert.ok(text.includes(part), `${part}\nis not in\n${text}`);
}

describe('a listener leak in the reports', () => {
  it('has its holders and its growth as text, for GitHub and in Markdown', async () => {
    const cwd = temporaryFolder(jobs(336));
    const summary = path.join(cwd, 'summary.md');
    const text = await nodeWarnings(cwd, MAIN);
    const github = await nodeWarnings(cwd, ['--format=github', ...MAIN], { GITHUB_STEP_SUMMARY: summary });
    const { warnings } = await capture(cwd);
    for (const report of [
      text.stderr,
      github.stdout + github.stderr,
      fs.readFileSync(summary, 'utf8'),
      markdownReport(warnings[0], pathShortener([cwd], '')),
    ])
      assertHas(report, HOLDERS, GROWTH);
  });

  it('has them as fields in JSON, beside Node’s own message', async () => {
    const [{ listeners, message, rule }] = (await jsonOf(temporaryFolder(jobs(336)))).warnings;
    const hook = { name: 'hook', version: '1.0.0' };
    assert.deepEqual(listeners, {
      count: 11,
      holders: [
        {
          count: 10,
          name: null,
          through: null,
          places: [{ file: 'src/jobs.js', line: 2, column: 11, package: null }],
        },
        {
          count: 1,
          name: 'hook',
          through: null,
          places: [{ file: 'node_modules/hook/index.js', line: 1, column: 9, package: hook }],
        },
      ],
      nobodyLeaks: false,
      trend: 'grew',
      peak: 347,
      left: 347,
    });
    assert.equal(rule, 'listener');
    assert.doesNotMatch(message, /347/);
  });

  it('has them as related locations in SARIF', async () => {
    const { stderr } = await nodeWarnings(temporaryFolder(jobs(336)), ['--format=sarif', ...MAIN]);
    const log = JSON.parse(stderr);
    assertValidSarif(log);
    const [{ message, relatedLocations }] = log.runs[0].results;
    assertHas(message.text, GROWTH);
    assert.deepEqual(
      relatedLocations.map((each) => `${each.physicalLocation.artifactLocation.uri}: ${each.message.text}`),
      ['src/jobs.js: 10 from jobs.js:2', 'node_modules/hook/index.js: 1 from hook 1.0.0'],
    );
  });
});

describe('a listener leak in a baseline', () => {
  const gate = (cwd, ...flags) => nodeWarnings(cwd, ['--baseline', 'baseline.json', ...flags, ...MAIN]);

  it('passes whatever it grows to', async () => {
    const cwd = temporaryFolder(jobs(0));
    await gate(cwd, '--update-baseline');
    writeFiles(cwd, jobs(500));
    const { status, stderr } = await gate(cwd);
    assert.equal(status, 0, stderr);
  });

  it('passes under the entry for whoever added the last listener, and under no other', async () => {
    const cwd = temporaryFolder(jobs(0));
    await gate(cwd, '--update-baseline');
    const written = JSON.parse(fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8'));
    const [{ type, message }] = written.warnings;
    const statusWith = async (name) => {
      writeFiles(cwd, { 'baseline.json': { ...written, warnings: [{ type, message, package: name }] } });
      return (await gate(cwd)).status;
    };
    assert.deepEqual([await statusWith('hook'), await statusWith('other')], [0, 1]);
  });
});
