const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAIN, SHOP, nodeWarnings } = require('../support/command');
const { command, diagnostics, project } = require('../support/editor');
const { installedPackage, temporaryFolder } = require('../support/files');
const {
  fromMenu,
  notification,
  page,
  pick,
  pickItems,
  row,
  statusShows,
  treeShows,
  viewText,
} = require('../support/screen');

describe('Open Report', () => {
  /** Runs the command on another copy of the project, as CI would. */
  async function reportOf(format, files = SHOP) {
    const ci = temporaryFolder(files);
    await nodeWarnings(ci, ['--format', format, '--output', `ci.${format}`, ...MAIN]);
    return path.join(ci, `ci.${format}`);
  }

  for (const format of ['json', 'sarif']) {
    it(`shows the ${format} of another checkout on the lines of this one, and agrees with the baseline`, async () => {
      const report = await reportOf(format);
      const p = project(
        { ...SHOP, 'main.js': `// A later commit.\r\n{\r\n  ${SHOP['main.js'].replaceAll('\n', '\r\n  ')}}` },
        1,
        { isWholeFolder: true },
      );
      await command('nodeWarnings.openReport', report);
      await treeShows(`
        DeprecationWarning: DEP0060 util._extend() at other/main.js:3, inside merge 1.0.0 | from ci.${format} · Find a fix, or report it to merge.
        PoolWarning: POOL1 pool is empty at other/main.js:4, in your code | from ci.${format}
      `);

      await nodeWarnings(path.dirname(report), [
        '--baseline',
        p.path('node-warnings.json'),
        '--update-baseline',
        ...MAIN,
      ]);
      await command('nodeWarnings.openReport', report);
      await statusShows('Node warnings: 0 new, 2 accepted');
      await p.run();
      await (await row('Accepted')).click();
      await (await row('×2')).waitFor();
      await statusShows('Node warnings: 0 new, 2 accepted');
    });
  }

  it('asks for the file, and keeps a warning whose line this checkout lacks', async () => {
    const p = project({ ...SHOP, 'main.js': `require('merge')();\nsomethingElse();\n` });
    fs.copyFileSync(await reportOf('json'), p.path('ci.json'));
    void command('nodeWarnings.openReport');
    await pickItems();
    await (await page()).locator('.quick-input-widget:visible input[type=text]').fill(p.folder + path.sep);
    await pick('ci.json');
    await p.marks('main.js:1');
    await (await row('POOL1 pool is empty with no location')).waitFor();
    assert.match(await p.hover('main.js', 1), /It is from the report ci\.json/);
  });

  it('says that a package has another version here, and searches no fix from that', async () => {
    const p = project({ ...SHOP, ...installedPackage('merge', '', { version: '2.0.0' }) });
    fs.copyFileSync(await reportOf('json'), p.path('ci.json'));
    await command('nodeWarnings.openReport', p.path('ci.json'));
    await fromMenu('merge is now 2.0.0', 'Find a Fix');
    await notification('The package has changed since this warning was seen');
  });

  it('keeps its text as text, and opens nothing outside the workspace', async () => {
    const report = await reportOf('json');
    const p = project(SHOP);
    const outside = path.join(path.dirname(report), 'main.js');
    const {
      warnings: [, pool],
      ...rest
    } = JSON.parse(fs.readFileSync(report));
    const message = '[run](command:workbench.action.quit) **now**';
    const at = (file) => ({ ...pool, code: undefined, message: 'outside', site: { ...pool.site, file } });
    const warnings = [
      { ...pool, detail: message },
      at(outside),
      at(path.relative(p.folder, outside)),
      { ...pool, count: 'many' },
    ];
    p.write({ 'ci.json': { ...rest, warnings, gaps: [message] } });
    await command('nodeWarnings.openReport', p.uri('ci.json'));
    await p.marks('main.js:2');
    assert.equal(diagnostics().length, 1);
    await (await row('outside with no location')).waitFor();
    const text = await viewText();
    assert.match(text, /Warning 4 is left out, as its "count" is missing or invalid/);
    assert.ok(text.includes(`Warnings may be missing, as ${message}`));
    const [hover] = await command(
      'vscode.executeHoverProvider',
      p.uri('main.js'),
      diagnostics()[0].range.start,
    ).then((all) => all.filter(({ contents }) => contents[0].value.includes('Why this line')));
    assert.ok(hover.contents[0].value.includes('\\[run\\]\\(command\\:'));
  });

  it('names what is wrong with a file, and leaves the list as it is', async () => {
    const p = project({ ...SHOP, 'log.json': 'npm test\n' });
    await p.run();
    await command('nodeWarnings.openReport', p.path('log.json'));
    await notification('Could not open log.json: it cannot be read as JSON');
    await command('nodeWarnings.openReport', p.path('package.json'));
    await notification('it is neither the JSON nor the SARIF of node-warnings');
    await p.marks('main.js:1', 'main.js:2');
  });
});
