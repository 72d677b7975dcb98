// Whose line it is, on real programs, real compilers and real stacks.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { testPackages } = require('../host/tools');
const { installedPackage, temporaryFolder, writeFiles } = require('../support/files');
const { capture, captured, storeWithLocator } = require('../support/programs');

const tool = (name) => path.join(testPackages(), name);
const link = (cwd, target, name) => {
  fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
  fs.symlinkSync(path.resolve(cwd, target), path.join(cwd, name), 'junction');
};

async function assertSites(run, ...expected) {
  const { sites, stderr } = await run;
  assert.deepEqual(sites, expected, `${JSON.stringify(sites)}\n${stderr}`);
  return (await run).warnings[0];
}

const TYPED = `interface Pool {\n  size: number;\n}\n\nconst check = (pool: Pool): void => process.emitWarning('empty ' + pool.size);\ncheck({ size: 0 });\n`;
const CALL = `process.emitWarning('empty ' + pool.size)`;
const EXTEND = `require('util')._extend({}, {})`;

function built(files, options) {
  const cwd = temporaryFolder({ 'src/main.ts': TYPED, ...files });
  const build = () =>
    esbuild.buildSync({
      absWorkingDir: cwd,
      entryPoints: ['src/main.ts'],
      outfile: 'out/main.js',
      platform: 'node',
      sourcemap: true,
      ...options,
    });
  build();
  return { cwd, build, run: (flags = [], more) => capture(cwd, [...flags, 'out/main.js'], more) };
}

