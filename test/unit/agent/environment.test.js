// The preload survives tools that parse, rewrite or filter the environment, and hides nothing of the user's.
const assert = require('node:assert/strict');
const path = require('node:path');
const { MAJORS } = require('../../host/tools');
const { assertSame } = require('../../support/differential');
const { temporaryFolder } = require('../../support/files');
const { capture, captured, preloadFor } = require('../../support/programs');

const CHILD = { 'child.js': `process.emitWarning('in the child');\nconsole.log('child ran');` };
const SETUP = { 'my setup.js': `console.log('setup ran');`, 'setup.mjs': `console.log('import ran');` };

/** Starts child.js with the environment that an expression gives. */
const parentWith = (env, start = 'spawn') => `
  const { parseArgs } = require('util');
  const words = (text = '') => (text.match(/(?:"[^"]*"|\\S)+/g) ?? []).map((word) => word.replaceAll('"', ''));
  /** Keeps one value for each option: the last that has an equals sign, with those that have none joined to it. */
  function rewritten(args) {
    const { values, tokens } = parseArgs({ args, strict: false, tokens: true });
    tokens.forEach(({ kind, value }, i) => {
      const name = kind === 'positional' && tokens[i - 1].name;
      if (name) values[name] = values[name] === true ? value : values[name] + ' ' + value;
    });
    return Object.entries(values).map(([name, value]) => '--' + name + (value === true ? '' : '=' + JSON.stringify(value))).join(' ');
  }
  require('child_process').${start === 'fork' ? `fork('child.js'` : `${start}(process.execPath, ['child.js']`}, { env: ${env}, stdio: 'inherit' });
`;
const REWRITTEN = `{ ...process.env, NODE_OPTIONS: rewritten([...process.execArgv, ...words(process.env.NODE_OPTIONS)]) }`;

for (const node of MAJORS) {
  describe(`the environment, on Node ${node}`, () => {
    const withParent = (main, flags, options) =>
      assertSame({ ...CHILD, ...SETUP, 'main.js': main }, flags, node, options);

    for (const nodeOptions of [
      undefined,
      '--require "./my setup.js"',
      '--require="./my setup.js"',
      '--import ./setup.mjs',
    ]) {
      it(`may be rewritten with one value for each option, with NODE_OPTIONS=${nodeOptions ?? ''}`, async () => {
        const { sites, notices } = await withParent(parentWith(REWRITTEN), [], { nodeOptions });
        assert.deepEqual([sites, notices], [['child.js:1'], []]);
      });
    }

    for (const flags of [['--require', './my setup.js'], ['--require=./my setup.js']]) {
      it(`may be merged with ${flags.join(' ')} from the command line`, async () =>
        assert.deepEqual((await withParent(parentWith(REWRITTEN, 'fork'), flags)).sites, ['child.js:1']));
    }

    it('may be rewritten for a synchronous child', async () => {
      const { stdout } = await withParent(parentWith(REWRITTEN, 'spawnSync'), [], {
        nodeOptions: '--require "./my setup.js"',
      });
      assert.match(stdout, /child ran/);
    });

    it('may be filtered down to NODE_OPTIONS', async () => {
      const { sites } = await withParent(parentWith(`{ NODE_OPTIONS: process.env.NODE_OPTIONS }`), []);
      assert.deepEqual(sites, ['child.js:1']);
    });

    if (node < 20) return;

    it('that a parent chooses for its child is left alone, and the view is told', async () => {
      const files = {
        'main.js': parentWith(`{ NODE_OPTIONS: '--no-warnings' }`),
        'child.js': `console.log(process.env.NODE_OPTIONS);`,
      };
      assert.deepEqual((await assertSame(files, [], node)).notices, ['childUnwatched']);
    });

    it('has no preload for a child under the permission model', async () => {
      const flag = node === 20 ? '--experimental-permission' : '--permission';
      const main = `require('child_process').spawn(process.execPath, ['${flag}', '--allow-fs-read=' + __dirname, 'child.js'], { stdio: 'inherit' });`;
      const { stdout, notices } = await withParent(main, []);
      assert.deepEqual([stdout, notices], ['child ran\n', ['childUnwatched']]);
    });

    const ENV_FILES = {
      ...SETUP,
      'first.env': 'NODE_OPTIONS=--title=overridden',
      'my é.env': `A=1\r\nNODE_OPTIONS='--max-old-space-size=123 --require "./my setup.js" --import ./setup.mjs'\r\n`,
    };
    const ENV_FLAGS = ['--env-file=first.env', '--env-file', 'my é.env'];
    const REPORT = `process.emitWarning('here');\nconsole.log(require('v8').getHeapStatistics().heap_size_limit, process.env.A, process.execArgv, process.argv.length);`;

    it('keeps the NODE_OPTIONS of an --env-file', async () => {
      const { counts, stdout } = await assertSame(
        { ...ENV_FILES, 'main.js': `${REPORT}\nprocess.exitCode = 7;` },
        ENV_FLAGS,
        node,
      );
      assert.deepEqual(counts, ['main.js:1 ×1']);
      assert.match(stdout, /^setup ran\nimport ran\n/);
    });

    it("ignores them where the user's own NODE_OPTIONS would", async () => {
      const { stdout } = await assertSame({ ...ENV_FILES, 'main.js': REPORT }, ENV_FLAGS, node, {
        nodeOptions: '--no-deprecation',
      });
      assert.doesNotMatch(stdout, /setup ran/);
    });

    it('keeps them in a forked child, with its messages and signals', async () => {
      const main = `
        const child = require('child_process').fork('child.js', { execArgv: ${JSON.stringify(ENV_FLAGS)} });
        child.send('ping');
        child.on('message', (message) => (console.log(message), child.kill('SIGTERM')));
        child.on('exit', (...end) => console.log(end));
      `;
      const child = `${REPORT}\nprocess.on('message', (message) => process.send(message + ' pong'));`;
      const { sites, stdout } = await assertSame(
        { ...ENV_FILES, 'main.js': main, 'child.js': child },
        [],
        node,
      );
      assert.deepEqual(sites, ['child.js:1']);
      assert.match(stdout, /ping pong\n.*SIGTERM/);
    });
  });
}

describe('of several preloads of ours', () => {
  const PROGRAM = {
    'main.js': `process.emitWarning('x');\nconsole.log(process.env.NODE_OPTIONS.split('--require').length - 1);`,
  };

  it('the first counts, and is the only one passed on', async () => {
    const { sites, stdout } = await captured(PROGRAM, undefined, {
      kind: 'terminal',
      nodeOptions: preloadFor(temporaryFolder()),
    });
    assert.deepEqual([sites, stdout], [['main.js:1'], '1\n']);
  });

  it("a launch's counts over that of the terminal it runs in", async () => {
    const inTerminal = (folder) => ({
      NODE_OPTIONS: `${preloadFor(path.dirname(folder) + path.sep + 'terminals', 'terminal')} ${preloadFor(folder)}`,
    });
    assert.deepEqual((await capture(temporaryFolder(PROGRAM), undefined, { env: inTerminal })).sites, [
      'main.js:1',
    ]);
  });
});
