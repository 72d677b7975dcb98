const assert = require('node:assert/strict');
const { adviceFor } = require('../../../src/guidance/advice');
const { headline } = require('../../../src/report/words/labels');
const { growthLabel, holderLabel } = require('../../../src/report/words/leaks');
const { installedPackage } = require('../../support/files');
const { capture, captured } = require('../../support/programs');
const { built, tool, withTestPackages } = require('../../support/sites');

const NODES = [18, 20, 22, 24, 26];
const BUS = { 'bus.js': `module.exports = new (require('events'))();` };
const times = (count, code) => `for (let i = 0; i < ${count}; i++) ${code};`;
const lines = (...all) => all.join('\n');

/** Each warning as its site, its package and its holders. */
async function assertLeaks(run, ...expected) {
  const { sites, warnings, stderr, log } = await run;
  const holdersOf = ({ leak }) => leak?.holders.map((holder) => holderLabel(holder)).join(', ');
  assert.deepEqual(
    warnings.map((warning, i) => `${sites[i]}: ${holdersOf(warning)}`),
    expected,
  );
  assert.deepEqual(log, [], stderr);
  return warnings[0];
}

/** `main` follows a line that gives it `bus`. */
const withBus = (main, files) => ({
  ...BUS,
  'main.js': `const bus = require('./bus');\n${main}`,
  ...files,
});
const AUDIT = `bus.on('price', function audit() {});`;

const CARTS = withBus(lines(times(10, `require('./carts').open(i)`), AUDIT), {
  'carts.js': `exports.open = (id) => {\n  require('./bus').once('price', (price) => console.log(id, price));\n};`,
});

const SIGNAL = {
  'main.js': lines(
    `const { signal } = new AbortController(); require('events').setMaxListeners(10, signal);`,
    times(10, `signal.addEventListener('abort', () => console.log(i), { once: true })`),
    `signal.addEventListener('abort', { handleEvent() {} });`,
  ),
};

const PIPES = {
  'main.js': lines(
    `const { PassThrough } = require('stream'); const sink = new PassThrough();`,
    times(10, `new PassThrough().pipe(sink)`),
    `sink.on('close', () => console.log('closed'));`,
  ),
};

