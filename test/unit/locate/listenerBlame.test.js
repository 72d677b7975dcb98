const assert = require('node:assert/strict');
const { adviceFor, explain } = require('../../../src/guidance/advice');
const { blameLabel, removalLabel, whyText } = require('../../../src/report/words/labels');
const { growthLabel, holdersText } = require('../../../src/report/words/leaks');
const { relatedLines } = require('../../../src/report/words/related');
const { installedPackage } = require('../../support/files');
const { captured } = require('../../support/programs');

const times = (count, code) => `for (let i = 0; i < ${count}; i++) ${code};`;
const START = `const b = require('b'), bus = new (require('events'))(), { PassThrough } = require('stream');`;

/** `main` is line 2, and `code` is the package b. */
async function warningOf(main, code, files) {
  const all = { 'main.js': `${START}\n${main}`, ...installedPackage('b', code), ...files };
  const { warnings, stderr } = await captured(all);
  assert.equal(warnings.length, 1, stderr);
  return warnings[0];
}

const blameOf = (warning) =>
  `${warning.blameRule}: ${blameLabel(warning)?.replaceAll(' 1.0.0', '') ?? warning.whose}`;

it('does not show the caller of an innocent package as a caller of the line that leaks', async () => {
  const warning = await warningOf(
    `${times(10, `bus.on('x', () => i)`)}\nb(bus);`,
    `module.exports = (bus) => bus.on('x', () => bus.emit('y'));`,
  );
  assert.deepEqual(
    [warning.site.line, relatedLines(warning).map(({ label }) => label)],
    [2, ['1 from b 1.0.0']],
  );
});

describe('whose doing a package’s listeners are', () => {
  const PROXY = `module.exports = () => { let isAdded = false;
    return (bus) => { if (!isAdded) { bus.on('close', () => bus.emit('x')); isAdded = true; } }; };`;
  const WAIT = `module.exports = (bus) => { const stop = () => bus.emit('x');
    bus.on('stop', stop); setImmediate(() => bus.off('stop', stop)); };`;
  const MOVE = `module.exports = (bus) => { const on = bus.on, inner = new (require('events'))();
    bus.on = function (type, listener) { return type === 'drain' ? inner.on(type, listener) : on.call(this, type, listener); };
    return inner; };`;

  for (const [what, main, code, expected] of [
    [
      'the user’s own functions',
      times(11, `b((price) => console.log(price, i))`),
      `const own = new (require('events'))();\nmodule.exports = (listener) => own.on('price', listener);`,
      'yourCallbacks: your use of b',
    ],
    [
      'the user’s own functions, too short to be found',
      times(11, `b(() => {})`),
      `const own = new (require('events'))();\nmodule.exports = function (listener) { own.on('price', listener); };`,
      'yourCallbacks: your use of b',
    ],
    [
      'an emitter that each call hands over',
      times(11, `b({ bus })`),
      `const add = (to) => to.on('x', () => to.emit('y'));\nmodule.exports = (options) => { const { bus } = options; add(bus); };`,
      'yourEmitter: your use of b',
    ],
    [
      'an emitter of the package’s, passed among its functions',
      times(11, `b('text')`),
      `const own = new (require('events'))(), add = (text, to) => to.on('x', () => text);\nmodule.exports = (text) => add(text, own);`,
      'packagesListeners: inside b',
    ],
    [
      'an emitter that the package fetches',
      times(11, `b({ socket: { server: bus } })`),
      `const add = (server) => server.on('x', () => server);\nmodule.exports = (request) => add(request.socket.server);`,
      'packagesListeners: inside b',
    ],
    [
      'an emitter that it was given earlier',
      `const it = new b(bus); ${times(11, `it.go()`)}`,
      `module.exports = class { constructor(bus) { this.bus = bus; } go() { this.bus.on('x', () => this); } };`,
      'givenEmitter: raised by b',
    ],
    [
      'a loop of the package’s',
      `b(bus);`,
      `module.exports = (bus) => { ${times(11, `bus.on('x', () => i)`)} };`,
      'packagesListeners: inside b',
    ],
    [
      'one that outlasts its promise',
      times(11, `b(bus)`),
      `module.exports = (bus) => new Promise((resolve, reject) => { bus.on('stop', () => reject()); resolve(); });`,
      'packagesListeners: inside b',
    ],
    ['one for each object that the user makes', times(11, `b()(bus)`), PROXY, 'onePerObject: your use of b'],
    [
      'one for each object, with no caller in sight',
      times(11, `setImmediate(b(), bus)`),
      PROXY,
      'onePerObject: raised by b',
    ],
    ['a burst', times(20, `b(bus)`), WAIT, 'removedListeners: your use of b'],
    [
      'a burst that is cut short',
      `${times(20, `b(bus)`)} process.exit();`,
      WAIT,
      'removableListeners: raised by b',
    ],
    [
      'a `once` that a replaced `on` defeats',
      `const inner = b(bus); ${times(11, `{ bus.once('drain', () => i); inner.emit('drain'); }`)}`,
      MOVE,
      'movedListeners: inside b',
    ],
    [
      'a plain `on` that is moved',
      `b(bus); ${times(11, `bus.on('drain', () => i)`)}`,
      MOVE,
      'movedListeners: raised by b',
    ],
  ]) {
    it(`is ${expected}, for ${what}`, async () =>
      assert.equal(blameOf(await warningOf(main, code)), expected));
  }

  describe('behind a stand-in for Node’s streams', () => {
    const STREAMS = installedPackage(
      'readable-stream',
      `exports.pipe = function (dest) { dest.on('unpipe', function onunpipe() { dest.emit('unpiped', this); }); };`,
    );
    const PIPE = `require('readable-stream').pipe`;

    it('is the user’s, who calls it', async () => {
      const warning = await warningOf(times(11, `${PIPE}(bus)`), '', STREAMS);
      assert.equal(blameOf(warning), 'yourListeners: own');
      assert.match(holdersText(warning), /: 11 from main\.js:2 through readable-stream\.$/);
    });

    it('is the user’s, though another adds the last', async () => {
      const main = `${times(10, `${PIPE}(bus)`)}\nbus.on('unpipe', () => 1);`;
      const warning = await warningOf(main, '', STREAMS);
      assert.deepEqual([blameOf(warning), warning.site.line], ['yourListeners: own', 2]);
    });

    it('is the use of a package that pipes into what it is given', async () => {
      const code = `module.exports = ({ sinks }) => sinks.forEach((sink) => ${PIPE}(sink));`;
      const warning = await warningOf(times(11, `b({ sinks: [bus] })`), code, STREAMS);
      assert.equal(blameOf(warning), 'yourEmitter: your use of b, raised by readable-stream');
    });

    it('is the fault of a package that pipes into a stream of its own', async () => {
      const code = `const sink = new (require('events'))();\nmodule.exports = () => ${PIPE}(sink);`;
      const warning = await warningOf(times(11, `b()`), code, STREAMS);
      assert.equal(blameOf(warning), 'packagesListeners: inside b, raised by readable-stream');
    });
  });

  describe('where Node adds them for several callers', () => {
    const PIPES = `module.exports = (sink) => new (require('stream').PassThrough)().pipe(sink);`;
    const OWN_PIPE = `new PassThrough().pipe(sink)`;

    for (const [main, last] of [
      [`${times(10, OWN_PIPE)}\nb(sink);`, 'b 1.0.0'],
      [`${times(10, `b(sink)`)}\n${OWN_PIPE};`, 'main.js:3'],
    ]) {
      it(`is known only of the last, from ${last}`, async () => {
        const warning = await warningOf(`const sink = new PassThrough(); ${main}`, PIPES);
        assert.equal(blameOf(warning), 'unknownHolder: unknown');
        assert.ok(
          holdersText(warning).includes(`10 from Node’s stream piping, 1 from ${last} through`),
          holdersText(warning),
        );
      });
    }
  });
});

