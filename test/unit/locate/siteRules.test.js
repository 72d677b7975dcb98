const assert = require('node:assert/strict');
const { testPackages } = require('../../host/tools');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { capture, captured, quietly } = require('../../support/programs');
const { EXTEND, assertSites, built, link } = require('../../support/sites');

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
      captured({ 'main.js': source }, ['--expose-gc', 'main.js'], { debugged: true }),
      'main.js:4',
      'main.js:4',
    );
  });

  it('2: no line where the file changed after it was loaded, unless the line only moved', async () => {
    const source = (text) =>
      `require('fs').writeFileSync(__filename, ${JSON.stringify(text)});\nprocess.emitWarning('x');`;
    const moved = source(`\n\n\n  process.emitWarning('x');`);
    await ruled('changed', quietly(source('one();\ntwo();'), { debugged: true }), 'changed');
    await ruled('frame', quietly(moved, { debugged: true }), 'main.js:4');
    // Only a debugger has the text that ran.
    await ruled('changed', quietly(moved), 'changed');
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
