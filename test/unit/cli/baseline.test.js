const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAIN, NODE, SHOP, nodeWarnings } = require('../../support/command');
const { installedPackage, temporaryFolder } = require('../../support/files');

const CHECK = ['--baseline', 'baseline.json'];
const UPDATE = [...CHECK, '--update-baseline'];
const NAMING_PATHS = `process.emitWarning('No cache in ' + __dirname + require('path').sep + 'data or ' + require('path').join(require('os').tmpdir(), 'x y', 'cache') + ' for ' + process.pid);\n`;
const APP = { ...SHOP, 'main.js': SHOP['main.js'] + NAMING_PATHS };

const WRITTEN = `${JSON.stringify(
  {
    version: 2,
    warnings: [
      {
        type: 'DeprecationWarning',
        code: 'DEP0060',
        package: 'merge',
        message: 'The `util._extend` API is deprecated. Please use Object.assign() instead.',
      },
      {
        type: 'PoolWarning',
        code: 'POOL1',
        file: 'main.js',
        message: 'pool is empty',
        sites: 1,
        calls: [`process.emitWarning('pool is empty', 'PoolWarning', 'POOL1')`],
      },
      {
        type: 'Warning',
        file: 'main.js',
        message: 'No cache in data or …/cache for #',
        sites: 1,
        calls: [`process.emitWarning('No cache in ' + __dirname + require('p…`],
      },
    ],
  },
  undefined,
  2,
)}\n`;

const baselineIn = (cwd) => fs.readFileSync(path.join(cwd, 'baseline.json'), 'utf8');
const withBaseline = (files, text = WRITTEN) =>
  temporaryFolder({ ...APP, ...files, 'baseline.json': Buffer.from(text) });

describe('a baseline', () => {
  it('is written sorted, with no line, version or absolute path, and the same on every system', async () => {
    const cwd = temporaryFolder(APP);
    assert.equal((await nodeWarnings(cwd, [...UPDATE, ...MAIN])).status, 0);
    assert.equal(baselineIn(cwd), WRITTEN);
  });

  it('passes moved code and a patch release, with a BOM and CRLF', async () => {
    const files = {
      'main.js': `\n\n${APP['main.js']}`,
      ...installedPackage('merge', `\n${SHOP['node_modules/merge/index.js']}`, { version: '1.0.1' }),
    };
    const { status, stderr } = await nodeWarnings(
      withBaseline(files, `\uFEFF${WRITTEN.replaceAll('\n', '\r\n')}`),
      [...CHECK, ...MAIN],
    );
    assert.equal(status, 0, stderr);
  });

  it('fails on a new warning, and marks it', async () => {
    const cwd = withBaseline({ 'main.js': `${APP['main.js']}process.emitWarning('fresh');` });
    const { status, stderr } = await nodeWarnings(cwd, [...CHECK, ...MAIN]);
    assert.deepEqual([status, stderr.match(/ new .*/g)], [1, [' new  Warning: fresh']]);
    assert.doesNotMatch(stderr, /pool is empty/);
    assert.match(
      stderr,
      /4 warnings in 1 process; 3 are accepted by the baseline.\n1 warning is not in the baseline: Warning at main.js:4:1\n$/,
    );
  });

  it('lists a warning that has gone, and passes', async () => {
    const { status, stderr } = await nodeWarnings(withBaseline({ 'main.js': SHOP['main.js'] }), [
      ...CHECK,
      ...MAIN,
    ]);
    assert.deepEqual(
      [status, stderr.match(/^Gone.*/gm)],
      [0, ['Gone since the baseline: Warning No cache in data or …/cache for # (main.js)']],
    );
  });

  it('is not updated when the command fails', async () => {
    const cwd = withBaseline({ 'main.js': 'process.exit(3);' });
    assert.deepEqual([(await nodeWarnings(cwd, [...UPDATE, ...MAIN])).status, baselineIn(cwd)], [3, WRITTEN]);
  });

  it('never passes, and is not updated, when no Node was watched', async () => {
    const cwd = withBaseline({});
    for (const flags of [CHECK, UPDATE]) {
      // This ends before Node loads any preload.
      const { status, stderr } = await nodeWarnings(cwd, [...flags, '--', NODE, '--version']);
      assert.deepEqual([status, baselineIn(cwd)], [1, WRITTEN]);
      assert.match(stderr, /No Node process was watched/);
    }
  });

  const unusable = {
    'has a merge conflict with a version that needs a newer': `{\n<<<<<<< HEAD\n=======\n"version": 3\n>>>>>>> main\n}`,
    'has version 3': `{ "version": 3 }`,
    'cannot be read as JSON': '{\n"version": 1,',
    'is broken at warning 1: "sites" must be a whole number': `{ "version": 2, "warnings": [{ "type": "a", "message": "b", "sites": "2" }] }`,
    'is broken at warning 1': `{ "version": 1, "warnings": [null] }`,
  };
  for (const [cause, text] of Object.entries(unusable)) {
    it(`that ${cause} stops the run before it starts, and is left alone`, async () => {
      const cwd = withBaseline({ 'main.js': `console.log('ran');` }, text);
      for (const flags of [CHECK, UPDATE]) {
        const { status, stdout, stderr } = await nodeWarnings(cwd, [...flags, ...MAIN]);
        assert.deepEqual([status, stdout, baselineIn(cwd)], [2, '', text]);
        assert.match(stderr, new RegExp(`^node-warnings: the baseline baseline.json ${cause}.*\n$`));
      }
    });
  }

  it('that is missing is named', async () => {
    const { status, stderr } = await nodeWarnings(temporaryFolder(APP), [...CHECK, ...MAIN]);
    assert.deepEqual(
      [status, stderr],
      [2, 'node-warnings: the baseline baseline.json is missing. Write it with --update-baseline\n'],
    );
  });
});