describe('who holds the listeners', () => {
  for (const node of NODES) {
    describe(`on Node ${node}`, () => {
      it('is the line that repeats, behind its `once` wrappers', () =>
        assertLeaks(
          captured(CARTS, undefined, { node }),
          'carts.js:2: 10 from carts.js:2, 1 from main.js:3',
        ));

      it('is the same for an EventTarget', () =>
        assertLeaks(captured(SIGNAL, undefined, { node }), 'main.js:2: 10 from main.js:2, 1 from main.js:3'));

      it('is whoever called `pipe`', () =>
        assertLeaks(
          captured(PIPES, undefined, { node }),
          'main.js:2: 10 from main.js:2 through Node’s stream piping, 1 from main.js:3',
        ));

      it('is whoever called `events.once`', () =>
        assertLeaks(
          captured(withBus(lines(times(10, `require('events').once(bus, 'price')`), AUDIT)), undefined, {
            node,
          }),
          'main.js:2: 10 from main.js:2 through Node’s events.once, 1 from main.js:3',
        ));

      it('is whoever called `pipeline`, which adds several to one event', async () => {
        const main = lines(
          `const { PassThrough, pipeline } = require('stream'); const sink = new PassThrough();`,
          times(12, `pipeline(new PassThrough(), sink, () => {})`),
        );
        const { sites, warnings } = await captured({ 'main.js': main }, undefined, { node });
        assert.deepEqual([...new Set(sites)], ['main.js:2']);
        assert.deepEqual([...new Set(warnings.map(({ whose }) => whose))], ['own']);
      });
    });
  }

  for (const debugged of [false, true]) {
    describe(debugged ? 'with a debugger' : 'with no debugger', () => {
      const run = (files, args) => captured(files, args, { debugged });

      it('finds a bound method', () => {
        const queue = lines(
          `module.exports = class {`,
          `  constructor(bus) { this.drain = this.drain.bind(this);`,
          `    bus.on('price', this.drain); }`,
          `  drain() {}`,
          `};`,
        );
        const main = lines(times(10, `new (require('./queue'))(bus)`), AUDIT);
        return assertLeaks(
          run(withBus(main, { 'queue.js': queue })),
          'queue.js:3: 10 from queue.js:3, 1 from main.js:3',
        );
      });

      it('finds the line that adds one function of another file many times', () => {
        const main = lines(times(10, `bus.on('price', require('./log').logPrice)`), AUDIT);
        const files = withBus(main, { 'log.js': `exports.logPrice = (price) => console.log(price);` });
        return assertLeaks(run(files), 'main.js:2: 10 from main.js:2, 1 from main.js:3');
      });

      it('tells the same text apart by its event, and by whether its line can repeat', () => {
        const main = lines(
          times(5, `bus.on('other', () => {})`),
          times(10, `bus.on('price', () => {})`),
          `bus.on('price', () => {});`,
        );
        return assertLeaks(run(withBus(main)), 'main.js:3: 10 from main.js:3, 1 from main.js:4');
      });

      it('names one of two places with the same text only if it can tell', () => {
        const add = `exports.add = (bus) => bus.on('price', () => {});`;
        const main = lines(`require('./a');`, times(10, `require('./b').add(bus)`), AUDIT);
        return assertLeaks(
          run(withBus(main, { 'a.js': add, 'b.js': add })),
          debugged
            ? 'b.js:1: 10 from b.js:1, 1 from main.js:4'
            : 'main.js:4: 10 from a.js:1 or b.js:1, 1 from main.js:4',
        );
      });

      it('spares a package that adds the last one, even in front', () => {
        const main = lines(times(10, `process.on('exit', () => i)`), `require('hook');`);
        const hook = installedPackage('hook', `process.prependListener('exit', function onExit() {});`);
        return assertLeaks(
          run({ 'main.js': main, ...hook }),
          'main.js:1: 10 from main.js:1, 1 from hook 1.0.0',
        );
      });

      it('names a package that adds one on each call to an emitter that it is given, at its import', () => {
        const pool = installedPackage('pool', `exports.use = (bus) => bus.on('price', () => bus.emit('x'));`);
        const main = lines(`const pool = require('pool');`, times(10, `pool.use(bus)`), AUDIT);
        return assertLeaks(
          run(withBus(main, pool)),
          'main.js:2 raised by pool 1.0.0: 10 from pool 1.0.0, 1 from main.js:4',
        );
      });

      it('finds that in an ES module', () => {
        const files = {
          'node_modules/pool/package.json': { name: 'pool', version: '1.0.0', type: 'module', main: 'a.js' },
          'node_modules/pool/a.js': `export const use = () => process.on('price', () => process.emit('x'));`,
          'main.mjs': lines(
            `import { use } from 'pool';`,
            times(10, `use()`),
            `process.on('price', () => 1);`,
          ),
        };
        return assertLeaks(
          run(files, ['main.mjs']),
          'main.mjs:1 inside pool 1.0.0: 10 from pool 1.0.0, 1 from main.mjs:3',
        );
      });

      it('takes a package’s wrappers of the user’s callbacks for the user’s use of it', () => {
        const code = `module.exports = function (bus, callback) { bus.on('price', (price) => callback(price)); };`;
        const main = lines(`const on = require('on');`, times(10, `on(bus, () => i)`), AUDIT);
        return assertLeaks(
          run(withBus(main, installedPackage('on', code))),
          'main.js:2 your use of on 1.0.0: 10 from on 1.0.0, 1 from main.js:4',
        );
      });

      it('does not blame a package that only wraps a function', async () => {
        const code = `module.exports = function (fn) { return function wrapper() { return fn.apply(this, arguments); }; };`;
        const main = lines(times(10, `bus.on('price', require('wrap')(() => i))`), AUDIT);
        const { warnings } = await run(withBus(main, installedPackage('wrap', code)));
        assert.deepEqual([warnings[0].blameRule, warnings[0].chain], ['unknownHolder', []]);
      });

      it('counts the copies of a package together', () => {
        const copies = Array.from({ length: 10 }, (_, i) => [
          [`node_modules/p${i}/index.js`, `require('hook');`],
          [`node_modules/p${i}/node_modules/hook/package.json`, { name: 'hook', version: '1.0.0' }],
          [`node_modules/p${i}/node_modules/hook/index.js`, `process.on('price', function hook() {});`],
        ]);
        const main = lines(times(10, `require('p' + i)`), `process.on('price', () => 1);`);
        return assertLeaks(
          run({ 'main.js': main, ...Object.fromEntries(copies.flat()) }),
          'main.js:2 inside hook 1.0.0: 10 from hook 1.0.0, 1 from main.js:2',
        );
      });

      it('says that nobody leaks where many have one each, and names the emitter', async () => {
        const main = Array.from({ length: 10 }, (_, i) => `bus.on('price', () => ${i});`);
        const last = installedPackage('last', `module.exports = (bus) => bus.on('price', () => {});`);
        const { sites, warnings } = await run(withBus(lines(...main, `require('last')(bus);`), last));
        assert.deepEqual(sites, ['main.js:12']);
        assert.match(headline(warnings[0]), /Nobody leaks/);
        assert.match(adviceFor(warnings[0]).text, /Raise the limit with bus\.setMaxListeners\(11\)/);
      });

      const TYPED = lines(
        `import { EventEmitter } from 'node:events';`,
        `interface Price { cents: number }`,
        `const bus = new EventEmitter();`,
        `export function open(id: number): void {`,
        `  bus.on('price', (price: Price): void => {`,
        `    console.log(id, price.cents as number); // in cents`,
        `  });`,
        `}`,
        times(10, `open(i)`),
        `bus.on('price', (price: Price) => console.error(price));`,
      );
      const IN_TYPED = 'main.ts:5: 10 from main.ts:5, 1 from main.ts:10';

      for (const [loader, args] of [
        ['tsx', ['--import', 'tsx']],
        ['ts-node', ['-r', 'ts-node/register/transpile-only']],
        ['Node’s type stripping', []],
      ]) {
        it(`finds TypeScript through ${loader}`, () => {
          const tsconfig = { compilerOptions: { module: 'commonjs', target: 'es2020' } };
          const cwd = withTestPackages({ 'main.ts': TYPED, 'tsconfig.json': tsconfig });
          return assertLeaks(capture(cwd, [...args, 'main.ts'], { debugged }), IN_TYPED);
        });
      }

      it('follows the source map of a minified bundle', () =>
        assertLeaks(
          built({ 'src/main.ts': TYPED }, { bundle: true, minify: true }).run([], { debugged }),
          `src/${IN_TYPED}`,
        ));

      it('sees into Jest’s sandbox, and its copy of `process`', () => {
        const cwd = withTestPackages({
          'package.json': { jest: { watchman: false } },
          'jobs.js': `exports.start = (id) => {\n  process.on('price', price => console.log(id, price));\n};`,
          'a.test.js': lines(
            `const jobs = require('./jobs');`,
            `test('jobs', () => { ${times(10, `jobs.start(i)`)}`,
            `  process.on('price', function audit() {}); });`,
          ),
        });
        return assertLeaks(
          capture(cwd, [tool('jest/bin/jest.js'), '--runInBand'], { debugged }),
          'jobs.js:2: 10 from jobs.js:2, 1 from a.test.js:3',
        );
      });
    });
  }

  it('blames nobody for listeners that are in no file', async () => {
    const main = lines(times(10, `bus.on('price', new Function('return 1'))`), `require('last')(bus);`);
    const last = installedPackage('last', `module.exports = (bus) => bus.on('price', () => {});`);
    const warning = await assertLeaks(
      captured(withBus(main, last)),
      'main.js:3: 10 from an unknown place (anonymous), 1 from last 1.0.0',
    );
    assert.equal(warning.whose, 'unknown');
  });

  it('finds a promise’s `resolve`, which has neither text nor name', () =>
    assertLeaks(
      captured(withBus(lines(times(10, `new Promise((resolve) => bus.once('price', resolve))`), AUDIT))),
      'main.js:2: 10 from main.js:2, 1 from main.js:3',
    ));

  it('finds the line in a file that was compiled with no map, where the stack cannot', () => {
    const main = times(
      11,
      `eval("\\n\\nprocess.on('price', (price) => log(price))//# sourceURL=" + require('url').pathToFileURL('log.ts'))`,
    );
    const files = { 'main.js': main, 'log.ts': `process.on('price', (price: number) => log(price));` };
    return assertLeaks(captured(files), 'log.ts:1: 11 from log.ts:1');
  });

  it('keeps two leaks apart that the same line takes over the limit', () => {
    const main = lines(
      `const [a, b] = [0, 1].map(() => new (require('events'))());`,
      times(10, `a.on('price', () => 'first')`),
      times(10, `b.on('price', () => 'second')`),
      `for (const each of [a, b]) each.on('price', function audit() {});`,
    );
    return assertLeaks(
      captured({ 'main.js': main }),
      'main.js:2: 10 from main.js:2, 1 from main.js:4',
      'main.js:3: 10 from main.js:3, 1 from main.js:4',
    );
  });
});

