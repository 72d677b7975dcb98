// Each program is also run on the target, so that real Node decides what is right.
const assert = require('node:assert/strict');
const { installedPackage } = require('../../../support/files');
const { programIn, runPlainly, runWatched } = require('../../../support/removals');

const UTIL = `const util = require('util');`;
const withPackage = (main, code) => ({
  'main.js': main,
  'package.json': { dependencies: { old: '1' } },
  ...installedPackage('old', code),
});
const TS_IMPORT_STAR = `const star = (from) => { const to = {}; for (const key in from) Object.defineProperty(to, key, { enumerable: true, get: () => from[key] }); return to; };`;

/** The program, the Node that it runs on, the target, and what must be reported. */
const BREAKING = {
  'a call': [`${UTIL}\nutil.isDate(1);`, 18, 24, 'main.js:2 DEP0047'],
  'every call, in one run': [
    `${UTIL}\nutil.isDate(1);\nutil.isDate(2);\nutil.isNull(1);`,
    22,
    24,
    'main.js:2 DEP0047',
    'main.js:3 DEP0047',
    'main.js:4 DEP0050',
  ],
  'a call of an unpacked function': [
    `const { isDate: is } = require('util');\nis(1);`,
    20,
    24,
    'main.js:2 DEP0047',
  ],
  'a call on a copy': [`const util = { ...require('util') };\nutil.isDate(1);`, 20, 24, 'main.js:2 DEP0047'],
  'a call on what TypeScript makes of an import': [
    `${TS_IMPORT_STAR}\nconst util = star(require('util'));\n(0, util.isDate)(1);`,
    20,
    24,
    'main.js:3 DEP0047',
  ],
  'a callback': [`${UTIL}\n[1].filter(util.isNumber);`, 20, 24, 'main.js:2 DEP0052'],
  'a call through another file': [
    { 'main.js': `require('./is').isDate(1);`, 'is.js': `exports.isDate = require('util').isDate;` },
    20,
    24,
    'main.js:1 DEP0047',
  ],
  'a call after a test for a namesake': [
    `${UTIL}\nconst options = { log: true };\nif (options.log) util.log('a');`,
    20,
    24,
    'main.js:3 DEP0059',
  ],
  'a call of a name that another scope tests': [
    `const { isDate } = require('util');\nconst f = (isDate) => isDate || 0;\nisDate(1);`,
    20,
    24,
    'main.js:3 DEP0047',
  ],
  'a call after a test for something else': [
    `${UTIL}\nif (util.types) util.isDate(1);`,
    20,
    24,
    'main.js:2 DEP0047',
  ],
  'a call after a test for an ancient Node': [
    `${UTIL}\nconst major = parseInt(process.versions.node, 10);\nif (major >= 6 && !/^v0\\.8\\./.test(process.version)) util.isDate(1);`,
    20,
    24,
    'main.js:3 DEP0047',
  ],
  'a call in a try that gives up': [
    `${UTIL}\ntry { util.isDate(1); } catch (error) { console.error(error); process.exit(1); }`,
    20,
    24,
    'main.js:2 DEP0047',
  ],
  'a call in a try that answers with a 500': [
    `${UTIL}\nconst response = { status: (code) => (process.exitCode = code % 7) };\ntry { util.isDate(1); } catch { response.status(500); }`,
    20,
    24,
    'main.js:3 DEP0047',
  ],
  'a call in a try that prints the error and returns nothing': [
    `${UTIL}\nfunction is() { try { return util.isNull(null); } catch (error) { console.error(error); return null; } }\nis().toString();`,
    20,
    24,
    'main.js:2 DEP0050',
  ],
  'a constant in a try, which gives undefined and throws nothing': [
    `const fs = require('fs');\nconst runs = () => { try { fs.accessSync(__filename, fs.X_OK); return true; } catch { return false; } };\nif (runs()) process.exit(1);`,
    22,
    26,
    'main.js:2 DEP0176',
  ],
  'F_OK, where it is no mode of access': [
    `const fs = require('fs');\nconst modes = { exists: fs.F_OK };\nmodes.exists.toFixed();`,
    22,
    26,
    'main.js:2 DEP0176',
  ],
  'the message of assert.fail': [
    `try { require('assert').fail(1, 2, 'third'); } catch ({ message }) { if (message !== 'third') process.exit(1); }`,
    22,
    26,
    'main.js:1 DEP0094',
  ],
  'a prototype, inside a package': [
    withPackage(
      `\nrequire('old');`,
      `const { SlowBuffer } = require('buffer');\nSlowBuffer.prototype.equal;`,
    ),
    22,
    26,
    'main.js:2 DEP0030 old',
  ],
  'a class': [`new (require('assert').CallTracker)();`, 22, 26, 'main.js:1 DEP0173'],
  instanceof: [
    `const { SlowBuffer } = require('buffer');\n[] instanceof SlowBuffer;`,
    22,
    26,
    'main.js:2 DEP0030',
  ],
  'a function that cannot be redefined': [
    `require('crypto').createCipher('aes192', 'key');`,
    20,
    22,
    'main.js:1 DEP0106',
  ],
  'a method': [
    `const response = new (require('http').ServerResponse)({});\nresponse.writeHeader(200);`,
    22,
    26,
    'main.js:2 DEP0063',
  ],
  'a getter': [
    `const response = new (require('http').OutgoingMessage)();\nresponse.setHeader('a', 'b');\nresponse._headers.a;`,
    20,
    24,
    'main.js:3 DEP0066',
  ],
  'a property of an instance': [
    `const [entry] = require('fs').readdirSync('.', { withFileTypes: true });\nentry.path.length;`,
    20,
    24,
    'main.js:2 DEP0178',
  ],
  'a constant': [`const fs = require('fs');\nfs.R_OK.toFixed();`, 22, 26, 'main.js:2 DEP0176'],
  'a module': [`require('stream');\nrequire('_stream_readable');`, 22, 26, 'main.js:2 DEP0193'],
  'a binding': [`process.binding('http_parser');`, 20, 24, 'main.js:1 DEP0111'],
  'an option': [
    `const fs = require('fs');\nfs.mkdirSync('a', { recursive: true });\nfs.rmdirSync('a', { recursive: true });`,
    18,
    26,
    'main.js:3 DEP0147',
  ],
  'an option, inside a package': [
    withPackage(
      `require('old')();`,
      `const fs = require('fs');\nmodule.exports = () => { fs.mkdirSync('a', { recursive: true }); return fs.promises.rmdir('a', { recursive: true }); };`,
    ),
    22,
    26,
    'main.js:1 DEP0147 old',
  ],
  'an argument': [
    `const fs = require('fs');\nfs.truncateSync(fs.openSync('a', 'w'));`,
    20,
    24,
    'main.js:2 DEP0081',
  ],
  'an unused named import': [
    { 'main.mjs': `\nimport { format, isDate } from 'util';` },
    20,
    24,
    'main.mjs:2 DEP0047',
  ],
  'a named export, inside a package': [
    {
      'main.mjs': `import 'old';`,
      'package.json': { dependencies: { old: '1' } },
      ...installedPackage('old', `export { isDate } from 'node:util';`, { type: 'module' }),
    },
    22,
    24,
    'main.mjs:1 DEP0047 old',
  ],
  'a call on a default import': [
    { 'main.mjs': `import util from 'util';\nutil.isDate(1);` },
    20,
    24,
    'main.mjs:2 DEP0047',
  ],
  'a call on a namespace': [
    { 'main.mjs': `import * as util from 'util';\nutil.isDate(1);` },
    20,
    24,
    'main.mjs:2 DEP0047',
  ],
  'an import assertion': [
    { 'main.mjs': `\nimport a from './package.json' assert { type: 'json' };` },
    18,
    22,
    'main.mjs:2',
  ],
  'a file with a BOM and CRLF, in a folder with accents': [
    { 'dé jà/main.js': `\uFEFF${UTIL}\r\n\r\nutil.isDate(1);\r\n` },
    20,
    24,
    'dé jà/main.js:3 DEP0047',
  ],
};

