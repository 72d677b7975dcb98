// With no debugger, a warning changes nothing that outlasts it. These compare facts, never times.
const assert = require('node:assert/strict');
const path = require('node:path');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { assertSame } = require('../../support/differential');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { capture, execute } = require('../../support/programs');
const { link, tool } = require('../../support/sites');

/** One warning of each kind that a session could tell more about. */
const WARN = `
  require('util').deprecate(() => {}, 'old', 'OLD')();
  new Buffer(1);
  setTimeout(process.emitWarning, 0, 'with no frame');
  eval("process.emitWarning('evaluated')\\n//# sourceURL=" + __dirname + '/absent.js');
`;
const afterWarnings = (source) => `${WARN}\nsetTimeout(async () => {${source}}, 5);`;

const PROGRAMS = {
  'opens no inspector session': `
    const { Session } = require('inspector');
    let sessions = 0;
    const { connect } = Session.prototype;
    Session.prototype.connect = function () { sessions++; return connect.call(this); };
    ${afterWarnings(`console.log(sessions);`)}
  `,
  'leaves console.log as it is': afterWarnings(`
    let conversions = 0;
    console.log('%s', { toString: () => 'conversion ' + ++conversions }, conversions);
    console.log('%s', require('querystring').parse('a=1'), conversions);
  `),
  'keeps alive no wrapped function, receiver, logged object or warning': afterWarnings(`
    const refs = (() => {
      const [data, receiver, logged, error] = [{}, { warn() { process.emitWarning('from a method'); } }, {}, new Error('passed')];
      require('util').deprecate(() => data, 'again', 'AGAIN')();
      receiver.warn();
      console.log(logged);
      process.emitWarning(error);
      return [data, receiver, logged, error].map((value) => new WeakRef(value));
    })();
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    console.log(refs.map((ref) => ref.deref() === undefined));
  `),
  'lets compiled code be freed': afterWarnings(`
    const memory = () => process.memoryUsage().rss;
    gc();
    const before = memory();
    for (let i = 0; i < 1000; i++) {
      new Function('return ' + i + '//' + 'x'.repeat(100_000))();
      if (i % 50 === 0) gc();
    }
    // An enabled debugger keeps 200 MB of these.
    console.log(memory() - before < 100e6);
  `),
};

const FLAGS = ['--expose-gc', '--no-compilation-cache'];

const COVERED = {
  'package.json': {},
  ...installedPackage('old', `module.exports = require('util').deprecate(() => {}, 'old is going away');`),
  'lib.js': `
    const old = require('old');
    exports.pick = (a) => {
      if (a) return 1;
      return 2;
    };
    exports.warn = (a) => (a ? old() : 0);
  `,
};
const USE = `lib.pick(true); lib.warn(true); lib.pick(true);`;

const COVERAGE_TOOLS = {
  c8: [{ 'main.js': `const lib = require('./lib');\n${USE}` }, [tool('c8/bin/c8.js'), 'node', 'main.js']],
  Jest: [
    { 'a.test.js': `const lib = require('./lib');\ntest('t', () => { ${USE} });` },
    [tool('jest/bin/jest.js'), '--no-watchman', '--coverage', '--coverageProvider=v8'],
  ],
  Vitest: [
    { 'a.test.mjs': `import lib from './lib.js';\ntest('t', () => { ${USE} });` },
    [tool('vitest/vitest.mjs'), 'run', '--globals', '--coverage'],
  ],
  'node --test': [
    { 'a.test.js': `const lib = require('./lib');\nrequire('node:test')('t', () => { ${USE} });` },
    ['--experimental-test-coverage', '--test-reporter=spec', '--test', 'a.test.js'],
  ],
};

for (const node of MAJORS) {
  describe(`with no debugger, on Node ${node}, the agent`, () => {
    for (const [name, source] of Object.entries(PROGRAMS)) {
      it(name, async () => {
        const { warnings, log, stdout } = await assertSame(source, FLAGS, node);
        assert.ok(warnings.length >= 4);
        assert.doesNotMatch(stdout, /false/);
        assert.deepEqual(log, []);
      });
    }

    it('opens no session for an --inspect that nobody has attached to', async () => {
      const cwd = temporaryFolder({ 'main.js': PROGRAMS['opens no inspector session'] });
      assert.equal((await capture(cwd, ['--inspect=127.0.0.1:0', 'main.js'], { node })).stdout, '0\n');
    });

    it('records under mock-fs, which is never restored, and leaves its files alone', async function () {
      // mock-fs itself does not load on Node 26.
      if (node >= 26) this.skip();
      const source = `
        require(${JSON.stringify(tool('mock-fs'))})({ 'only.txt': '' });
        process.emitWarning('mocked');
        console.log(require('fs').readdirSync('.'));
        process.kill(process.pid, 'SIGKILL');
      `;
      assert.deepEqual((await assertSame(source, [], node)).sites, ['main.js:2']);
    });

    it('records after root has become another user', async function () {
      if (process.getuid?.() !== 0) this.skip();
      const source = `try { process.setuid('no such user'); } catch (error) { console.log(error.stack); }\nprocess.setuid(65534);\nprocess.emitWarning('as nobody');`;
      assert.deepEqual((await assertSame(source, [], node)).sites, ['main.js:3']);
    });

    it('passes jest --detectLeaks', async () => {
      const cwd = temporaryFolder({ ...COVERED, ...COVERAGE_TOOLS.Jest[0] });
      const { status, sites, stderr } = await capture(
        cwd,
        [tool('jest/bin/jest.js'), '--no-watchman', '--detectLeaks'],
        { node },
      );
      assert.equal(status, 0, stderr);
      assert.ok(sites.includes('lib.js:6 your use of old 1.0.0'), sites.join());
    });

    for (const [name, [files, args]] of Object.entries(COVERAGE_TOOLS)) {
      it(`leaves the coverage of ${name} unchanged`, async () => {
        const [plain, watched] = [0, 1].map(() => temporaryFolder({ ...COVERED, ...files }));
        // Vitest looks for its coverage provider in the project.
        for (const cwd of [plain, watched]) link(cwd, tool('@vitest'), 'node_modules/@vitest');
        const env = { PATH: path.dirname(nodeBinary(node)), NO_COLOR: '1' };
        const [without, withAgent] = await Promise.all([
          execute(nodeBinary(node), args, plain, env),
          capture(watched, args, { node, env }),
        ]);
        const rowOf = ({ stdout }) => /lib\.js *\|.*/.exec(stdout)?.[0];
        assert.ok(rowOf(without), without.stdout + without.stderr);
        assert.equal(rowOf(withAgent), rowOf(without));
        assert.ok(withAgent.warnings.some(({ message }) => message === 'old is going away'));
      });
    }
  });
}

describe('each of those programs does notice a session', () => {
  for (const [name, source] of Object.entries(PROGRAMS)) {
    it(name, async () => {
      const session = `const session = new (require('inspector').Session)();`;
      const enabled = `session.connect(); session.post('Runtime.enable'); session.post('Debugger.enable');`;
      const run = (main) =>
        execute(nodeBinary(24), [...FLAGS, 'main.js'], temporaryFolder({ 'main.js': main }));
      const [plain, inspected] = await Promise.all([run(source), run(`${source}\n${session}${enabled}`)]);
      assert.notEqual(inspected.stdout, plain.stdout);
    });
  }
});