describe('the words for a leak', () => {
  it('say that a count has levelled off, where it has', async () => {
    const main = `${times(12, `bus.on('x', () => i)`)} const { readdirSync, readFileSync } = require('fs'), folder = process.env.RECORD_FOLDER;
      const isSteady = () => readdirSync(folder).some((name) => readFileSync(folder + '/' + name, 'utf8').includes('"isSteady"'));
      const timer = setInterval(() => isSteady() && clearInterval(timer), 50);`;
    const warning = await warningOf(main, '');
    assert.equal(growthLabel(warning), 'levelled off at 12');
    assert.match(
      adviceFor(warning).text,
      /If that number is meant, raise the limit with bus\.setMaxListeners\(12\)/,
    );
  });

  it('do not say that a few more pile up', async () =>
    assert.doesNotMatch(adviceFor(await warningOf(times(12, `bus.on('x', () => i)`), '')).text, /pile up/));

  it('give the holders of each event', async () => {
    const main = `bus.on('end', function first() {});\nfor (const name of ['data', 'end']) while (bus.listenerCount(name) < 11) bus.on(name, () => name);`;
    assert.equal(
      holdersText(await warningOf(main, '')),
      'Listeners at the warning, for data: 11 from main.js:3; for end: 10 from main.js:3, 1 from main.js:2.',
    );
  });

  for (const node of [18, 22, 26]) {
    it(`name the listeners of Node’s HTTP agent, on Node ${node}`, async () => {
      const main = `const http = require('http'), server = http.createServer((_, response) => response.end());
        server.listen(0, '127.0.0.1', () => http.get({ host: '127.0.0.1', port: server.address().port }, ({ socket }) => {
          ${times(10, `socket.on('close', () => i)`)} setImmediate(process.exit); }));`;
      const { warnings } = await captured({ 'main.js': main }, undefined, { node });
      assert.match(holdersText(warnings[0]), /: 9 from main\.js:3, 2 from Node’s HTTP\.$/);
    });
  }

  it('say of a FileHandle how to find its line, and that it becomes an error', () => {
    const warning = { type: 'DeprecationWarning', code: 'DEP0137', message: '', rule: 'none' };
    assert.match(whyText(warning), /Debug the program to see the line that opened/);
    assert.equal(removalLabel(warning), 'an error from Node 25');
    assert.doesNotMatch(explain(warning), /removed/i);
  });
});

describe('a package’s late handler', () => {
  const IGNORE = `process.on('unhandledRejection', () => {});`;
  const CODE = `let kept; exports.start = () => (kept = Promise.reject(new Error('b')));
    exports.finish = () => kept.catch(() => {});\nexports.limit = (job) => job.catch(() => {});`;

  for (const [what, main, expected] of [
    [
      'the user’s promise',
      `const job = Promise.reject(new Error('mine')); setImmediate(() => b.limit(job));`,
      'givenPromise: raised by b',
    ],
    [
      'a promise that is handed back',
      `const job = b.start(); setImmediate(() => b.limit(job));`,
      'givenPromise: raised by b',
    ],
    ['a promise that it has kept', `b.start(); setImmediate(() => b.finish());`, 'nodesCaller: inside b'],
  ]) {
    it(`is ${expected}, for ${what}`, async () =>
      assert.equal(blameOf(await warningOf(IGNORE + main, CODE)), expected));
  }
});