const SAFE = {
  'a || b': `${UTIL}\nconst isDate = util.isDate || util.types.isDate;\nisDate(1);`,
  'a ?? b, called at once': `${UTIL}\n(util.isDate ?? util.types.isDate)(1);`,
  typeof: `${UTIL}\nif (typeof util.isDate === 'function') util.isDate(1);`,
  in: `${UTIL}\n'isDate' in util && util.isDate(1);`,
  'a conditional': `${UTIL}\nutil.isDate ? util.isDate(1) : false;`,
  'an early return': `${UTIL}\n(() => { if (!util.isDate) return; util.isDate(1); })();`,
  'a kept answer': `${UTIL}\nconst hasIt = !!util.isDate;\nif (hasIt) util.isDate(1);`,
  '?.': `${UTIL}\nutil.isDate?.(1);\nrequire('buffer').SlowBuffer?.prototype;`,
  'a default': `const { isDate = () => false } = require('util');\nisDate(1);`,
  'a try with a fallback': `${UTIL}\nlet is;\ntry { is = util.isDate(1); } catch { is = false; }`,
  'an optional module': `let Readable;\ntry { Readable = require('_stream_readable'); } catch { Readable = require('stream').Readable; }`,
  'an optional binding': `try { process.binding('http_parser'); } catch (error) {}`,
  'an optional package': withPackage(
    `try { require('old'); } catch {}`,
    `require('buffer').SlowBuffer.prototype;`,
  ),
  'a version check': `${UTIL}\nif (Number(process.versions.node.split('.')[0]) < 23) util.isDate(1);`,
  'a version check by pattern': `${UTIL}\nif (/^v(1\\d|2[0-2])\\./.test(process.version)) util.isDate(1);`,
  'a polyfill': {
    'main.js': `require('./fill');\nrequire('util').isDate(1);`,
    'fill.js': `${UTIL}\nif (!util.isDate) util.isDate = util.types.isDate;`,
  },
  'a replacement': `${UTIL}\nutil.isDate = util.types.isDate;\nutil.isDate(1);`,
  'a fallback in another file': {
    'main.js': `require('./is').isDate(1);`,
    'is.js': `${UTIL}\nexports.isDate = util.isDate || util.types.isDate;`,
  },
  'a read that is never used': `const { isDate } = require('util');\nconst SlowBuffer = require('buffer').SlowBuffer;`,
  'copies and loops': `for (const name of ['fs', 'util', 'buffer', 'crypto', 'timers']) { const all = { ...require(name) }; for (const key in all) all[key]?.name; }`,
  'a constant with a fallback': `const fs = require('fs');\nfs.accessSync('.', fs.R_OK || fs.constants.R_OK);`,
  'F_OK as the mode of access': `const fs = require('fs');\nconst { F_OK } = fs;\nfs.accessSync('.', F_OK);\nfs.access('.', fs.F_OK | fs.constants.R_OK, () => {});\n((mode = fs.F_OK) => fs.promises.access('.', mode))();`,
  'a read from a getter in a try with a fallback': `const response = new (require('http').OutgoingMessage)();\nresponse.setHeader('a', 'b');\ntry { response._headers.a; } catch { response.getHeader('a'); }`,
  "another object's constant": `const fs = require('fs');\nconst { R_OK } = fs.constants;\nfs.accessSync('.', R_OK | fs.constants.W_OK);`,
  'an assignment': `const response = new (require('http').OutgoingMessage)();\nconst kept = (response._headers = response._headers || {});`,
  'parentPath ?? path': `const [entry] = require('fs').readdirSync('.', { withFileTypes: true });\n(entry.parentPath ?? entry.path).length;\nJSON.stringify({ ...entry });`,
  "Node's own uses": `const fs = require('fs');\nfs.createReadStream(__filename).pipe(require('zlib').createGzip()).resume();\nfs.readdirSync('.', { recursive: true, withFileTypes: true });\nnew (require('http').ServerResponse)({}).writeHead(200);`,
  'an import in a comment or a text': {
    'main.mjs': `// import { isDate } from 'util';\nexport const text = "import a from 'a' assert { type: 'json' }";`,
  },
  'a namespace that is only imported': {
    'main.mjs': `import * as util from 'util';\nimport fs from 'fs';\nutil.format(fs.constants.F_OK);`,
  },
};

