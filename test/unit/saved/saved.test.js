const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { takeInFix, reviveUndone } = require('../../../src/model/afterFix');
const { lastingKeyOf } = require('../../../src/model/lastingKey');
const { headline } = require('../../../src/report/words/labels');
const { historyLabels } = require('../../../src/report/words/history');
const { markChangedPackages } = require('../../../src/saved/installedNow');
const { restoreRuns } = require('../../../src/saved/restoring');
const { RunsFile } = require('../../../src/saved/runsFile');
const { savedText } = require('../../../src/saved/saving');
const { SHOP } = require('../../support/command');
const { installedPackage, temporaryFolder, writeFiles } = require('../../support/files');
const { capture, storeWithLocator } = require('../../support/programs');

const ROOM = 1_000_000;
const ignore = () => undefined;

async function ran(files, store = storeWithLocator()) {
  const cwd = temporaryFolder(files);
  await capture(cwd, ['main.js'], { store });
  return { cwd, store };
}

function restored(text) {
  const store = storeWithLocator();
  const { runs, texts } = restoreRuns(text, ignore);
  runs.forEach((run) => store.addRun(run));
  texts.forEach((content, file) => store.fileChanged(file, content));
  markChangedPackages(runs, ignore);
  return store;
}

const linesIn = ({ view }) => view.warnings.map(({ site }) => site.line);

describe('a saved run', () => {
  it('gives the same warnings again, also a leak and a cycle', async () => {
    const { store } = await ran({
      ...SHOP,
      'main.js': `${SHOP['main.js']}for (let i = 0; i < 12; i++) process.on('x', () => {});\nrequire('./a');`,
      'a.js': `require('./b');`,
      'b.js': `require('./a').missing;`,
    });
    const shown = ({ view }) =>
      view.warnings.map((each) => [
        headline(each),
        each.count,
        each.site.file,
        each.site.line,
        each.frames.length,
        each.story?.length,
      ]);
    assert.equal(shown(store).length, 4);
    const again = restored(savedText(store.allRuns, ROOM));
    assert.deepEqual(shown(again), shown(store));
    assert.match(historyLabels(again.view.warnings[0]).join(), /^seen \d{4}-\d\d-\d\d \d\d:\d\d$/);
  });

  it('follows its lines through a checkout and back, and tells twins apart, with no copy of the code', async () => {
    const warn = `process.emitWarning('twin');`;
    const before = `const key = 'hunter2';\nif (!key) {\n${warn}\n}\nif (key) {\n${warn}\n}\n`;
    const { cwd, store } = await ran({ 'main.js': before });
    const text = savedText(store.allRuns, ROOM);
    assert.doesNotMatch(text, /hunter2/);

    writeFiles(cwd, { 'main.js': `\uFEFF// one\n// two\n${before}`.replaceAll('\n', '\r\n') });
    assert.deepEqual(linesIn(restored(text)), [8]);
    writeFiles(cwd, { 'main.js': 'other();' });
    const elsewhere = restored(text);
    assert.deepEqual([linesIn(elsewhere), elsewhere.view.edited], [[], 1]);
    writeFiles(cwd, { 'main.js': before });
    assert.deepEqual(linesIn(restored(savedText(elsewhere.allRuns, ROOM))), [6]);
  });

  it('says when its package has another version, or is gone', async () => {
    const { cwd, store } = await ran(SHOP);
    const text = savedText(store.allRuns, ROOM);
    const remark = () => historyLabels(restored(text).view.warnings[0])[0];
    writeFiles(cwd, installedPackage('merge', '', { version: '1.1.0' }));
    assert.equal(remark(), 'merge is now 1.1.0');
    fs.rmSync(path.join(cwd, 'node_modules'), { recursive: true });
    assert.equal(remark(), 'merge is not installed now');
  });

  it('stays within its limit, keeps the latest run first, and counts what it leaves out', async () => {
    const { store } = await ran({ 'main.js': `process.emitWarning('old é');\n`.repeat(50) });
    await ran({ 'main.js': `process.emitWarning('late');` }, store);
    const text = savedText(store.allRuns, 20_000);
    assert.ok(Buffer.byteLength(text) <= 20_000);
    const { view } = restored(text);
    assert.equal(view.warnings.at(-1).message, 'late');
    assert.match(
      [...view.runs.keys()].at(-1).notes[0],
      new RegExp(`^${51 - view.warnings.length} warnings .* did not fit`),
    );
  });

  it('of version 1 still opens', () => {
    const { runs } = restoreRuns(fs.readFileSync(path.join(__dirname, 'runs-1.json'), 'utf8'), ignore);
    assert.deepEqual(
      [...runs[0].entries.values()].map(({ code }) => code),
      ['DEP0060', 'POOL1'],
    );
  });

  for (const [damage, cause] of [
    [(text) => text.slice(0, 100), /not whole JSON/],
    [(text) => text.replace('"version":1', '"version":2'), /its version is 2, not 1/],
    [(text) => text.replace('"chain":[', '"chain":[1,'), /its field "runs" is invalid/],
    [(text) => text.replace('"outline":0', '"outline":7'), /a file that it does not list/],
  ]) {
    it(`is set aside with a line in the log, for ${cause}`, async () => {
      const broken = damage(savedText((await ran(SHOP)).store.allRuns, ROOM));
      const [folder, log] = [temporaryFolder({ 'runs.json': broken }), []];
      const file = new RunsFile(folder, (line) => log.push(line));
      assert.equal(file.read(), undefined);
      assert.match(log.join(), cause);
      assert.equal(fs.readFileSync(path.join(folder, 'runs.broken.json'), 'utf8'), broken);
      file.delete();
      assert.deepEqual(fs.readdirSync(folder), []);
    });
  }
});

