const { installedPackage } = require('../../../support/files');
const { capture, captured } = require('../../../support/programs');
const { assertBlame, withFramework } = require('../../../support/sites');

describe('a value that is handed to a package', () => {
  const START = `const _ = require('lodash'), rx = require('rxjs'), DAY = 24 * 60 * 60 * 1000, noop = () => {};`;
  const run = (source) =>
    capture(withFramework('helpers', { 'main.js': `${START}\n${source}\nprocess.nextTick(process.exit);` }));

  for (const [rule, source, expected] of [
    ['givenDelay', `_.delay(noop, 30 * DAY);`, 'main.js:2 your use of lodash 4.17.21'],
    [
      'givenDelay',
      `const save = _.debounce(noop, 30 * DAY);\nsave();`,
      'main.js:3 your use of lodash 4.17.21',
    ],
    ['givenDelay', `rx.interval(NaN).subscribe();`, 'main.js:2 your use of rxjs 7.8.1'],
    [
      'givenDelay',
      `require('p-timeout')(new Promise(noop), Date.now());`,
      'main.js:2 your use of p-timeout 4.1.0',
    ],
    [
      'givenDelay',
      `require('express-rate-limit')({ windowMs: Number(process.env.NONE), validate: false });`,
      'main.js:2 your use of express-rate-limit 7.5.1',
    ],
    [
      'givenDelay',
      `new (require('kafkajs/src/network/requestQueue'))({ logger: console }).scheduleCheckPendingRequests();`,
      'main.js:2 inside kafkajs 2.2.4',
    ],
    [
      'storedDelay',
      `const save = _.debounce(noop, Date.now());\nsave();`,
      'main.js:3 raised by lodash 4.17.21',
    ],
    [
      'givenEvent',
      `const ticks = rx.fromEvent(process, 'tick');\nfor (let i = 0; i < 11; i++) ticks.subscribe();`,
      'main.js:3 your use of rxjs 7.8.1',
    ],
    [
      'givenFunction',
      `const merge = _.partial(require('util')._extend, {});\nmerge({});`,
      'main.js:3 your use of lodash 4.17.21',
    ],
    [
      'givenFunction',
      `const { isArray } = require('node:util');\n_.curry(isArray, 1)([]);`,
      'main.js:3 your use of lodash 4.17.21',
    ],
  ]) {
    it(`is ${expected.slice('main.js:2 '.length)}, in ${source}`, () =>
      assertBlame(rule, run(source), expected));
  }

  for (const [rule, code] of [
    ['givenFunction', `require('lodash').partial(require('util')._extend, {})({})`],
    ['givenDelay', `require('p-timeout')(new Promise(() => {}), 2 ** 40).clear()`],
    [
      'givenEvent',
      `{\nconst ticks = require('rxjs').fromEvent(process, 'tick');\nfor (let i = 0; i < 11; i++) ticks.subscribe(); }`,
    ],
  ]) {
    it(`is the fault of another package that hands it over, by ${rule}`, () => {
      const files = {
        'main.js': `require('a')();`,
        ...installedPackage('a', `module.exports = () => ${code};`),
      };
      return assertBlame(rule, capture(withFramework('helpers', files)), 'main.js:1 inside a 1.0.0');
    });
  }

  for (const [rule, code, given, expected] of [
    ['givenDelay', `(ms) => setTimeout(() => {}, ms * 1000)`, 'Date.now()', 'your use of'],
    [
      'givenDelay',
      `({ ttl }) => require('timers/promises').setTimeout(ttl)`,
      '{ ttl: Date.now() }',
      'your use of',
    ],
    [
      'givenDelay',
      `(options) => new (require('net').Socket)().setTimeout(options.idle)`,
      '{ idle: Date.now() }',
      'your use of',
    ],
    ['givenDelay', `() => setTimeout(() => {}, Number.MAX_SAFE_INTEGER)`, '1', 'inside'],
    ['givenDelay', `(ms) => setTimeout(() => {}, ms - Date.now())`, '-1', 'inside'],
    ['givenDelay', `(ms) => { ms += Date.now(); setTimeout(() => {}, ms); }`, '1', 'inside'],
    ['storedDelay', `(options) => setTimeout(() => {}, options.idle * 2)`, '{ other: 1 }', 'raised by'],
  ]) {
    it(`is ${expected} a package that does ${code} with ${given}`, () => {
      const files = {
        'main.js': `require('a')(${given});\nprocess.nextTick(process.exit);`,
        ...installedPackage('a', `module.exports = ${code};`),
      };
      return assertBlame(rule, captured(files), `main.js:1 ${expected} a 1.0.0`);
    });
  }

  it("is not an event that a package chose, though the user's code has the same word", () => {
    const leak = `const add = (name) => process.on(name, () => {});\nmodule.exports = () => add('tick');`;
    const files = {
      'main.js': `String('tick');\nfor (let i = 0; i < 11; i++) require('a')();`,
      ...installedPackage('a', leak),
    };
    return assertBlame('givenEvent', captured(files), 'main.js:2 inside a 1.0.0');
  });
});
