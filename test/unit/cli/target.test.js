const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { isUnderWine, nodeBinary } = require('../../host/tools');
const { nodeWarnings } = require('../../support/command');
const { installedPackage } = require('../../support/files');
const { programIn, runPlainly, runWatched } = require('../../support/removals');
const { tool, withTestPackages } = require('../../support/sites');

const BREAKS = `require('util').isDate(1);`;
const onNode = (major, { cwd, main }, flags) => nodeWarnings(cwd, [...flags, '--', nodeBinary(major), main]);

describe('--target', () => {
  it('ends on the first use that will break, and says what it did not check', async () => {
    const { status, stderr } = await onNode(22, programIn(BREAKS), ['--target=24']);
    assert.equal(status, 1);
    assert.match(stderr, /Not checked: code that did not run, and changes of behaviour/);
    assert.match(stderr, /1 use will break on Node 24: util\.isDate at main\.js:1:\d+\n$/);
    assert.doesNotMatch(stderr, /safe/);
  });

  it('says in its last line that it has found nothing', async () => {
    const { status, stderr } = await onNode(22, programIn(''), ['--target=24']);
    assert.equal(status, 0);
    assert.match(stderr, /\nNo use was found of anything that Node 24 has removed\..*--try-node 24\.\n$/);
  });

  it('sees a use that only a pending deprecation shows, and fails on no other such warning', async () => {
    const tag = `require('crypto').createDecipheriv('aes-128-gcm', Buffer.alloc(16), Buffer.alloc(12)).setAuthTag(Buffer.alloc(8));`;
    assert.deepEqual((await runWatched(programIn(tag), 22, ['--target=26'])).breakages, [
      'main.js:1 DEP0182',
    ]);
    const parse = programIn(`require('url').parse('a');`);
    const { status, report } = await runWatched(parse, 22, ['--target=26', '--max-warnings=0']);
    assert.deepEqual([status, report.warnings[0].code], [0, 'DEP0169']);
    assert.equal(
      (await onNode(22, parse, ['--target=26', '--max-warnings=0', '--pending-deprecation'])).status,
      1,
    );
  });

  const SUPPLIES = `(url, context, next) => url.startsWith('file:')
    ? { format: 'module', shortCircuit: true, source: process.getBuiltinModule('fs').readFileSync(new URL(url), 'utf8') }
    : next(url, context)`;
  for (const flags of [
    ['--require', './hooks.cjs'],
    ['--loader', './hooks.mjs'],
  ]) {
    it(`checks the imports of a module that a hook of ${flags[0]} supplies`, async () => {
      const program = programIn({
        'main.mjs': `import './dates.mjs';`,
        'dates.mjs': `import { isDate } from 'util';`,
        'hooks.cjs': `require('module').registerHooks({ load: ${SUPPLIES} });`,
        'hooks.mjs': `export const load = ${SUPPLIES};`,
      });
      const { breakages } = await runWatched(
        program,
        22,
        ['--target=24'],
        [nodeBinary(22), ...flags, 'main.mjs'],
      );
      assert.deepEqual(breakages, ['dates.mjs:1 DEP0047']);
    });
  }

  it('has a gap for a loader on Node 18, whose imports it cannot see', async function () {
    // Wine has only Node 22.
    if (isUnderWine) this.skip();
    const program = programIn({ 'main.mjs': '', 'hooks.mjs': '' });
    const command = [nodeBinary(18), '--loader', './hooks.mjs', 'main.mjs'];
    const { status, report } = await runWatched(program, 18, ['--target=24'], command);
    assert.deepEqual([status, report.gaps], [1, ['the imports of some modules could not be checked']]);
  });

  it('places a removed flag where a parent passes it, and nowhere if the command line has it', async () => {
    const flag = '--no-experimental-fetch';
    const parent = programIn(
      `\nrequire('child_process').spawnSync(process.execPath, ['${flag}', '-e', '0']);`,
    );
    assert.deepEqual((await runWatched(parent, 22, ['--target=24'])).breakages, ['main.js:2']);
    const command = [nodeBinary(22), flag, 'main.js'];
    assert.deepEqual((await runWatched(programIn(''), 22, ['--target=24'], command)).breakages, ['nowhere']);
  });

  it('foretells and explains a file with no extension in a package of modules', async function () {
    // Wine has only Node 22.
    if (isUnderWine) this.skip();
    const withType = (type) =>
      programIn({
        'main.js': `\nrequire('args/bare');`,
        ...installedPackage('args', '', { type }),
        'node_modules/args/bare': `// It is for require().\nmodule.exports = 1;`,
      });
    assert.deepEqual((await runWatched(withType('module'), 24, ['--target=26'])).breakages, [
      'main.js:2 args',
    ]);
    assert.deepEqual((await runWatched(withType('module'), 26)).breakages, ['main.js:2 args']);
    assert.deepEqual((await runWatched(withType('commonjs'), 24, ['--target=26'])).breakages, []);
  });

  for (const [name, file, symbol, breakages, isListed] of [
    ['is built on Node-API', 'a.node', 'napi_register_module_v1', [], false],
    ['is built for one ABI', 'a.node', 'node_register_module_v127', ['main.js:2 fast'], false],
    ['is picked by its ABI', 'node-v127/a.node', 'node_register_module_v127', [], true],
  ]) {
    it(`judges an addon by its symbol, if it ${name}`, async () => {
      const program = programIn({
        'main.js': `require.extensions['.node'] = () => {};\nrequire('fast');`,
        ...installedPackage('fast', `require('./${file}');`),
        [`node_modules/fast/${file}`]: `\0${symbol}\0`,
      });
      const result = await runWatched(program, 22, ['--target=24']);
      assert.deepEqual(
        [result.breakages, /native addons were loaded/.test(result.stderr)],
        [breakages, isListed],
      );
    });
  }

  it('passes with a baseline that accepts the use, until there is another', async () => {
    const program = programIn(BREAKS);
    const flags = ['--target=24', '--baseline=accepted.json'];
    assert.equal((await onNode(22, program, [...flags, '--update-baseline'])).status, 0);
    assert.equal((await onNode(22, program, flags)).status, 0);
    fs.appendFileSync(path.join(program.cwd, 'main.js'), `\n${BREAKS}`);
    assert.equal((await onNode(22, program, flags)).status, 1);
  });

  for (const [target, cause] of [
    ['22', /not later than the command's Node, which is v22/],
    ['20', /not later than/],
    ['99', /no data/],
    ['next', /--target/],
  ]) {
    it(`refuses ${target} on Node 22, and runs nothing`, async () => {
      const { status, stdout, stderr } = await onNode(22, programIn(`console.log('ran');`), [
        `--target=${target}`,
      ]);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    });
  }

  it('reports a removed flag, on the command line and in NODE_OPTIONS', async () => {
    const program = programIn('');
    const command = [nodeBinary(22), '--no-experimental-fetch', 'main.js'];
    const { removals } = await runWatched(program, 22, ['--target=24'], command);
    assert.match(removals[0].message, /^--no-experimental-fetch is gone from Node 23; Node will refuse/);
    const env = { NODE_OPTIONS: '--no-experimental-fetch' };
    const { stderr } = await nodeWarnings(program.cwd, ['--target=24', '--', nodeBinary(22), 'main.js'], env);
    assert.match(stderr, /1 use will break on Node 24: --no-experimental-fetch/);
  });

  it('lists the loaded packages whose engines exclude the target, and native addons', async () => {
    const program = programIn({
      'main.js': `require('capped');\nrequire('open');\nrequire.extensions['.node'] = () => {};\nrequire('./addon.node');`,
      'addon.node': '',
      ...installedPackage('capped', '', { engines: { node: '>=14 <23' } }),
      ...installedPackage('open', '', { engines: { node: '^18 || >=20' } }),
      ...installedPackage('unloaded', '', { engines: { node: '14' } }),
    });
    const { status, stderr } = await onNode(22, program, ['--target=24']);
    assert.equal(status, 0);
    assert.match(stderr, /exclude Node 24: capped 1\.0\.0 \(>=14 <23\)\.\n/);
    assert.match(stderr, /native addons were loaded.*addon\.node/);
  });

  it('sees a use inside Jest, whose own uses raise no alarm', async function () {
    // Wine has no junctions.
    if (isUnderWine) this.skip();
    const cwd = withTestPackages({
      'package.json': {},
      'a.test.js': `test('a', () => {\n  expect(require('util').isDate(1)).toBe(false);\n});`,
    });
    const command = [nodeBinary(22), tool('jest/bin/jest.js')];
    const { breakages, stderr } = await runWatched({ cwd }, 22, ['--target=26'], command);
    assert.deepEqual(breakages, ['a.test.js:2 DEP0047'], stderr);
  });

  const RESULTS = `const [util, fs, http, { SlowBuffer }] = ['util', 'fs', 'http', 'buffer'].map(require);
    const entries = fs.readdirSync('.', { withFileTypes: true });
    const response = new http.ServerResponse({});
    response.writeHeader(201);
    console.log(util.isDate(new Date()), util.isDate.name, util.isDate.length, util.isDate === util.isDate);
    console.log(Object.keys(util), SlowBuffer(2).length, Buffer.alloc(1) instanceof SlowBuffer, fs.R_OK);
    console.log(entries, JSON.stringify(entries), Object.keys(entries[0]), response.statusCode);
    const { isNull } = util;
    util.isNull = () => 'mine';
    console.log(util.isNull());
    util.isNull = isNull;
    console.log(util.isNull(null), process.binding('http_parser').methods.length);`;

  for (const major of [18, 20, 22]) {
    it(`leaves the program's results as they are on Node ${major}`, async () => {
      const program = programIn(RESULTS);
      const [plain, checked] = [
        await runPlainly(program, major),
        await runWatched(program, major, ['--target=26']),
      ];
      assert.equal(plain.status, 0, plain.stderr);
      assert.equal(checked.stdout, plain.stdout);
    });
  }

  it('installs nothing when it is not given', async () => {
    const program = programIn(`const util = require('util');
      console.log('value' in Object.getOwnPropertyDescriptor(util, 'isDate'), util.types.isProxy(util.isDate));`);
    assert.equal((await runWatched(program, 22)).stdout, 'true false\n');
    assert.equal((await runWatched(program, 22, ['--target=24'])).stdout, 'true true\n');
  });
});
