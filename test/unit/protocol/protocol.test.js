const assert = require('node:assert/strict');
const { parseDepd } = require('../../../src/protocol/depd');
const { fold } = require('../../../src/protocol/messages');
const { afterMessage, parseFrame, parseFrames } = require('../../../src/protocol/stackText');
const { decode, sourceMapUrl } = require('../../../src/protocol/text');
const { parseRecord } = require('../../../src/protocol/validate');
const { fc, forAll } = require('../../support/properties');

describe('stack text', () => {
  const frames = {
    'at /a/b.js:1:2': { file: '/a/b.js', line: 1, column: 2 },
    'at async Pool.get [as take] (/a/b.js:1:2)': {
      file: '/a/b.js',
      line: 1,
      column: 2,
      name: 'Pool.get [as take]',
    },
    'at f (C:\\Program Files (x86)\\b.js:1:2)': {
      file: 'C:\\Program Files (x86)\\b.js',
      line: 1,
      column: 2,
      name: 'f',
    },
    'at odd (name) (file:///a%20(1)/b.mjs:1:2)': {
      file: 'file:///a%20(1)/b.mjs',
      line: 1,
      column: 2,
      name: 'odd (name)',
    },
    'at /my app (v2)/b.js:1:2': { file: '/my app (v2)/b.js', line: 1, column: 2 },
    'at Array.map (<anonymous>)': undefined,
    'at async Promise.all (index 0)': undefined,
    'at eval (eval at f (/a/b.js:1:2), <anonymous>:3:4)': undefined,
  };
  for (const [line, frame] of Object.entries(frames))
    it(line, () => assert.deepEqual(parseFrame(`    ${line}`), frame));

  it('gives back any frame that V8 can print', () => {
    const segment = fc.stringMatching(/^[\wé %()[\]#@.-]{1,12}$/);
    const file = fc
      .tuple(fc.constantFrom('/', 'C:\\', 'file:///', '\\\\host\\'), fc.array(segment, { minLength: 1 }))
      .map(([root, parts]) => root + parts.join('/'));
    const name = fc.option(fc.stringMatching(/^(new )?[A-Z][\w.<>]{0,20}$/), { nil: undefined });
    forAll(file, name, fc.nat(), fc.nat(), (path, called, line, column) => {
      const place = `${path}:${line}:${column}`;
      const parsed = parseFrame(`    at ${called ? `${called} (${place})` : place}`);
      assert.deepEqual(parsed, { file: path, line, column, ...(called && { name: called }) });
    });
  });

  it('never takes frames from the message, nor from a cause', () => {
    forAll(fc.string({ unit: 'binary' }), (text) => {
      const message = `${text}\n    at quoted (/q.js:1:1)`;
      const stack = `Error: ${message}\n    at /real.js:2:2\nCaused by: Error\n    at /cause.js:3:3`;
      assert.deepEqual(parseFrames(afterMessage(stack, message)), [{ file: '/real.js', line: 2, column: 2 }]);
    });
  });
});

describe('fold', () => {
  const same = [
    ['11 listeners added', '250 listeners added'],
    ['took 1.5s', 'took 20s'],
    ['job 3f2b8c1e-9d4a-4b6f-8a21-0c5e7d9f1a2b failed', 'job aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee failed'],
    ['user 507f1f77bcf86cd799439011', 'user 64b7e0c2a1d3f4e5b6c7d8e9'],
    ['key k3x9z81mq2', 'key 9zz81pq0aa'],
  ];
  for (const [a, b] of same) it(`joins "${a}" and "${b}"`, () => assert.equal(fold(a), fold(b)));
  const different = [
    ['11 drain listeners', '11 close listeners'],
    ['readInt32LE is old', 'readUInt32LE is old'],
    ['the facade is old', 'the decade is old'],
  ];
  for (const [a, b] of different) it(`parts "${a}" and "${b}"`, () => assert.notEqual(fold(a), fold(b)));
});

describe('depd lines', () => {
  const DATE = 'Sun, 20 Dec 2026 01:02:03 GMT';
  const expected = {
    namespace: 'web',
    message: 'web deprecated look at this',
    site: { file: 'my app/a.js', line: 3, column: 4 },
  };

  it('plain', () =>
    assert.deepEqual(parseDepd(`${DATE} web deprecated look at this at my app/a.js:3:4\n`), expected));
  it('traced', () =>
    assert.deepEqual(parseDepd(`${DATE} web deprecated look at this\n    at my app/a.js:3:4\n`), expected));
  it('in colour', () => {
    const line =
      '\x1b[36;1mweb\x1b[22;39m \x1b[33;1mdeprecated\x1b[22;39m \x1b[0mlook at this\x1b[39m \x1b[36mmy app/a.js:3:4\x1b[39m\n';
    assert.deepEqual(parseDepd(line), expected);
  });
  it('are not any line with the word', () =>
    assert.equal(parseDepd('npm deprecated this at a.js:1:1'), undefined));
});

describe('text', () => {
  it('is decoded by its byte-order mark', () => {
    const little = Buffer.from('\uFEFFé', 'utf16le');
    assert.deepEqual([Buffer.from('\uFEFFé'), little, Buffer.from(little).swap16()].map(decode), [
      'é',
      'é',
      'é',
    ]);
  });

  const urls = {
    'a();\n//# sourceMappingURL=a.js.map\r\n': 'a.js.map',
    '/*# sourceMappingURL=my file.map */': 'my file.map',
    '//# sourceMappingURL=old.map\n//@ sourceMappingURL=new.map': 'new.map',
    'out += "//# sourceMappingURL=" + name;': undefined,
    "write('//# sourceMappingURL=a.map');": undefined,
  };
  for (const [code, url] of Object.entries(urls))
    it(`names the map ${url} in ${JSON.stringify(code)}`, () => assert.equal(sourceMapUrl(code), url));
});

describe('a record', () => {
  const reasons = {
    '{"kind":"warn': /cut off/,
    '[]': /not an object/,
    '{"kind":"constructor"}': /kind is unknown/,
    '{"kind":"process","version":2}': /version is 2, not 1/,
    '{"kind":"count","id":1,"count":-1}': /"count" is invalid/,
    '{"kind":"stack","id":1,"frames":[{"file":1}]}': /"frames" is invalid/,
    '{"kind":"ask","id":1,"ticket":"../x"}': /"ticket" is invalid/,
  };
  for (const [line, reason] of Object.entries(reasons))
    it(`${line} is refused`, () => assert.match(parseRecord(line), reason));

  it('with any value in a field is either well typed or refused by name', () => {
    forAll(fc.constantFrom('type', 'message'), fc.jsonValue(), (field, value) => {
      const result = parseRecord(
        JSON.stringify({ kind: 'warning', id: 1, stack: 1, type: 'T', message: 'm', [field]: value }),
      );
      if (typeof value === 'string') assert.equal(result[field], value);
      else assert.equal(result, `its field "${field}" is invalid`);
    });
  });
});