describe('the list after a fix', () => {
  async function fixed(store, ended) {
    const [run] = (await ran({ 'main.js': '' })).store.allRuns;
    const keys = ended.map((each) => ({ key: lastingKeyOf(each), packageFolder: each.chain.at(-1)?.folder }));
    takeInFix(store, { journal: 'journal', script: 'npm test', run, ended: keys });
  }

  it("keeps another project's warning from the same package, and has all again after an undo", async () => {
    const { store } = await ran(SHOP);
    const [merge] = store.view.warnings;
    await ran(SHOP, store);
    await fixed(store, [merge]);
    assert.deepEqual(
      store.view.warnings.map(({ code }) => code),
      ['POOL1', 'DEP0060', 'POOL1'],
    );
    assert.deepEqual(historyLabels(store.view.warnings[1]), ['not raised by npm test']);

    const later = restored(savedText(store.allRuns, ROOM));
    assert.equal(
      reviveUndone(later.allRuns, () => true),
      false,
    );
    assert.equal(
      reviveUndone(later.allRuns, () => false),
      true,
    );
    assert.equal(later.view.warnings.length, 4);
  });

  it('ends a use inside a package at every line that led to it', async () => {
    const { cwd, store } = await ran(SHOP);
    const [merge] = store.view.warnings;
    writeFiles(cwd, { 'test/main.js': `require('../lib');`, 'lib.js': `require('merge')();` });
    await capture(path.join(cwd, 'test'), ['main.js'], { store });
    assert.equal(store.view.warnings.length, 3);
    // A check has its own words for the use, so the other run's warning has another key.
    const [check] = store.allRuns[0].entries.values();
    check.type = 'RemovalWarning';
    await fixed(store, [{ ...merge, type: check.type }]);
    assert.deepEqual(
      store.view.warnings.map(({ code }) => code),
      ['POOL1'],
    );
  });

  it('keeps a call that reads like one that was rewritten', async () => {
    const call = `process.emitWarning('twin');`;
    const { store } = await ran({ 'main.js': `${call}\n// and\n${call}\n` });
    const [first] = store.view.warnings;
    store.fileChanged(first.site.file, `mended();\n// and\n${call}\n`);
    await fixed(store, [first]);
    assert.deepEqual([linesIn(store), store.view.edited], [[3], 0]);
  });
});
