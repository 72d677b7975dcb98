const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { adviceFor, explain } = require('../../../src/guidance/advice');
const { deprecationOf } = require('../../../src/guidance/catalogue');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { captured } = require('../../support/programs');

/** Runs a function in another Node, and returns its result. */
const askNode = (major, question, ...args) =>
  JSON.parse(
    execFileSync(nodeBinary(major), [
      '--no-warnings',
      '-p',
      `JSON.stringify((${question})(...${JSON.stringify(args)}))`,
    ]),
  );

/** The codes in Node's own JavaScript. */
const codesIn = () => [
  ...new Set(
    Object.values(process.binding('natives'))
      .join()
      .match(/(?<=')DEP\d{4}(?=')/g),
  ),
];

/** Those of these names, such as `util.types`, that start at a module or a global and lead nowhere. */
const missingOf = (names) =>
  names.filter((name) => {
    const [first, ...rest] = name.split('.');
    const root = require('module').builtinModules.includes(first) ? require(first) : globalThis[first];
    return root !== undefined && rest.reduce((owner, key) => owner?.[key], root) === undefined;
  });

const namesIn = (text) => text.match(/\b[A-Za-z]+(?:\.\w+)+(?=\()/g) ?? [];

describe('advice', () => {
  for (const major of MAJORS) {
    it(`has an "Instead" that Node ${major} can follow, for each code that it can raise`, () => {
      const codes = askNode(major, codesIn);
      assert.ok(codes.length > 20);
      assert.deepEqual(
        codes.filter((code) => !deprecationOf(code)?.replacement),
        [],
      );
      const names = codes.flatMap((code) => namesIn(deprecationOf(code).replacement));
      assert.deepEqual(askNode(major, missingOf, names), []);
    });
  }

  const FILES = {
    'hooks.mjs': '',
    'a.ts': 'let a: number;',
    'a.wasm': Buffer.from('0061736d01000000', 'hex'),
  };
  const FEATURES = {
    'a loader': ['', '--loader=./hooks.mjs'],
    'mock timers': [`require('node:test').mock.timers.enable();`],
    SQLite: [`require('node:sqlite');`],
    File: [`new (require('buffer').File)([], 'a');`],
    Ed25519: [`require('crypto').webcrypto.subtle.generateKey('Ed25519', true, ['sign']);`],
    finalization: [`process.finalization.register({}, () => {});`],
    'Web Storage': ['sessionStorage;', '--experimental-webstorage'],
    WASI: [`require('node:wasi');`],
    WebAssembly: [`import('./a.wasm');`, '--experimental-wasm-modules'],
    'VM modules': [`new (require('vm').SourceTextModule)('');`, '--experimental-vm-modules'],
    'transformed types': [`require('./a.ts');`, '--experimental-transform-types'],
  };
  const GENERAL = adviceFor({ type: 'ExperimentalWarning', message: '' }).text;

  for (const [feature, [source, ...flags]] of Object.entries(FEATURES)) {
    it(`for ${feature} is its own, and holds on the Nodes that it names`, async () => {
      const advice = new Map();
      for (const node of MAJORS) {
        const { warnings } = await captured({ ...FILES, 'main.js': source }, [...flags, 'main.js'], { node });
        const warning = warnings.find(({ type }) => type === 'ExperimentalWarning');
        if (warning) advice.set(node, explain(warning));
      }
      assert.ok(advice.size > 0);
      for (const [node, text] of advice) {
        assert.notEqual(text, GENERAL);
        assert.deepEqual(askNode(node, missingOf, namesIn(text)), [], text);
        const quietFrom = Number(/Move to Node (\d+)/.exec(text)?.[1] ?? Infinity);
        assert.deepEqual(
          [...advice.keys()].filter((major) => major >= quietFrom),
          [],
          text,
        );
      }
    });
  }

  it('names the nearest release that no longer warns', () => {
    const on = (node) =>
      explain({
        type: 'ExperimentalWarning',
        message: 'Type Stripping is an experimental feature',
        origins: [{ node }],
      });
    assert.match(on('v22.9.0'), /Move to Node 22\.18,/);
    assert.match(on('v23.6.0'), /Move to Node 24\.3,/);
  });

  it('is given for the labels of console.time and console.count', async () => {
    const source = `console.time('a');\nconsole.time('a');\nconsole.timeEnd('b');\nconsole.countReset('c');`;
    for (const node of MAJORS) {
      const { warnings } = await captured({ 'main.js': source }, undefined, { node });
      assert.deepEqual(
        warnings.map((warning) => /console\.\w+/.exec(explain(warning))[0]),
        ['console.timeEnd', 'console.time', 'console.count'],
      );
    }
  });
});
