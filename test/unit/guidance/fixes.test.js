const assert = require('node:assert/strict');
const { Fixer, fixableCodes, withEdits } = require('../../../src/guidance/fixes');
const { captured } = require('../../support/programs');
const { TYPE_TESTS } = require('../../support/rewrites');

describe('a quick fix', () => {
  const TREE = `fs.mkdirSync('a/b', { recursive: true });`;
  const RESPONSE = `const response = new (require('http').ServerResponse)({ method: 'GET' });`;
  // The code, a Node on which it warns, the title's replacement, and a program that prints what the call gives.
  const FIXES = [
    ['DEP0060', 24, 'Object.assign()', `console.log(require('node:util')._extend({ a: 1 }, { b: 2 }));`],
    [
      'DEP0060',
      24,
      'Object.assign()',
      `const { _extend: merge } = require('util');\nconsole.log(merge({}, null));`,
    ],
    ['DEP0060', 24, 'Object.assign()', `import util from 'util';\nconsole.log(util\n  ._extend({}, [1]));`],
    ['DEP0044', 24, 'Array.isArray()', `import { isArray } from 'node:util';\nconsole.log(isArray([]));`],
    ['DEP0005', 24, 'Buffer.from()', `console.log(new Buffer('6869', 'hex').toString());`],
    ['DEP0005', 24, 'Buffer.from()', `import { Buffer } from 'buffer';\nconsole.log(Buffer([1, 257]));`],
    ['DEP0005', 24, 'Buffer.alloc()', `console.log(new Buffer(3));`],
    [
      'DEP0030',
      24,
      'Buffer.allocUnsafeSlow()',
      `const { SlowBuffer } = require('buffer');\nconsole.log(new SlowBuffer(3).length);`,
    ],
    [
      'DEP0147',
      22,
      'fs.rmSync()',
      `const fs = require('fs');\n${TREE}\nfs.rmdirSync('a', { recursive: true });\nconsole.log(fs.existsSync('a'));`,
    ],
    [
      'DEP0147',
      22,
      'fs.rm()',
      `require('fs').rmdir('missing', { recursive: true }, (error) => console.log(error.code));`,
    ],
    [
      'DEP0147',
      22,
      'fs.promises.rm()',
      `import * as fs from 'fs';\n${TREE}\nawait fs.promises.rmdir('a', { recursive: true, maxRetries: 1 });\nconsole.log(fs.existsSync('a'));`,
    ],
    ['DEP0176', 24, 'fs.constants.R_OK', `const fs = require('fs');\nconsole.log(Number(fs.R_OK));`],
    ['DEP0046', 22, 'Buffer.isBuffer()', `console.log(require('util').isBuffer(Buffer.alloc(0)));`],
    ['DEP0047', 22, 'util.types.isDate()', `console.log(require('util').isDate(new Date()));`],
    ['DEP0055', 22, 'util.types.isRegExp()', `console.log(require('util').isRegExp(/a/));`],
    ['DEP0115', 24, 'crypto.randomBytes()', `console.log(require('crypto').pseudoRandomBytes(4).length);`],
    ['DEP0179', 24, 'crypto.createHash()', `console.log(require('crypto').Hash('sha1').digest('hex'));`],
    [
      'DEP0181',
      24,
      'crypto.createHmac()',
      `console.log(require('crypto').Hmac('sha1', 'key').digest('hex'));`,
    ],
    ['DEP0025', 24, 'the util module', `console.log(require('node:sys').format('%d', 1));`],
    [
      'DEP0056',
      22,
      `typeof x === 'string'`,
      `import { isString } from 'util';\nconsole.log(['a', 1].filter(isString));`,
    ],
    [
      'DEP0176',
      24,
      'fs.constants.F_OK, fs.constants.W_OK',
      `const { F_OK, W_OK } = require('fs');\nconsole.log(Number(F_OK), Number(W_OK));`,
    ],
    [
      'DEP0059',
      22,
      'console.log()',
      `console.log = () => process.stdout.write('logged');\nrequire('util').log('a');`,
    ],
    ['DEP0063', 25, '.writeHead()', `${RESPONSE}\nconsole.log(response.writeHeader(404).statusCode);`],
    [
      'DEP0066',
      22,
      '.getHeaders()',
      `${RESPONSE}\nresponse.setHeader('A', 'b');\nconsole.log(response._headers.a);`,
    ],
    [
      'DEP0081',
      22,
      'fs.ftruncateSync()',
      `const fs = require('fs');\nconst fd = fs.openSync('a', 'w');\nfs.truncateSync(fd, 3);\nconsole.log(fs.statSync('a').size);`,
    ],
    [
      'DEP0093',
      24,
      'crypto.getFips()',
      `const crypto = require('crypto');\nconsole.log(crypto.fips ? 'on' : 'off');`,
    ],
    ['DEP0100', 22, 'assert.ok()', `console.log(process.assert(1, 'never'));`],
    [
      'DEP0108',
      22,
      '.bytesWritten',
      `const gzip = require('zlib').createGzip();\nconsole.log(Number(gzip.bytesRead));`,
    ],
    [
      'DEP0129',
      22,
      '.channel',
      `const child = require('child_process').spawn(process.execPath, ['-e', '0'], { stdio: [0, 1, 2, 'ipc'] });\nconsole.log(child._channel === child.channel);`,
    ],
    [
      'DEP0141',
      22,
      '.input',
      `const input = require('stream').Readable.from([]);\nconst repl = require('repl').start({ input, output: process.stdout });\nconsole.log(repl.inputStream === input);`,
    ],
    ['DEP0142', 22, 'module.builtinModules', `console.log(require('repl')._builtinLibs.includes('fs'));`],
    [
      'DEP0154',
      22,
      'hashAlgorithm and mgf1HashAlgorithm',
      `const hash = 'sha256';\nconsole.log(require('crypto').generateKeyPairSync('rsa-pss', { modulusLength: 512, hash, mgf1Hash: 'sha1' }).publicKey.asymmetricKeyDetails);`,
    ],
    [
      'DEP0178',
      23,
      '.parentPath',
      `for (const entry of require('fs').readdirSync('.', { withFileTypes: true }))\n  console.log(entry.path);`,
    ],
    ['DEP0184', 24, 'new zlib.Gzip()', `console.log(require('zlib').Gzip().bytesWritten);`],
    [
      'DEP0185',
      24,
      'new repl.REPLServer()',
      `const { REPLServer } = require('repl');\nconsole.log(REPLServer({ input: require('stream').Readable.from([]), output: process.stdout }).terminal);`,
    ],
    [
      'DEP0191',
      24,
      'module.builtinModules',
      `import repl from 'node:repl';\nconsole.log(repl.builtinModules.includes('fs'));`,
    ],
    ['DEP0192', 26, 'the tls module', `console.log(require('_tls_wrap').TLSSocket.name);`],
    [
      'DEP0193',
      25,
      'stream.PassThrough',
      `import Pass from 'node:_stream_passthrough';\nconsole.log(Pass.name);`,
    ],
    ...Object.entries(TYPE_TESTS).map(([name, code]) => [
      code,
      22,
      undefined,
      `console.log(require('util').${name}(null));`,
    ]),
  ];

  it('is tested for every code that has one', () =>
    assert.deepEqual([...new Set(FIXES.map(([code]) => code))].sort(), fixableCodes().sort()));

  for (const [code, node, replacement, source] of FIXES) {
    it(`for ${code} keeps the output and ends the warning: ${source.split('\n').at(-1)}`, async () => {
      const name = source.startsWith('import') ? 'main.mjs' : 'main.js';
      const run = (text) => captured({ [name]: text }, ['--pending-deprecation', name], { node });
      const sitesIn = ({ warnings }) =>
        warnings.filter((warning) => warning.code === code).map(({ site }) => site);

      const before = await run(source);
      const [{ line, column }] = sitesIn(before);
      const offset = source
        .split('\n')
        .slice(0, line - 1)
        .reduce((sum, text) => sum + text.length + 1, column - 1);
      const fixer = new Fixer(source, name);
      const fix = fixer.fixAt(code, offset);
      assert.equal(fix.replacement, replacement ?? fix.replacement, fix.refusal);
      const after = await run(withEdits(source, fixer.editsFor([fix])));
      assert.notEqual(before.stdout, '');
      assert.deepEqual([after.stdout, after.status, sitesIn(after)], [before.stdout, 0, []]);
    });
  }
});
