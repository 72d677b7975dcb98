// A baseline that several people, branches and shards share.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { NODE, nodeWarnings } = require('../../support/command');
const { temporaryFolder, writeFiles } = require('../../support/files');

const UPDATE = '--update-baseline';
const ADD = '--add-to-baseline';
const warn = (name) => `process.emitWarning('low', { detail: '${name}' });\n`;
const callOf = (name) => `process.emitWarning('low'{detail: '${name}'})`;
const entry = (file, names, more) => ({
  type: 'Warning',
  file,
  message: 'low',
  sites: names.length,
  calls: names.map(callOf),
  ...more,
});
const baseline = (...warnings) => ({ 'baseline.json': { version: 2, warnings } });

const run = (cwd, flags = [], args = ['main.js']) =>
  nodeWarnings(cwd, ['--baseline=baseline.json', ...flags, '--', NODE, '--no-warnings', ...args]);
const statusOf = async (...args) => (await run(...args)).status;
const textOf = (cwd, name = 'baseline.json') => fs.readFileSync(path.join(cwd, name), 'utf8');
const entriesIn = (cwd) => JSON.parse(textOf(cwd)).warnings;

describe('a baseline after a merge', () => {
  it('accepts each listed call though git has left `sites` one short, and no other', async () => {
    const code = ['a', 'b', 'c'].map(warn).join('');
    const cwd = temporaryFolder({
      'main.js': code,
      ...baseline(entry('main.js', ['a', 'b', 'c'], { sites: 2 })),
    });
    assert.equal(await statusOf(cwd), 0);
    assert.equal(await statusOf(writeFiles(cwd, { 'main.js': code + warn('d') })), 1);
  });

  const conflict = (ours, theirs) =>
    `{ "version": 2, "warnings": [\n<<<<<<< HEAD\n${ours}\n||||||| base\n=======\n${theirs}\n>>>>>>> other\n] }\n`;
  const side = (...entries) => JSON.stringify(entries).slice(1, -1);

  it('with a conflict is not checked, and is rewritten with the reasons of both sides', async () => {
    const flaky = entry('slow.js', ['s'], { reason: 'flaky' });
    const text = conflict(
      side(entry('main.js', ['a'], { reason: 'ours' }), entry('gone.js', ['g'])),
      side(entry('main.js', ['b'], { reason: 'theirs' }), flaky),
    );
    const cwd = temporaryFolder({
      'main.js': warn('a') + warn('b'),
      'baseline.json': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
    });
    const { status, stderr } = await run(cwd);
    assert.equal(status, 2);
    assert.match(stderr, /has a merge conflict in it. Resolve it with --update-baseline/);
    assert.equal(await statusOf(cwd, [UPDATE]), 0);
    assert.deepEqual(entriesIn(cwd), [entry('main.js', ['a', 'b'], { reason: 'ours; theirs' }), flaky]);
    assert.deepEqual(fs.readdirSync(cwd), ['baseline.json', 'main.js']);
  });

  const LOSSY = {
    'a side that cannot be read': conflict('ask the pool team', side(entry('main.js', ['a']))),
    'two reasons in one entry': `{ "version": 2, "warnings": [{ "type": "a", "reason": "one", "message": "b", "reason": "two" }] }`,
  };
  for (const [name, text] of Object.entries(LOSSY)) {
    it(`with ${name} is copied before it is rewritten`, async () => {
      const cwd = temporaryFolder({ 'main.js': warn('a'), 'baseline.json': Buffer.from(text) });
      assert.match((await run(cwd, [UPDATE])).stderr, /its old text is in baseline.json.orig/);
      assert.deepEqual([textOf(cwd, 'baseline.json.orig'), await statusOf(cwd)], [text, 0]);
    });
  }
});

