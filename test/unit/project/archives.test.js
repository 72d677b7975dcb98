const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { strToU8, zipSync } = require('fflate');
const { Files } = require('../../../src/project/files');
const { temporaryFolder } = require('../../support/files');

const ENTRIES = {
  'node_modules/a/index.js': strToU8('// café\n'.repeat(50)),
  'node_modules/a/empty.js': strToU8(''),
  'node_modules/a/lib/é b.js': strToU8('b'),
};

/** The folder of package `a` in a zip with these bytes. */
function packageIn(bytes) {
  const archive = path.join(temporaryFolder(), 'a.zip');
  fs.writeFileSync(archive, bytes);
  return path.join(archive, 'node_modules', 'a');
}

describe('a package in a zip', () => {
  for (const [how, level] of Object.entries({ stored: 0, compressed: 9 })) {
    it(`is read and listed when it is ${how}`, () => {
      const folder = packageIn(zipSync(ENTRIES, { level }));
      const files = new Files(assert.fail);
      const textOf = (name) => files.read(path.join(folder, name))?.text;
      assert.deepEqual(['index.js', 'empty.js', 'lib/é b.js', 'missing.js'].map(textOf), [
        '// café\n'.repeat(50),
        '',
        'b',
        undefined,
      ]);
      assert.deepEqual(files.list(folder), [
        { name: 'index.js', isFolder: false },
        { name: 'empty.js', isFolder: false },
        { name: 'lib', isFolder: true },
      ]);
      assert.equal(files.isFile(path.join(folder, 'lib')), false);
    });
  }

  it('has no files when the zip is cut short', () => {
    const folder = packageIn(zipSync(ENTRIES).subarray(0, 60));
    const files = new Files(assert.fail);
    assert.deepEqual([files.read(path.join(folder, 'index.js')), files.list(folder)], [undefined, []]);
  });
});