describe('source maps', () => {
  const kinds = {
    external: {},
    'inline and minified': { sourcemap: 'inline', minify: true },
    'without the text of their sources': { sourcesContent: false },
  };
  for (const [name, options] of Object.entries(kinds)) {
    for (const flags of [[], ['--enable-source-maps']]) {
      it(`${name} ${flags}`, async () => {
        assert.equal((await assertSites(built({}, options).run(flags), 'src/main.ts:5')).site.call, CALL);
      });
    }
  }

  const rewritten = {
    'with a sourceRoot': (map) => ({ ...map, sourceRoot: '../src', sources: ['main.ts'] }),
    indexed: (map) => ({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] }),
    'with webpack:// sources': (map) => ({ ...map, sources: ['webpack://@scope/app/./src/main.ts?1a2b'] }),
  };
  for (const [name, rewrite] of Object.entries(rewritten)) {
    it(name, async () => {
      const { cwd, run } = built();
      writeFiles(cwd, {
        'out/main.js.map': rewrite(JSON.parse(fs.readFileSync(path.join(cwd, 'out/main.js.map')))),
      });
      await assertSites(run(), 'src/main.ts:5');
    });
  }

  for (const devtool of ['source-map', 'eval-source-map', 'eval']) {
    it(`from webpack's ${devtool}, in which a bundled package is still a package`, async () => {
      const cwd = temporaryFolder({
        'package.json': { name: 'app' },
        'src/index.js': `const merge = require('merge');\n\nmerge();`,
        ...installedPackage('merge', `module.exports = () => ${EXTEND};`),
      });
      await new Promise((resolve) =>
        require(tool('webpack'))(
          {
            context: cwd,
            mode: 'development',
            target: 'node',
            devtool,
            output: { path: path.join(cwd, 'dist') },
          },
          resolve,
        ),
      );
      await assertSites(capture(cwd, ['dist/main.js']), 'src/index.js:3 inside merge 1.0.0');
    });
  }

  it("lead from a bundled package's own timer to the call, and from its top level to the import", async () => {
    const { run } = built(
      {
        'src/main.ts': `import { start } from 'late';\nimport 'eager';\nstart();`,
        ...installedPackage(
          'late',
          `export const start = () => setTimeout(() => process.emitWarning('late is slow'));`,
        ),
        ...installedPackage('eager', `process.emitWarning('eager is old');\nexport {};`),
      },
      { bundle: true, minify: true },
    );
    await assertSites(
      run([], { asyncStacks: true }),
      'src/main.ts:2 your use of eager 1.0.0',
      'src/main.ts:3 your use of late 1.0.0',
    );
  });

  it("do not map an Error's stack that Node has mapped already", async () => {
    const { run } = built({
      'src/main.ts': `type A = 1;\ntype B = 2;\nconst error = new Error('made');\n\nprocess.emitWarning(error);`,
    });
    await assertSites(run(['--enable-source-maps']), 'src/main.ts:3');
    await assertSites(run(), 'src/main.ts:3');
  });

  for (const node of [18, 24]) {
    const loaders = {
      tsx: ['--require', tool('tsx/dist/cjs/index.cjs')],
      'ts-node': ['--require', tool('ts-node/register/transpile-only')],
    };
    for (const [name, flags] of Object.entries(loaders)) {
      it(`that only ${name} has, on Node ${node}`, async () => {
        const files = {
          'main.ts': `${TYPED}const error = new Error('made');\nprocess.emitWarning(error);`,
          'tsconfig.json': { compilerOptions: { module: 'commonjs' } },
        };
        const { site } = await assertSites(
          captured(files, [...flags, 'main.ts'], { node }),
          'main.ts:5',
          'main.ts:7',
        );
        assert.equal(site.call, CALL);
      });
    }
  }

  for (const flag of ['--experimental-strip-types', '--experimental-transform-types']) {
    it(`are not needed, or are Node's own, under ${flag}`, async () => {
      const { warnings } = await captured({ 'main.ts': TYPED }, [flag, 'main.ts']);
      assert.equal(warnings.find(({ type }) => type === 'Warning').site.call, CALL);
    });
  }

  it('are read anew after a rebuild', async () => {
    const { cwd, build, run } = built();
    const store = storeWithLocator();
    await assertSites(run([], { store }), 'src/main.ts:5');
    writeFiles(cwd, { 'src/main.ts': `type Added = 1;\n\n${TYPED}` });
    build();
    await assertSites(run([], { store }), 'src/main.ts:7');
  });

  it('of a build that is older than its source give the present line, or none', async () => {
    const { cwd, run } = built();
    writeFiles(cwd, { 'src/main.ts': `\n\n${TYPED}` });
    await assertSites(run(), 'src/main.ts:7');
    writeFiles(cwd, { 'src/main.ts': TYPED.replace('process.emitWarning', 'console.log') });
    await assertSites(run(), 'changed');
  });

  it("without their sources' text give no line once the source is newer and differs", async () => {
    const { cwd, run } = built({}, { sourcesContent: false });
    writeFiles(cwd, { 'src/main.ts': `\n\n${TYPED}` });
    fs.utimesSync(path.join(cwd, 'out/main.js'), 1, 1);
    await assertSites(run(), 'changed');
  });

  const broken = {
    'is missing': (file) => fs.rmSync(file),
    'is invalid': (file) => fs.writeFileSync(file, '{"version":3,"sour'),
    'names a source that is missing': (file) => fs.rmSync(path.join(file, '../../src/main.ts')),
  };
  for (const [why, damage] of Object.entries(broken)) {
    it(`fall back to the generated file, and say that the map ${why}`, async () => {
      const { cwd, run } = built();
      damage(path.join(cwd, 'out/main.js.map'));
      assert.equal(
        (await assertSites(run(), 'out/main.js:1')).note,
        `The source map of main.js ${why}, so this is the generated file.`,
      );
    });
  }
});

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

