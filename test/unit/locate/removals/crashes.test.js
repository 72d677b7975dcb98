const assert = require('node:assert/strict');
const { nodeBinary } = require('../../../host/tools');
const { installedPackage } = require('../../../support/files');
const { programIn, runPlainly, runWatched } = require('../../../support/removals');

const ASSERTION = `import a from './package.json' assert { type: 'json' };`;
const withPackage = (name, main, code, manifest) => ({
  [name]: main,
  'package.json': { dependencies: { old: '1' } },
  ...installedPackage('old', code, manifest),
});

const EXPLAINED = {
  'a call': [`require('util').isDate(1);`, 'main.js:1 DEP0047'],
  'a call of an unpacked function': [`const { isDate: is } = require('util');\nis(1);`, 'main.js:2 DEP0047'],
  'a call in a promise': [
    `const util = require('util');\nPromise.resolve().then(() => util.log(1));`,
    'main.js:2 DEP0059',
  ],
  'a callback': [`const util = require('util');\n[1].filter(util.isNumber);`, 'main.js:2 DEP0052'],
  'a prototype, inside a package': [
    withPackage(
      'main.js',
      `\nrequire('old');`,
      `var SlowBuffer = require('buffer').SlowBuffer;\nvar equal = SlowBuffer.prototype.equal;`,
    ),
    'main.js:2 DEP0030 old',
  ],
  'a base class': [
    `const { CallTracker } = require('assert');\nclass Mine extends CallTracker {}`,
    'main.js:2 DEP0173',
  ],
  'a method': [
    `const res = new (require('http').ServerResponse)({});\nres.writeHeader(200);`,
    'main.js:2 DEP0063',
  ],
  'a property of an instance': [
    `const [entry] = require('fs').readdirSync('.', { withFileTypes: true });\nrequire('path').join(entry.path, entry.name);`,
    'main.js:2 DEP0178',
  ],
  'a module': [`require('_stream_readable');`, 'main.js:1 DEP0193'],
  'a binding': [`process.binding('http_parser');`, 'main.js:1 DEP0111'],
  'an option': [`require('fs').rmdirSync('a', { recursive: true });`, 'main.js:1 DEP0147'],
  'a named import': [{ 'main.mjs': `\nimport { isDate } from 'util';` }, 'main.mjs:2 DEP0047'],
  'an import assertion': [{ 'main.mjs': `import './data.mjs';`, 'data.mjs': `\n${ASSERTION}` }, 'data.mjs:2'],
  'an import assertion, inside a package': [
    withPackage('main.mjs', `\nimport 'old';`, ASSERTION, {
      type: 'module',
      exports: { import: './index.js' },
    }),
    'main.mjs:2 old',
  ],
};

const OTHERS = {
  'an error of its own': `throw new Error('util.isDate is not a function');`,
  "another object's function of the same name": `const util = {};\nutil.isDate(1);`,
  'a function that never was': `require('util').isBanana(1);`,
  'another fault on a line with a removed name': `const util = require('util');\nconst is = util.isDate || undefined.isDate;`,
  'a path of something else': `const file = {};\nrequire('path').join(file.path);`,
  'a missing package': `require('left-pad');`,
  'a typing error': { 'main.mjs': `const a = 1 assert(a);` },
  'a thrown text': `throw 'no';`,
};

describe('a crash', () => {
  async function crash(source) {
    const program = programIn(source);
    const [plain, watched] = await Promise.all([runPlainly(program, 26), runWatched(program, 26)]);
    assert.notEqual(plain.status, 0);
    assert.equal(watched.status, plain.status);
    assert.ok(watched.stderr.startsWith(plain.stderr), `${watched.stderr}\n${plain.stderr}`);
    return watched;
  }

  for (const [name, [source, expected]] of Object.entries(EXPLAINED)) {
    it(`is explained for ${name}`, async () => {
      const { breakages, removals, stderr } = await crash(source);
      assert.deepEqual(breakages, [expected], stderr);
      assert.match(removals[0].message, / was removed in Node 2\d$/);
    });
  }

  for (const [name, source] of Object.entries(OTHERS))
    it(`gets no word for ${name}`, async () => assert.deepEqual((await crash(source)).report.warnings, []));

  it('is explained for a flag', async () => {
    const command = [nodeBinary(24), '--experimental-permission', 'main.js'];
    const { status, removals } = await runWatched(programIn(''), 24, [], command);
    assert.deepEqual(
      [status, removals.map(({ message }) => message)],
      [9, ['--experimental-permission was removed in Node 24']],
    );
  });
});