describe('whether it is a leak', () => {
  const ADD = (count) => times(count, `bus.on('price', () => i)`);
  /** Waits until the agent has written a record with this text. */
  const UNTIL = `const until = (text, then) => { const { readdirSync, readFileSync } = require('fs'); const folder = process.env.RECORD_FOLDER;
    const timer = setInterval(() => { globalThis.gc?.(); if (readdirSync(folder).some((name) => readFileSync(folder + '/' + name, 'utf8').includes(text))) clearInterval(timer), then?.(); }, 20); };`;

  async function onlyWarning(main, node) {
    const { warnings } = await captured(withBus(main), ['--expose-gc', '--no-warnings', 'main.js'], { node });
    assert.equal(warnings.length, 1);
    return warnings[0];
  }

  for (const node of NODES) {
    it(`says what it grew to, on Node ${node}`, async () => {
      const warning = await onlyWarning(ADD(347), node);
      assert.match(headline(warning), /limit\. The count grew to 347, and is still there$/);
      assert.match(adviceFor(warning).text, /Remove each listener/);
    });

    it(`lets the emitter be collected, on Node ${node}`, async () => {
      // On Node 18, the built-in modules that the agent loads keep the store of its first warning.
      const store = node > 18 ? 'bus' : 'null';
      const main = `${UNTIL} { const bus = new (require('events'))();
        new (require('async_hooks').AsyncLocalStorage)().run(${store}, () => { ${ADD(15)} }); }
        until('isCollected');`;
      assert.equal(
        growthLabel(await onlyWarning(main, node)),
        'reached 15, and the emitter was then collected',
      );
    });
  }

  it('advises a higher limit for a burst', async () => {
    const warning = await onlyWarning(`${ADD(30)} setImmediate(() => bus.removeAllListeners());`);
    assert.equal(growthLabel(warning), 'grew to 30, and fell back to 0');
    assert.match(adviceFor(warning).text, /burst\. Raise the limit with bus\.setMaxListeners\(30\)/);
  });

  it('does not take the `once` listeners of `exit` for a burst', async () =>
    assert.equal(growthLabel(await onlyWarning(times(11, `process.once('exit', () => i)`))), 'stayed at 11'));

  it('keeps up with a process that goes on until it is killed', async () => {
    const main = `${UNTIL} ${ADD(11)} setImmediate(() => { const add = () => bus.on('price', add); ${times(29, 'add()')} });
      until('"peak":40', () => process.kill(process.pid, 'SIGKILL'));`;
    assert.equal(growthLabel(await onlyWarning(main)), 'grew to 40, and is still there');
  });

  it('says nothing of a process that is killed at once', async () =>
    assert.equal(
      growthLabel(await onlyWarning(`${ADD(20)} process.kill(process.pid, 'SIGKILL');`)),
      undefined,
    ));

  it('makes one warning of many emitters, with the fullest', async () => {
    const main = `globalThis.all = [12, 50, 20].map((count) => { const bus = new (require('events'))(); ${ADD('count')} return bus; });`;
    const warning = await onlyWarning(main);
    assert.deepEqual([warning.count, growthLabel(warning)], [3, 'grew to 50, and is still there']);
  });

  for (const debugged of [false, true]) {
    it(`runs none of the program’s code to look, ${debugged ? 'with a' : 'with no'} debugger`, async () => {
      const main = `const seen = []; const note = (what) => () => void seen.push(what);
        const traps = new Proxy({}, { get: (_, trap) => (...args) => (seen.push(trap), Reflect[trap](...args)) });
        class Bus extends require('events') { listeners() { seen.push('listeners'); } listenerCount() { seen.push('listenerCount'); } }
        const named = Object.defineProperties(() => 1, { name: { get: note('name') }, toString: { value: note('toString') } });
        const listeners = [named, new Proxy(() => 2, traps), new Proxy(() => 3, traps).bind(null)];
        seen.length = 0;
        const [plain, hidden] = [new Bus(), new Bus()];
        hidden._events = new Proxy(hidden._events, traps);
        for (let i = 0; i < 12; i++) for (const bus of [plain, hidden]) bus.on('price', listeners[i % 3]);
        process.on('exit', () => console.log(seen.join()));`;
      const [watched, alone] = await Promise.all([
        captured({ 'main.js': main }, undefined, { debugged }),
        captured({ 'main.js': main }, undefined, { env: { NODE_OPTIONS: '' } }),
      ]);
      assert.equal(watched.stdout, alone.stdout);
      assert.ok(watched.warnings.some(({ leak }) => leak?.count === 11));
    });
  }
});