describe('the rules', () => {
  const ruled = async (rule, run, ...sites) => assert.equal((await assertSites(run, ...sites)).rule, rule);

  it('1: the file that the message is about', () =>
    ruled(
      'subject',
      captured({ 'package.json': {}, 'main.js': `import('./my lib.js');`, 'my lib.js': 'export {};' }),
      'my lib.js:1',
    ));

  it('1: the line that V8 names', async () => {
    const files = { 'main.mjs': `import 'os';\nimport './a.json' assert { type: 'json' };`, 'a.json': {} };
    await ruled('subject', captured(files, ['main.mjs'], { node: 18 }), 'main.mjs:2');
  });

  it("2: the user's frame, however deep", async () => {
    const run = captured({
      'main.js': `\nrequire('deep')(150);`,
      ...installedPackage('deep', `const down = module.exports = (n) => n ? down(n - 1) : ${EXTEND};`),
    });
    await ruled('frame', run, 'main.js:2 inside deep 1.0.0');
  });

  it('2: the open of a FileHandle that garbage collection closes', async () => {
    const source = `
      const { open } = require('fs/promises');
      (async () => {
        await (await open(__filename)).close();
        await open(__filename);
      })();
      const timer = setInterval(gc, 10);
      process.once('warning', () => clearInterval(timer));
    `;
    await ruled(
      'frame',
      captured({ 'main.js': source }, ['--expose-gc', 'main.js']),
      'main.js:4',
      'main.js:4',
    );
  });

  it('2: no line where the file changed after it was loaded, unless the line only moved', async () => {
    const source = (text) =>
      `require('fs').writeFileSync(__filename, ${JSON.stringify(text)});\nprocess.emitWarning('x');`;
    await ruled('changed', captured({ 'main.js': source('one();\ntwo();') }), 'changed');
    await ruled('frame', captured({ 'main.js': source(`\n\n\n  process.emitWarning('x');`) }), 'main.js:4');
  });

  const LATE = installedPackage(
    'late',
    `exports.start = () => setTimeout(exports.tick);\nexports.tick = () => ${EXTEND};`,
  );

  it('3: the call that started the work', () =>
    ruled(
      'async',
      captured({ ...LATE, 'main.js': `const late = require('late');\nlate.start();` }, undefined, {
        asyncStacks: true,
      }),
      'main.js:2 inside late 1.0.0',
    ));

  it('3: each call that started the same work', () =>
    assertSites(
      captured(
        { ...LATE, 'main.js': `const late = require('late');\nlate.start();\nlate.start();` },
        undefined,
        { asyncStacks: true },
      ),
      'main.js:2 inside late 1.0.0',
      'main.js:3 inside late 1.0.0',
    ));

  it('4: the import of a package that calls the one at fault without declaring it', () =>
    ruled(
      'import',
      captured(
        {
          'main.mjs': `import 'host';`,
          ...installedPackage('host', `require('guest');`),
          ...installedPackage('guest', EXTEND),
        },
        ['main.mjs'],
      ),
      'main.mjs:1 inside guest 1.0.0, via host 1.0.0',
    ));

  it('4: the import, when the async frame did not call the package', () =>
    ruled(
      'import',
      captured({ ...LATE, 'main.js': `const late = require('late');\nsetTimeout(late.tick);` }, undefined, {
        asyncStacks: true,
      }),
      'main.js:1 inside late 1.0.0',
    ));

  it('4: the static import of a built-in, not the dynamic import that began the graph', async () => {
    const files = {
      'main.mjs': `await import('./db.mjs');`,
      'db.mjs': `// import 'node:punycode';\nimport os from 'os';\nexport * from 'punycode';`,
    };
    await ruled('import', captured(files, ['main.mjs'], { asyncStacks: true }), 'db.mjs:3');
  });

  it('4: the import of a WebAssembly module', async () => {
    const files = {
      'main.mjs': `import 'os';\nimport './a.wasm';`,
      'a.wasm': Buffer.from('0061736d01000000', 'hex'),
    };
    await ruled(
      'import',
      captured(files, ['--experimental-wasm-modules', 'main.mjs'], { node: 20 }),
      'main.mjs:2',
    );
  });

  it('4: the import of a package that the resolver complains of', () =>
    ruled(
      'import',
      captured(
        { 'main.mjs': `import 'os';\nimport 'bare';`, ...installedPackage('bare', '', { type: 'module' }) },
        ['main.mjs'],
      ),
      'main.mjs:2 inside bare 1.0.0',
    ));

  it('4: the import in the source, where a type-only import comes first', async () => {
    const { run } = built(
      {
        'src/main.ts': `import type { A } from 'old';\nimport 'old';`,
        'package.json': { type: 'module' },
        ...installedPackage('old', EXTEND),
      },
      { format: 'esm' },
    );
    await ruled('import', run(), 'src/main.ts:2 inside old 1.0.0');
  });

  it('4: the real chain of node-fetch', async () => {
    const cwd = temporaryFolder({ 'main.mjs': `import 'node-fetch';` });
    link(cwd, testPackages(), 'node_modules');
    await ruled(
      'import',
      capture(cwd, ['--pending-deprecation', 'main.mjs'], { node: 20 }),
      'main.mjs:1 inside whatwg-url 5.0.0, via node-fetch 2.7.0',
    );
  });

  it("5: the plugin's line in package.json, with a BOM and CRLF too", async () => {
    const files = {
      'package.json': `\uFEFF{\r\n"devDependencies": {\r\n"host": "1",\r\n"plugin": "1"\r\n}}`,
      ...installedPackage('host', `require(process.argv[2]).hook();`),
      ...installedPackage('plugin', `exports.hook = () => ${EXTEND};`),
    };
    const { site } = await assertSites(
      captured(files, ['node_modules/host/index.js', 'plugin']),
      'package.json:4 inside plugin 1.0.0',
    );
    assert.equal(site.call, '"plugin": "1"');
  });

  it('6: no line', () =>
    ruled('none', captured({ 'main.js': `setTimeout(process.emitWarning, 0, 'x');` }), 'none'));
});

