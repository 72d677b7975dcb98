const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { capture, captured } = require('../../support/programs');
const { EXTEND, assertSites, link } = require('../../support/sites');

describe('paths', () => {
  const WARN = `process.emitWarning('here');`;

  for (const name of ['my app (v2)/größe 100%.mjs', 'a%20b/#1 [x].js']) {
    it(`may be ${name}`, () => assertSites(captured({ [name]: WARN }, [name]), `${name}:1`));
  }

  it('keep the name under which a linked folder was opened', async () => {
    const parent = temporaryFolder({ 'real/main.js': WARN });
    link(parent, 'real', 'opened');
    await assertSites(capture(path.join(parent, 'opened')), 'main.js:1');
  });

  it('of eval and vm code give way to the caller', () =>
    assertSites(
      captured({
        'main.js': `
          eval("process.emitWarning('a')");
          new Function("process.emitWarning('b')")();
          require('vm').runInThisContext("process.emitWarning('c')", { filename: __dirname + '/absent.js' });
          require('vm').runInNewContext("process.emitWarning('d')", { process });
        `,
      }),
      ...[1, 2, 3, 4].map((line) => `main.js:${line}`),
    ));

  it("in a message are not frames, even in an Error's", () =>
    assertSites(
      captured({
        'main.js': `\nprocess.emitWarning(new Error('quoted\\n    at x (' + __filename + ':1:1)'));`,
      }),
      'main.js:2',
    ));

  it('that name a folder, a pipe or a device are passed over, and logged', async function () {
    if (process.platform === 'win32') this.skip();
    const cwd = temporaryFolder({
      'main.js': `for (const filename of [__dirname, __dirname + '/pipe', '/dev/zero']) require('vm').runInThisContext("${WARN}", { filename });`,
    });
    execFileSync('mkfifo', [path.join(cwd, 'pipe')]);
    const { counts, log } = await capture(cwd);
    assert.deepEqual(counts, ['main.js:1 ×3']);
    assert.equal(log.filter((line) => line.includes('a folder, a pipe or a device')).length, 3);
  });

  it("in pnpm's store name the package, and its chain", async () => {
    const store = (name) => `node_modules/.pnpm/${name.replace('/', '+')}@1.0.0/node_modules`;
    const cwd = temporaryFolder({
      'main.mjs': `import 'node:os';\nimport 'outer';`,
      ...installedPackage(
        'outer',
        `import '@scope/inner';`,
        { type: 'module', main: 'index.js', dependencies: { '@scope/inner': '1' } },
        `${store('outer')}/outer`,
      ),
      ...installedPackage('@scope/inner', EXTEND, {}, `${store('@scope/inner')}/@scope/inner`),
    });
    link(cwd, `${store('outer')}/outer`, 'node_modules/outer');
    link(cwd, `${store('@scope/inner')}/@scope/inner`, `${store('outer')}/@scope/inner`);
    await assertSites(capture(cwd, ['main.mjs']), 'main.mjs:2 inside @scope/inner 1.0.0, via outer 1.0.0');
  });

  it("of an npm alias give the package's real name", () =>
    assertSites(
      captured(
        { 'main.mjs': `import 'alias';`, ...installedPackage('real', EXTEND, {}, 'node_modules/alias') },
        ['main.mjs'],
      ),
      'main.mjs:1 inside real 1.0.0',
    ));

  for (const flags of [[], ['--preserve-symlinks']]) {
    it(`of a linked workspace package are the user's ${flags}`, async () => {
      const cwd = temporaryFolder({
        'main.js': `require('lib');`,
        ...installedPackage('lib', `\n${WARN}`, {}, 'packages/lib'),
      });
      link(cwd, 'packages/lib', 'node_modules/lib');
      await assertSites(capture(cwd, [...flags, 'main.js']), 'packages/lib/index.js:2');
    });
  }

  it("of a package manager are not the user's, wherever it is kept", async () => {
    const manager = temporaryFolder(installedPackage('manager', EXTEND, { bin: 'index.js' }, '.'));
    await assertSites(
      captured({ 'package.json': {} }, [path.join(manager, 'index.js')]),
      'none inside manager 1.0.0',
    );
    await assertSites(captured({ '.yarn/releases/yarn.cjs': EXTEND }, ['.yarn/releases/yarn.cjs']), 'none');
  });

  const saved = {
    'a byte-order mark': (text) => `\uFEFF${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'a shebang': (text) => text.replace(/^/, '#!/usr/bin/env node\n'),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
  };
  for (const [name, save] of Object.entries(saved)) {
    it(`may lead to a file with ${name}`, async () => {
      const { warnings } = await captured({
        'main.js': save(`'é', process.emitWarning('a');\n\t'é', process.emitWarning('b');\n`),
      });
      assert.deepEqual(
        warnings.map(({ site }) => `${site.column} ${site.call}`),
        [`6 process.emitWarning('a')`, `7 process.emitWarning('b')`],
      );
    });
  }
});