describe('an update', () => {
  it('keeps an entry that has a reason, and says so', async () => {
    const flaky = entry('slow.js', ['s'], { reason: 'flaky' });
    const cwd = temporaryFolder({ 'main.js': '', ...baseline(flaky, entry('gone.js', ['g'])) });
    assert.match((await run(cwd, [UPDATE])).stderr, /^Kept for its reason.*\(slow\.js\)$/m);
    assert.deepEqual(entriesIn(cwd), [flaky]);
  });

  it('keeps its calls that did not run, but not those that were fixed', async () => {
    const cwd = temporaryFolder({
      'main.js': `${warn('a')}() => ${warn('b')}`,
      ...baseline(entry('main.js', ['a', 'b', 'c'], { reason: 'flaky' })),
    });
    await run(cwd, [UPDATE]);
    assert.deepEqual(entriesIn(cwd), [entry('main.js', ['a', 'b'], { reason: 'flaky' })]);
  });

  it('keeps both reasons when a call moves into a file that has one', async () => {
    const cwd = temporaryFolder({
      'main.js': warn('a') + warn('b'),
      ...baseline(entry('main.js', ['a'], { reason: 'one' }), entry('old.js', ['b'], { reason: 'two' })),
    });
    await run(cwd, [UPDATE]);
    assert.deepEqual(entriesIn(cwd), [entry('main.js', ['a', 'b'], { reason: 'one; two' })]);
  });
});

describe('shards that add to a baseline', () => {
  const shard = (name, code) => `if (process.argv.includes('${name}')) ${code}`;

  it("keep each other's entries when they run at once, and change nothing the second time", async () => {
    const cwd = temporaryFolder({
      'main.js': [
        shard('a', warn('a')),
        shard('b', warn('b')),
        shard('a', warn('same')),
        shard('b', warn('same')),
      ].join(''),
      ...baseline(entry('other.js', ['o'])),
    });
    for (const round of ['first', 'second']) {
      await Promise.all(['a', 'b'].map((name) => run(cwd, [ADD], ['main.js', name])));
      assert.deepEqual(
        entriesIn(cwd),
        [entry('main.js', ['a', 'b', 'same', 'same']), entry('other.js', ['o'])],
        round,
      );
    }
    assert.equal(await statusOf(cwd, [], ['main.js', 'a', 'b']), 0);
  });

  it('are not held up by the lock of one that was killed', async () => {
    const cwd = temporaryFolder({ 'main.js': warn('a'), 'baseline.json.node-warnings-lock': '' });
    fs.utimesSync(path.join(cwd, 'baseline.json.node-warnings-lock'), 1, 1);
    await run(cwd, [ADD]);
    assert.deepEqual(entriesIn(cwd), [entry('main.js', ['a'])]);
  });

  it('cannot also rewrite it', async () =>
    assert.equal(await statusOf(temporaryFolder({ 'main.js': '' }), [ADD, UPDATE]), 2));
});

describe('a file that a message names', () => {
  const NAMING = {
    'Node, for a module': (file) => ({
      'main.js': `import('./${file}');`,
      [file]: '// Cart.\nexport default 1;',
    }),
    'the file itself, by its base name': (file) => ({
      'main.js': `require('./${file}');`,
      [file]: `process.emitWarning(require('path').basename(__filename) + ' is old');`,
    }),
    'another file': (file) => ({
      'main.js': `process.emitWarning('Cannot use "' + require.resolve('./${file}') + '".');`,
      [file]: '',
    }),
  };
  for (const [name, filesFor] of Object.entries(NAMING)) {
    it(`may be renamed but not copied, if it is named by ${name}`, async () => {
      const cwd = temporaryFolder({ 'package.json': {}, ...filesFor('src/v1/old cart.js') });
      await run(cwd, [UPDATE]);
      assert.equal(await statusOf(writeFiles(cwd, filesFor('lib/new café2.js'))), 1);
      fs.rmSync(path.join(cwd, 'src/v1/old cart.js'));
      const { status, stderr } = await run(cwd);
      assert.equal(status, 0, stderr);
      await run(cwd, [ADD]);
      assert.equal(entriesIn(cwd).length, 1);
    });
  }

  it('is not any word with a dot in it', async () => {
    const cwd = temporaryFolder({ 'main.js': `process.emitWarning('cart.add is old');` });
    await run(cwd, [UPDATE]);
    assert.equal(
      await statusOf(writeFiles(cwd, { 'main.js': `process.emitWarning('cart.put is old');` })),
      1,
    );
  });
});