describe('a check for a later Node', () => {
  for (const [name, [source, from, to, ...expected]] of Object.entries(BREAKING)) {
    it(`foretells ${name}`, async () => {
      const program = programIn(source);
      const { breakages, status, stderr } = await runWatched(program, from, [`--target=${to}`]);
      assert.deepEqual([breakages, status], [expected, 1], stderr);
      assert.notEqual((await runPlainly(program, to)).status, 0);
    });
  }

  for (const [name, source] of Object.entries(SAFE)) {
    it(`raises no alarm for ${name}`, async () => {
      const program = programIn(source);
      const runs = await Promise.all([20, 22].map((from) => runWatched(program, from, ['--target=26'])));
      for (const { breakages, status, stderr } of runs)
        assert.deepEqual([breakages, status], [[], 0], stderr);
      assert.equal((await runPlainly(program, 26)).status, 0);
    });
  }

  it("shows a use once, and keeps Node's own warning of one that is guarded", async () => {
    const program = programIn(`${UTIL}\nutil.isDate?.(1);\nutil.isDate(1);`);
    const { report } = await runWatched(program, 22, ['--target=24']);
    assert.deepEqual(
      report.warnings.map(({ type, site, count }) => `${type} ${site.line} ×${count}`),
      ['RemovalWarning 3 ×1', 'DeprecationWarning 2 ×1'],
    );
  });

  it('leaves out a removal that is later than the target', async () => {
    const program = programIn(`require('buffer').SlowBuffer.prototype;\nrequire('util').isDate(1);`);
    const { removals } = await runWatched(program, 20, ['--target=24']);
    const found = removals.map(({ message, removedIn, breaksOn }) => [message, removedIn, breaksOn]);
    assert.deepEqual(found, [['`util.isDate` is gone from Node 23; this call will throw', 23, 24]]);
  });
});
