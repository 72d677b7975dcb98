// A project's life in CI: commit after commit, against one baseline.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAIN, nodeWarnings } = require('../../support/command');
const { installedPackage, temporaryFolder, writeFiles } = require('../../support/files');

const CHECK = ['--baseline=baseline.json'];
const UPDATE = [...CHECK, '--update-baseline'];
const call = (name) => `require('util')._extend({}, { ${name}: 1 });\n`;
const ONCE = `let warned; module.exports = () => { if (!warned) process.emitWarning('dep() is deprecated'); warned = true; };`;

const PROJECT = {
  'main.js': `require('./a');\nrequire('./b');\nrequire('./c');`,
  'a.js': `${call('a')}require('dep')();\nrequire('old')();`,
  'b.js': `${call('b')}require('dep')(1);`,
  'c.js': '',
  ...installedPackage('dep', ONCE),
  ...installedPackage('old', `module.exports = () => require('util').isArray([]);`),
};

/** The files that a commit changes, and the place that must then fail the build. */
const COMMITS = {
  'a new call in a file that runs later': [{ 'c.js': call('c') }, 'c.js:1:1'],
  'a second call, above the accepted one': [{ 'b.js': call('fresh') + PROJECT['b.js'] }, 'b.js:1:1'],
  'a copy of the accepted call': [{ 'b.js': call('b') + PROJECT['b.js'] }, 'b.js:2:1'],
  'one call fixed, and another added elsewhere': [{ 'b.js': '', 'c.js': call('c') }, 'c.js:1:1'],
  'another order': [{ 'main.js': `require('./c');\nrequire('./b');\nrequire('./a');` }],
  'the first calls fixed': [{ 'a.js': '' }],
  'a call edited': [{ 'b.js': call('renamed') }],
  'a call moved to another file, and formatted': [
    { 'b.js': '', 'c.js': `require("util")._extend(\n  {},\n  { b: 1 },\n);` },
  ],
  'two calls each moved one file on': [{ 'a.js': '', 'b.js': call('a'), 'c.js': call('b') }],
  'a copy of an accepted call that this shard does not run': [
    { 'main.js': `require('./c');`, 'c.js': call('b') },
    'c.js:1:1',
  ],
  'a new call beside an accepted one that this shard does not run': [
    { 'b.js': `() => ${call('b')}${call('fresh')}` },
    'b.js:2:1',
  ],
  'a copy of an accepted call that was formatted, and does not run': [
    { 'b.js': `() => require("util")\r\n  ._extend({},{b:1,})`, 'c.js': call('b') },
    'c.js:1:1',
  ],
  'a call moved, and left behind as a comment': [{ 'b.js': `// ${call('b')}`, 'c.js': call('b') }],
  'a chain broken over lines': [{ 'b.js': `require("util")\r\n  ._extend({},{b:1})` }],
  'a call moved, and broken over lines with other spaces': [
    { 'b.js': '', 'c.js': `require( "util" )\r\n  ._extend({},{"b":1})` },
  ],
  'a call moved, and copied': [{ 'b.js': '', 'c.js': call('b') + call('b') }, 'c.js:2:1'],
  "another line into a package's accepted warning": [{ 'c.js': `require('old')();` }],
};

describe('a gate', () => {
  let accepted;
  before(async () => {
    const cwd = temporaryFolder(PROJECT);
    await nodeWarnings(cwd, [...UPDATE, ...MAIN]);
    accepted = JSON.parse(fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8'));
  });

  for (const [name, [files, place]] of Object.entries(COMMITS)) {
    it(`${place ? 'fails' : 'passes'} ${name}`, async () => {
      const cwd = temporaryFolder({ ...PROJECT, ...files, 'baseline.json': accepted });
      const { status, stderr } = await nodeWarnings(cwd, [...CHECK, ...MAIN]);
      assert.deepEqual([status, / at (\S+)\n$/.exec(stderr)?.[1]], [place ? 1 : 0, place], stderr);
    });
  }

  it('shows a reason, and keeps it through an update, also when its call has moved', async () => {
    const warnings = accepted.warnings.map((entry) =>
      entry.file === 'b.js' ? { ...entry, reason: 'until spring' } : entry,
    );
    const cwd = temporaryFolder({ ...PROJECT, 'baseline.json': { version: 2, warnings } });
    assert.match(
      (await nodeWarnings(cwd, [...CHECK, ...MAIN])).stderr,
      /^Accepted: DEP0060 .*\(b\.js\): until spring$/m,
    );
    for (const [file, files] of [
      ['b.js', {}],
      ['c.js', { 'b.js': '', 'c.js': call('b') }],
    ]) {
      await nodeWarnings(writeFiles(cwd, files), [...UPDATE, ...MAIN]);
      const written = JSON.parse(fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8')).warnings;
      assert.deepEqual(
        written.filter(({ reason }) => reason).map((entry) => entry.file),
        [file],
      );
    }
  });

  it('holds commits to the file that release 0.3.0 wrote for this project, and writes the same', async () => {
    const old = fs.readFileSync(path.join(__dirname, 'baseline-0.3.0.json'));
    assert.deepEqual(accepted, JSON.parse(old));
    const cwd = temporaryFolder({ ...PROJECT, 'baseline.json': old });
    assert.equal((await nodeWarnings(cwd, [...CHECK, ...MAIN])).status, 0);
    assert.equal((await nodeWarnings(writeFiles(cwd, { 'c.js': call('c') }), [...CHECK, ...MAIN])).status, 1);
  });

  describe('with the file that release 0.2.0 wrote for this project', () => {
    const withOldFile = (files) =>
      temporaryFolder({
        ...PROJECT,
        ...files,
        'baseline.json': fs.readFileSync(path.join(__dirname, 'baseline-0.2.0.json')),
      });

    it('passes the callers that Node did not report, and suggests the update', async () => {
      const { status, stderr } = await nodeWarnings(withOldFile(), [...CHECK, ...MAIN]);
      assert.equal(status, 0, stderr);
      assert.match(stderr, /version 1.* 1 caller pass.*--update-baseline/);
    });

    it('fails a new kind of warning', async () =>
      assert.equal(
        (await nodeWarnings(withOldFile({ 'c.js': 'new Buffer(1);' }), [...CHECK, ...MAIN])).status,
        1,
      ));

    it('stays of version 1 when a shard adds to it', async () => {
      const cwd = withOldFile({ 'main.js': `new Buffer(1);` });
      await nodeWarnings(cwd, [...CHECK, '--add-to-baseline', ...MAIN]);
      const { version, warnings } = JSON.parse(fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8'));
      assert.deepEqual([version, warnings.length], [1, 4]);
    });

    it('updates it to what a fresh one holds', async () => {
      const cwd = withOldFile();
      await nodeWarnings(cwd, [...UPDATE, ...MAIN]);
      assert.deepEqual(JSON.parse(fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8')), accepted);
    });
  });
});
