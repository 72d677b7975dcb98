const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { nodeBinary } = require('../../host/tools');
const { temporaryFolder } = require('../../support/files');
const { fc } = require('../../support/properties');
const { TYPE_TESTS, withAllFixes } = require('../../support/rewrites');

/** Each program is the body of a function, which gets the value as `x`, and also from `next()`. */
function assertSameOnNode22(programs, values) {
  const pairs = programs.map((before) => {
    const after = withAllFixes(before, 'a.js', ({ caveat }) => !caveat);
    assert.notEqual(after, before);
    return { before, after, values };
  });
  const file = path.join(temporaryFolder({ 'pairs.json': JSON.stringify(pairs) }), 'pairs.json');
  const args = ['--no-deprecation', require.resolve('../../support/sameBehaviour'), file];
  assert.equal(Number(execFileSync(nodeBinary(22), args, { encoding: 'utf8' })), programs.length);
}

describe('a rewrite that cannot differ gives the same for generated values, and reads each as often', () => {
  const IMPORTS = [
    (name) => [`const util = require('util');`, `util.${name}`],
    (name) => [`const { ${name} } = require('node:util');`, name],
    (name) => [`var a = 1, { format, ${name}: is } = require("util")`, 'is'],
    (name) => [`const u = require('util'), is = u.${name};`, 'is'],
    (name) => ['', `require('util') /* a */ .${name}`],
    (name) => [`const util = require('util');`, `(0, util['${name}'])`],
  ];
  const ARGUMENTS = [
    'x',
    'next()',
    '(x)',
    'x ?? next()',
    '(next(), x)',
    '[x][0],',
    '/* a */ x // b\n',
    '{ x }.x',
    'x ? next() : 0',
  ];
  const PLACES = [
    '@',
    '!@',
    '!!@',
    '@ + 1',
    'typeof @',
    '@.toString()',
    'x && @',
    '@ || 0',
    'null ?? @',
    '@ ? 1 : 2',
    'false === @',
    '`${@}`',
    '(() => @)()',
    '@ ** 2',
  ];

  it('for each test of a type, however it is imported and wherever it stands', () => {
    const ways = fc.tuple(...[IMPORTS, ARGUMENTS, PLACES].map((list) => fc.constantFrom(...list)));
    const programs = Object.keys(TYPE_TESTS).flatMap((name, seed) => [
      `return [x].map(require('util').${name});`,
      `return require('util').${name}(x);`,
      ...fc.sample(ways, { seed, numRuns: 30 }).map(([imported, argument, place]) => {
        const [head, callee] = imported(name);
        return `${head}\nreturn ${place.replace('@', `${callee}(${argument})`)};`;
      }),
    ]);
    return assertSameOnNode22(programs, 'any');
  });

  it('for util._extend', () =>
    assertSameOnNode22(
      ['{}, { a: next() }', '{ a: 1, b: 2 }, { b: x, c: next(), a: x }', '{ x }, null'].map(
        (args) => `return Object.entries(require('util')._extend(${args}));`,
      ),
      'any',
    ));

  it('for buffers, random bytes and the modes of a file', () =>
    assertSameOnNode22(
      [
        'return new Buffer(`${next()}`);',
        `return new Buffer(next(), 'base64');`,
        'return Buffer([x, next()]);',
        'return new Buffer(next() % 50);',
        `return new (require('buffer').SlowBuffer)(next()).length;`,
        `const { prng } = require('crypto');\nreturn prng(next()).length;`,
        `const { R_OK, X_OK } = require('fs');\nreturn [x & R_OK, X_OK | x];`,
      ],
      'small',
    ));

  it('for hashes, streams and renamed modules', () =>
    assertSameOnNode22(
      [
        `const crypto = require('crypto');\nreturn new crypto.Hash('sha1').update(next()).digest();`,
        `const { Hmac } = require('crypto');\nreturn Hmac('sha1', next()).update(x).digest();`,
        `return require('sys').format('%j', next());`,
        `return require('_stream_passthrough')().end(next()).read();`,
        `return require('zlib').Gzip({ level: x.length % 9 })._processChunk(Buffer.from(next()), 4);`,
      ],
      'text',
    ));
});
