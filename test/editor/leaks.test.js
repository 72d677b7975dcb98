// What the editor shows of a listener leak.
const assert = require('node:assert/strict');
const path = require('node:path');
const vscode = require('vscode');
const { diagnostics, project } = require('../support/editor');
const { installedPackage } = require('../support/files');
const { row, treeText } = require('../support/screen');
const { becomes, eventually } = require('../support/wait');

const JOBS = {
  'main.js': `const start = require('./jobs');\nfor (let i = 0; i < 10; i++) start(i);\nrequire('hook');\nfor (let i = 0; i < 336; i++) start(i);`,
  'jobs.js': `module.exports = (job) => {\n  process.on('price', () => job);\n};`,
  ...installedPackage('hook', `process.on('price', function hook() {});`),
};

describe('a listener leak', () => {
  it('has its growth in the diagnostic, and a link to each holder in the hover and the tree', async () => {
    const p = project(JOBS);
    await p.run();
    await eventually(() =>
      assert.match(p.squiggles().join(), /^jobs\.js:2 .* grew to 347, and is still there$/),
    );
    assert.equal(diagnostics()[0].relatedInformation[0].message, '1 from hook 1.0.0');
    assert.match(
      await p.hover('jobs.js', 2),
      /10 from \[jobs\.js:2\]\(file:.*#L2.*\), 1 from \[hook 1\.0\.0\]\(file:.*index\.js#L1/,
    );

    await eventually(async () => assert.match(await treeText(), /jobs\.js:2, in your code \| grew to 347/));
    await (await row('MaxListeners')).locator('.monaco-tl-twistie').click();
    await eventually(async () =>
      assert.match(await treeText(), /\n {2}10 from jobs\.js:2\n {2}1 from hook 1\.0\.0\n/),
    );
    await (await row('1 from hook')).click();
    await becomes(() => path.basename(vscode.window.activeTextEditor?.document.fileName ?? ''), 'index.js');
  });

  it('changes its diagnostic as the count falls back', async () => {
    const p = project({
      'main.js': `for (let i = 0; i < 30; i++) process.on('price', () => i);
        const timer = setInterval(() => require('fs').existsSync('go') && (process.removeAllListeners('price'), clearInterval(timer)), 20);`,
    });
    const { ended } = await p.start({ noDebug: true });
    await eventually(() => assert.match(p.squiggles().join(), /grew to 30, and is still there$/));
    p.write({ go: '' });
    await ended;
    await eventually(() => assert.match(p.squiggles().join(), /grew to 30, and fell back to 0$/));
    assert.match(await p.hover('main.js', 1), /Raise the limit with process\.setMaxListeners\(30\)/);
  });
});
