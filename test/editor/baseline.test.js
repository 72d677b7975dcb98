const assert = require('node:assert/strict');
const fs = require('node:fs');
const vscode = require('vscode');
const { MAIN, SHOP, jsonOf, nodeWarnings } = require('../support/command');
const { command, configure, diagnostics, project } = require('../support/editor');
const {
  fromMenu,
  notification,
  page,
  press,
  row,
  statusShows,
  treeShows,
  viewText,
} = require('../support/screen');
const { becomes, eventually } = require('../support/wait');

const BASELINE = ['--baseline', 'node-warnings.json'];
const WITH_ANOTHER = `${SHOP['main.js']}process.emitWarning('queue is full', 'QueueWarning');\n`;

describe('the baseline in the editor', () => {
  // The second folder is the project, as the baseline is at a project's root.
  const shop = (files) => project({ ...SHOP, ...files }, 1, { isWholeFolder: true });
  const entriesOf = (p) => JSON.parse(fs.readFileSync(p.path('node-warnings.json'))).warnings;
  const severities = () =>
    diagnostics()
      .map(({ range, severity }) => `${range.start.line + 1} ${vscode.DiagnosticSeverity[severity]}`)
      .sort();
  const newLinesInCi = async (p) =>
    (await jsonOf(p.folder, [...BASELINE, ...MAIN])).warnings
      .filter((each) => each.new)
      .map(({ site }) => site.line);

  async function acceptWith(text, reason) {
    await fromMenu(text, 'Accept…');
    const input = (await page()).locator('.quick-input-widget:visible input[type=text]');
    await input.fill(reason);
    await input.press('Enter');
  }

  it('counts what it accepts apart, as the command does', async () => {
    const p = shop();
    await nodeWarnings(p.folder, [...BASELINE, '--update-baseline', ...MAIN]);
    const reason = 'until [then](command:x)';
    const warnings = entriesOf(p).map((entry) => (entry.code === 'POOL1' ? { ...entry, reason } : entry));
    const saved = `\uFEFF${JSON.stringify({ version: 2, warnings }, null, 2).replaceAll('\n', '\r\n')}`;
    p.write({ 'node-warnings.json': saved, 'main.js': WITH_ANOTHER });
    await p.run();
    await statusShows('Node warnings: 1 new, 2 accepted');
    await becomes(severities, ['1 Hint', '2 Hint', '3 Warning']);
    assert.deepEqual(await newLinesInCi(p), [3]);
    await treeShows(`
      QueueWarning: queue is full at other/main.js:3, in your code | new
      Accepted | (2)
    `);
    await (await row('Accepted')).click();
    await (await row(`accepted: ${reason}`)).waitFor();
  });

  it('is followed as it comes, changes and breaks', async () => {
    const p = shop({ 'main.js': WITH_ANOTHER });
    await p.run();
    await statusShows('3 Node warnings');
    await nodeWarnings(p.folder, [...BASELINE, '--update-baseline', ...MAIN]);
    await statusShows('Node warnings: 0 new, 3 accepted');
    p.write({ 'node-warnings.json': { version: 1, warnings: entriesOf(p).slice(0, 1) } });
    await statusShows('Node warnings: 2 new, 1 accepted');
    p.write({ 'node-warnings.json': '{ "version": 2, "warnings": [{}] }' });
    await statusShows('3 Node warnings');
    assert.match(
      await viewText(),
      /No warning counts as accepted, as the baseline node-warnings.json is broken at warning 1/,
    );
  });

  it('is written by Accept…, with a reason that the command reads, and that can be undone', async () => {
    const p = shop({ 'main.js': WITH_ANOTHER });
    await p.run();
    await (await row('QueueWarning')).waitFor();
    await eventually(async () => assert.doesNotMatch(await viewText(), /No warnings so far/));
    await acceptWith('POOL1', 'until the pool is replaced');
    await statusShows('Node warnings: 2 new, 1 accepted');
    const { warnings } = await jsonOf(p.folder, [...BASELINE, ...MAIN]);
    assert.deepEqual(
      warnings.map((each) => [each.new, each.reason]),
      [
        [true, null],
        [false, 'until the pool is replaced'],
        [true, null],
      ],
    );

    await command('notifications.clearAll');
    const before = entriesOf(p);
    await acceptWith('DEP0060', '');
    await statusShows('Node warnings: 1 new, 2 accepted');
    assert.deepEqual(await newLinesInCi(p), [3]);
    await press('Accepted 1 warning in other/node-warnings.json', 'Undo');
    await statusShows('Node warnings: 2 new, 1 accepted');
    assert.deepEqual(entriesOf(p), before);
  });

  it('has its reason in the hover', async () => {
    const p = project({ 'main.js': `process.emitWarning('pool is empty', 'PoolWarning', 'POOL1');` });
    await configure('nodeWarnings.baseline', `${p.name}/accepted.json`);
    await p.run();
    await acceptWith('POOL1', 'until **then**');
    await statusShows('Node warnings: 0 new, 1 accepted');
    assert.ok((await p.hover('main.js', 1)).includes('The baseline accepts it: “until **then**”'));
  });

  it('is not written over when it is broken', async () => {
    const p = shop({ 'node-warnings.json': '{ half' });
    await p.run();
    await acceptWith('POOL1', 'why not');
    await notification('Nothing was accepted, as the baseline');
    assert.equal(fs.readFileSync(p.path('node-warnings.json'), 'utf8'), '{ half');
  });

  it('can be the file that a setting names', async () => {
    const p = shop();
    await configure('nodeWarnings.baseline', 'ci/accepted.json');
    await p.run();
    await eventually(async () => assert.match(await viewText(), /the baseline accepted.json is missing/));
    await nodeWarnings(p.folder, ['--baseline', 'ci/node 24.json', '--update-baseline', ...MAIN]);
    await configure('nodeWarnings.baseline', 'ci/node 24.json');
    await statusShows('Node warnings: 0 new, 2 accepted');
  });
});