describe('whose problem it is', () => {
  const calling = (packages) =>
    captured({ 'main.js': `const a = require('a');\na();`, ...Object.assign({}, ...packages) });
  const a = (code) => installedPackage('a', `module.exports = ${code};`);

  it("is the user's, for a function that a package wrapped in util.deprecate", () =>
    assertSites(
      calling([a(`require('util').deprecate(() => {}, 'going away')`)]),
      'main.js:2 your use of a 1.0.0',
    ));

  it("is the user's, where a package trims itself from the stack", () =>
    assertSites(
      calling([a(`function old() { process.emitWarning('going away', old); }`)]),
      'main.js:2 your use of a 1.0.0',
    ));

  it("is the user's, where a package warns through a helper", () =>
    assertSites(
      calling([
        a(`() => require('helper')('this is going away')`),
        installedPackage('helper', 'module.exports = (text) => process.emitWarning(text);'),
      ]),
      'main.js:2 your use of a 1.0.0, raised by helper 1.0.0',
    ));

  it("is a package's, where it uses another's deprecated feature", () =>
    assertSites(
      calling([
        a(`() => require('lower')()`),
        installedPackage('lower', `module.exports = () => process.emitWarning('this is going away');`),
      ]),
      'main.js:2 inside a 1.0.0, raised by lower 1.0.0',
    ));

  it("is never a module loader's", async () => {
    const cwd = temporaryFolder({
      'package.json': {},
      'a.test.js': `require('punycode');\nrequire('old');\ntest('t', () => {});`,
      ...installedPackage('old', `require('./more');`),
      'node_modules/old/more.js': `process.emitWarning('old is old');`,
    });
    const { sites } = await capture(
      cwd,
      ['--pending-deprecation', tool('jest/bin/jest.js'), '--no-watchman', '-i', '--transform={}'],
      { node: 20 },
    );
    assert.deepEqual(
      sites.filter((site) => site.startsWith('a.test')),
      ['a.test.js:1', 'a.test.js:2 your use of old 1.0.0'],
    );
  });

  it('names a package whose package.json is invalid, and logs the cause', async () => {
    const run = captured({
      'main.js': `const a = require('a');\nrequire('fs').writeFileSync('node_modules/a/package.json', '{');\na();`,
      ...a(`() => ${EXTEND}`),
    });
    await assertSites(run, 'main.js:3 inside a');
    assert.match((await run).log.join(), /package\.json is not valid JSON/);
  });
});
