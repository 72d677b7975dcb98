const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { readProjectBaseline, standingsOf } = require('../../../src/baseline/projectBaseline');
const { toPath } = require('../../../src/project/paths');
const { fingerprinter } = require('../../../src/report/formats/fingerprints');
const { runOfReport } = require('../../../src/saved/reportRun');
const { MAIN, SHOP, jsonOf, nodeWarnings } = require('../../support/command');
const { temporaryFolder } = require('../../support/files');
const { storeWithLocator } = require('../../support/programs');
const { assertValidSarif } = require('../../support/sarif');

function opened(report, folder, projects = []) {
  const store = storeWithLocator();
  const bytes = Buffer.isBuffer(report) ? report : Buffer.from(JSON.stringify(report));
  const workspace = { roots: [toPath(folder)], projects };
  store.addRun(runOfReport(path.join(temporaryFolder(), 'ci.json'), bytes, workspace, () => undefined));
  return store.view;
}

const placesIn = ({ warnings }) =>
  warnings.map(({ site }) => site && `${path.basename(site.file)}:${site.line}:${site.column}`);
const sarifOf = async (cwd) => JSON.parse((await nodeWarnings(cwd, ['--format=sarif', ...MAIN])).stderr);

describe('a report that is opened', () => {
  let json;
  before(async () => (json = await jsonOf(temporaryFolder(SHOP))));

  it('reads the same with a byte-order mark, with CRLF and in UTF-16', () => {
    const text = `\uFEFF${JSON.stringify(json, null, 2).replaceAll('\n', '\r\n')}`;
    for (const encoding of ['utf8', 'utf16le'])
      assert.deepEqual(placesIn(opened(Buffer.from(text, encoding), temporaryFolder(SHOP))), [
        'main.js:1:1',
        'main.js:2:1',
      ]);
  });

  it('finds the folder in which the command ran', () => {
    const root = temporaryFolder({ 'main.js': 'other();', 'my päckages/shop/main.js': SHOP['main.js'] });
    assert.deepEqual(placesIn(opened(json, root, [path.join(root, 'my päckages/shop')])), [
      'main.js:1:1',
      'main.js:2:1',
    ]);
  });

  it('gives no line where a moved one has a twin', () => {
    const folder = temporaryFolder({ 'main.js': `\n\n${SHOP['main.js']}require('merge')();` });
    assert.deepEqual(placesIn(opened(json, folder)), [undefined, 'main.js:4:1']);
  });

  it('is not led out of the workspace by a linked file', () => {
    const folder = temporaryFolder();
    fs.symlinkSync(path.join(temporaryFolder(SHOP), 'main.js'), path.join(folder, 'main.js'));
    assert.deepEqual(placesIn(opened(json, folder)), [undefined, undefined]);
  });

  it('may be of release 0.3.0, in either format', async () => {
    const folder = temporaryFolder(SHOP);
    const sarif = await sarifOf(folder);
    for (const { properties } of sarif.runs[0].results) delete properties.warning;
    const older = { ...json, warnings: json.warnings.map((each) => ({ ...each, call: undefined })) };
    for (const report of [sarif, older]) {
      const view = opened(report, folder);
      assert.deepEqual(placesIn(view), ['main.js:1:1', 'main.js:2:1']);
      const fields = ({ type, code, message, whose }) => [type, code, message, whose];
      assert.deepEqual(view.warnings.map(fields), json.warnings.map(fields));
    }
    assert.deepEqual(placesIn(opened(sarif, temporaryFolder({ 'main.js': 'a();\nb();' }))), [
      undefined,
      undefined,
    ]);
  });

  it('gets the verdict that the command gave, variants and twins included', async () => {
    const names = `for (const name of ['a', 'b']) process.emitWarning("The option '" + name + "' is unknown");\n`;
    const twin = `process.emitWarning('twin');\n`;
    const folder = temporaryFolder({ ...SHOP, 'main.js': `${SHOP['main.js']}${names}${twin}` });
    const gate = ['--baseline', 'node-warnings.json'];
    await nodeWarnings(folder, [...gate, '--update-baseline', ...MAIN]);
    fs.appendFileSync(path.join(folder, 'main.js'), twin);
    const report = await jsonOf(folder, [...gate, ...MAIN]);
    const { baseline } = readProjectBaseline({ file: path.join(folder, gate[1]) });
    for (const each of [report, await sarifOf(folder)]) {
      const { warnings } = opened(each, folder);
      const standings = standingsOf([...warnings].reverse(), baseline, toPath(folder));
      assert.deepEqual(
        warnings.map(({ id }) => !standings.get(id).isAccepted),
        [false, false, false, false, true],
      );
    }
    assert.deepEqual(
      report.warnings.map((each) => each.new),
      [false, false, false, false, true],
    );
  });

  it('names a warning that cannot be read, and keeps the others', () => {
    const [merge, pool] = json.warnings;
    const view = opened(
      { ...json, warnings: [null, { ...merge, chain: [null] }, pool] },
      temporaryFolder(SHOP),
    );
    assert.deepEqual(placesIn(view), ['main.js:2:1']);
    assert.deepEqual([...view.runs.keys()][0].notes, [
      'Warning 1 is left out, as it is not an object.',
      'Warning 2 is left out, as its "chain" is missing or invalid.',
    ]);
  });

  for (const [report, cause] of [
    [[], /neither the JSON nor the SARIF/],
    [{ version: 2, warnings: [] }, /looks like a baseline/],
    [{ version: 2, warnings: [], notes: [] }, /needs a newer Node Warnings/],
    [{ runs: [{ tool: { driver: { name: 'ESLint' } } }] }, /has no run of Node Warnings/],
  ])
    it(`is refused, for ${cause}`, () => assert.throws(() => opened(report, temporaryFolder()), cause));
});

describe('SARIF for code scanning', () => {
  it('names its schema, and has fingerprints that last when lines move', async () => {
    const logs = [
      await sarifOf(temporaryFolder(SHOP)),
      await sarifOf(temporaryFolder({ ...SHOP, 'main.js': `// new\n${SHOP['main.js']}` })),
    ];
    assertValidSarif(logs[0]);
    assert.match(logs[0].$schema, /sarif-2\.1\.0\.json$/);
    const [before, after] = logs.map(({ runs }) =>
      runs[0].results.map((each) => each.partialFingerprints.primaryLocationLineHash),
    );
    assert.deepEqual(after, before);
    assert.equal(new Set(before).size, 2);
  });

  // The values are those that github/codeql-action gives for these texts.
  it("has the fingerprints that GitHub's upload action would work out", () => {
    assert.equal(fingerprinter('')(1), 'c129715d7a2bc9a3:1');
    assert.equal(fingerprinter(' a\r\nb\n  \t\tc\n d')(2), '54703d4cd895b18:1');
    assert.equal(fingerprinter('Lorem ipsum dolor sit amet.\n'.repeat(10))(6), 'a7f2ff13bc495cf2:6');
  });
});
