// One file can have several spellings on Windows and macOS.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Files } = require('../../../src/project/files');
const { resolvePackage } = require('../../../src/project/packages');
const { Project } = require('../../../src/project/project');
const { hasShortName } = require('../../../src/protocol/fileNames');
const { Inbox } = require('../../../src/records/inbox');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { captured } = require('../../support/programs');
const { listener } = require('../../support/records');

const ignoresCase = () => fs.existsSync(path.join(temporaryFolder({ a: '' }), 'A'));
const withDrive = (change, file) => change.call(file[0]) + file.slice(1);

/** Windows gives each long name a short one too. */
const shortPath = (folder) =>
  execFileSync('cmd', ['/c', 'for %A in (.) do @echo %~sA'], {
    cwd: folder,
    encoding: 'latin1',
    windowsVerbatimArguments: true,
  }).trim();

describe('a file under another letter case', () => {
  it('is one warning, under its spelling on disk', async function () {
    if (!ignoresCase()) this.skip();
    const files = {
      'main.js': `require('./LIB/Helpers');\nrequire('./lib/HELPERS.js');`,
      'lib/helpers.js': `process.emitWarning('old');`,
    };
    assert.deepEqual((await captured(files)).counts, ['lib/helpers.js:1 ×2']);
  });

  it('is another file where the disk tells them apart', async function () {
    if (ignoresCase()) this.skip();
    const warn = `process.emitWarning('old');`;
    const { sites } = await captured({
      'main.js': `require('./a');\nrequire('./A');`,
      'a.js': warn,
      'A.js': warn,
    });
    assert.deepEqual(sites, ['a.js:1', 'A.js:1']);
  });
});

describe('on Windows', () => {
  before(function () {
    if (process.platform !== 'win32') this.skip();
  });

  it('a package is the same whatever the case of the drive letter', () => {
    const cwd = temporaryFolder(installedPackage('a', ''));
    const { toUpperCase, toLowerCase } = String.prototype;
    const folders = [toUpperCase, toLowerCase].map(
      (change) => resolvePackage(new Files(assert.fail), withDrive(change, cwd), 'a').folder,
    );
    assert.deepEqual(folders, Array(2).fill(withDrive(toLowerCase, path.join(cwd, 'node_modules', 'a'))));
  });

  it('a file under a short path is that under the long one', () => {
    const cwd = temporaryFolder({ 'a long name/main.js': '' });
    const short = shortPath(path.join(cwd, 'a long name'));
    assert.ok(hasShortName(short), short);
    const project = new Project(new Files(assert.fail), { roots: [cwd] });
    assert.equal(project.pathOf(path.join(short, 'main.js')), path.join(cwd, 'a long name', 'main.js'));
  });

  it('a record folder is never watched by its short path', () => {
    const short = shortPath(path.join(temporaryFolder({ 'a long name/keep': '' }), 'a long name'));
    const { watch } = fs;
    const watched = [];
    fs.watch = (folder, ...rest) => (watched.push(folder), watch(folder, ...rest));
    try {
      new Inbox(path.join(short, 'records'), listener().host, {}).close();
    } finally {
      fs.watch = watch;
    }
    assert.deepEqual(
      watched.map((folder) => folder.endsWith('a long name\\records') && !hasShortName(folder)),
      [true],
    );
  });
});
