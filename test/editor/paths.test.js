const assert = require('node:assert/strict');
const vscode = require('vscode');
const { counts, project } = require('../support/editor');
const { installedPackage } = require('../support/files');

describe('paths', () => {
  it('may have spaces, accents and brackets, in a package too', async () => {
    const name = 'my app (v2)/größe [1].js';
    const p = project({
      [name]: `require('old')();`,
      ...installedPackage('old', `module.exports = () => require('util')._extend({}, {});`),
    });
    await p.run({ program: name });
    await p.shows(
      `${name}:1 DeprecationWarning: The \`util._extend\` API is deprecated. Please use Object.assign() instead. (inside old 1.0.0)`,
    );
    assert.match(await p.hover(name, 1), /old 1\.0\.0, at \[index\.js:1\]/);
  });

  it('in another letter case lead to one diagnostic, with its hover, fix and edits', async () => {
    const p = project({
      'main.js': `require('./Helpers');\nrequire('./HELPERS');`,
      'helpers.js': `new Buffer('a');\n`,
    });
    await p.run();
    await p.marks('helpers.js:1');
    assert.equal((await counts()).length, 1);
    assert.match(await p.hover('helpers.js', 1), /Why this line/);

    const editor = await p.open('helpers.js');
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), '\n'));
    await p.marks('helpers.js:2');
    const [fix] = await p.actions('helpers.js', 2);
    await vscode.workspace.applyEdit(fix.edit);
    await p.marks();
    assert.equal(editor.document.getText(), `\nBuffer.from('a');\n`);
  });
});
