const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { testPackages } = require('../../../host/tools');
const { installedPackage, temporaryFolder } = require('../../../support/files');
const { capture, captured, quietly } = require('../../../support/programs');
const { EXTEND, TLS_REQUEST, assertSites, built, link, withFramework } = require('../../../support/sites');

describe('the rules', () => {
  const ruled = async (rule, run, ...sites) => assert.equal((await assertSites(run, ...sites)).rule, rule);

  const NEVER = 'new Promise(() => {})';

  for (const node of [22, 24, 26]) {
    it(`unsettledAwait: the only top-level await, on Node ${node}`, async () => {
      const files = {
        'main.mjs': `import './lib.mjs';\n(async () => await 1)();`,
        'lib.mjs': `\nexport const a = await ${NEVER};`,
      };
      const { site } = await assertSites(captured(files, ['main.mjs'], { node }), 'lib.mjs:2');
      assert.equal(site.call, `await ${NEVER}`);
    });
  }

  it('unsettledAwait: the await that Node prints, or none of several', async () => {
    const files = { 'main.mts': `await 1;\nconst a: number[] = [await 2, await ${NEVER}];\nawait 3;` };
    const { site, count } = await assertSites(
      captured(files, ['main.mts'], { readsStderr: true }),
      'main.mts:2',
    );
    assert.deepEqual([site.call, count], [`await ${NEVER}`, 1]);
    assert.match((await assertSites(captured(files, ['main.mts']), 'none')).note, /one of several/);
  });

  it('unsettledAwait: no await where the program chose exit code 13 itself', async () => {
    const revived = `process.once('beforeExit', () => setTimeout(process.exit, 0, 13));`;
    for (const source of ['process.exitCode = 13;', 'process.exit(13);', revived])
      await assertSites(captured({ 'main.mjs': `await 1;\n${source}` }, ['main.mjs']));
  });

  it('namedFile: a file that Node names in any words, with no blame for the tool that loaded it', () =>
    ruled(
      'subject',
      captured(
        {
          'my config.cts': `export default {};`,
          ...installedPackage('tool', `try { require(process.argv[2]); } catch {}`),
        },
        ['node_modules/tool/index.js', '../../my config.cts'],
      ),
      'my config.cts:1',
    ));

  it('namedFile: a file that a package names, with its line', () =>
    ruled(
      'subject',
      captured({
        'main.js': `require('tool');`,
        'routes.js': '\n\nold();',
        ...installedPackage(
          'tool',
          `process.emitWarning('An old route in ' + require('path').resolve('routes.js') + ':3, which is skipped');`,
        ),
      }),
      'routes.js:3 your use of tool 1.0.0',
    ));

  it("quotedOption: the option in webpack-dev-server's config, not the command that passed it on", async () => {
    const cwd = withFramework('webpack-dev-server', {
      'src/index.js': '',
      'webpack.config.js': `
        // Prefer setupMiddlewares to onBeforeSetupMiddleware.
        module.exports = {
          mode: 'development',
          plugins: [(compiler) => compiler.hooks.done.tap('stop', () => process.exit())],
          devServer: { host: '127.0.0.1', port: 0, onBeforeSetupMiddleware() {} },
        };
      `,
    });
    const serve = () => capture(cwd, ['node_modules/webpack/bin/webpack.js', 'serve'], { node: 22 });
    await ruled('word', serve(), 'webpack.config.js:5 your use of webpack-dev-server 4.15.2');

    // With the word in two places, the later rules apply, and the launcher is still not blamed.
    fs.appendFileSync(
      path.join(cwd, 'webpack.config.js'),
      'module.exports.devServer.onBeforeSetupMiddleware;',
    );
    await ruled('dependency', serve(), 'package.json:5 your use of webpack-dev-server 4.15.2');
  });

  it('quotedOption: the name of an event, unless the call on the stack holds it', async () => {
    const bus = installedPackage(
      'bus',
      `exports.on = () => {};\nexports.start = () => process.emitWarning('The "stop" event is going away');`,
    );
    const run = (source) => captured({ ...bus, 'main.js': `const bus = require('bus');\n${source}` });
    await ruled('word', run(`bus.on('stop');\nbus.start();`), 'main.js:2 your use of bus 1.0.0');
    await ruled('frame', run(`bus.start(\n'stop');`), 'main.js:2 your use of bus 1.0.0');
    await ruled('frame', run(`const stop = 1;\nbus.start();`), 'main.js:3 your use of bus 1.0.0');
  });

  it('setVariable: the line that sets the environment variable, not the request that read it', async () => {
    const client = installedPackage('client', `module.exports = () => ${TLS_REQUEST};`);
    const run = (setUp) =>
      captured({ ...client, 'setup.js': setUp, 'main.js': `require('./setup');\nrequire('client')();` });
    await ruled('word', run(`\nprocess.env.NODE_TLS_REJECT_UNAUTHORIZED = '0';`), 'setup.js:2');
    const isOnlyRead = `Object.assign(process.env, { ['NODE_TLS_' + 'REJECT_UNAUTHORIZED']: '0' });
      if (process.env.NODE_TLS_REJECT_UNAUTHORIZED === '0');`;
    await ruled('frame', run(isOnlyRead), 'main.js:2 raised by client 1.0.0');
  });

  it('namedFile: the file that the message is about', () =>
    ruled(
      'subject',
      captured({ 'package.json': {}, 'main.js': `import('./my lib.js');`, 'my lib.js': 'export {};' }),
      'my lib.js:1',
    ));

  it('namedFile: the line that V8 names', async () => {
    const files = { 'main.mjs': `import 'os';\nimport './a.json' assert { type: 'json' };`, 'a.json': {} };
    await ruled('subject', captured(files, ['main.mjs'], { node: 18 }), 'main.mjs:2');
  });

  it("innermostFrame: the user's frame, however deep", async () => {
    const run = captured({
      'main.js': `\nrequire('deep')(150);`,
      ...installedPackage('deep', `const down = module.exports = (n) => n ? down(n - 1) : ${EXTEND};`),
    });
    await ruled('frame', run, 'main.js:2 inside deep 1.0.0');
  });

  it('innermostFrame: the open of a FileHandle that garbage collection closes', async () => {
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
    );
  });

  it('innermostFrame: no line where the file changed after it was loaded, unless the line only moved', async () => {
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

  it('asyncFrame: the call that started the work', () =>
    ruled(
      'async',
      captured({ ...LATE, 'main.js': `const late = require('late');\nlate.start();` }, undefined, {
        asyncStacks: true,
      }),
      'main.js:2 inside late 1.0.0',
    ));

  it('asyncFrame: each call that started the same work', () =>
    assertSites(
      captured(
        { ...LATE, 'main.js': `const late = require('late');\nlate.start();\nlate.start();` },
        undefined,
        { asyncStacks: true },
      ),
      'main.js:2 inside late 1.0.0',
      'main.js:3 inside late 1.0.0',
    ));

  it('mentionOfCaller: the import of a package that calls the one at fault without declaring it', () =>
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

  it('leadingImport: the import, when the async frame did not call the package', () =>
    ruled(
      'import',
      captured({ ...LATE, 'main.js': `const late = require('late');\nsetTimeout(late.tick);` }, undefined, {
        asyncStacks: true,
      }),
      'main.js:1 inside late 1.0.0',
    ));

  it('staticImport: the static import of a built-in, not the dynamic import that began the graph', async () => {
    const files = {
      'main.mjs': `await import('./db.mjs');`,
      'db.mjs': `// import 'node:punycode';\nimport os from 'os';\nexport * from 'punycode';`,
    };
    await ruled('import', captured(files, ['main.mjs'], { asyncStacks: true }), 'db.mjs:3');
  });

  it('staticImport: the import of a WebAssembly module', async () => {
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

  it('resolvedImport: the import of a package that the resolver complains of', () =>
    ruled(
      'import',
      captured(
        { 'main.mjs': `import 'os';\nimport 'bare';`, ...installedPackage('bare', '', { type: 'module' }) },
        ['main.mjs'],
      ),
      'main.mjs:2 inside bare 1.0.0',
    ));

  it('leadingImport: the import in the source, where a type-only import comes first', async () => {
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

  it('leadingImport: the real chain of node-fetch', async () => {
    const cwd = temporaryFolder({ 'main.mjs': `import 'node-fetch';` });
    link(cwd, testPackages(), 'node_modules');
    await ruled(
      'import',
      capture(cwd, ['--pending-deprecation', 'main.mjs'], { node: 20 }),
      'main.mjs:1 inside whatwg-url 5.0.0, via node-fetch 2.7.0',
    );
  });

  it("leadingDependency: the plugin's line in package.json, with a BOM and CRLF too", async () => {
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

  it("buildOutput: a build's output, only where nothing leads to a source", async () => {
    const chunk = { '.next/server/chunk.js': `\n${EXTEND};` };
    await ruled('generated', captured(chunk, ['.next/server/chunk.js']), '.next/server/chunk.js:2');
    await ruled(
      'frame',
      captured({ ...chunk, 'main.js': `require('./.next/server/chunk.js');` }),
      'main.js:1',
    );
  });

  it('no rule: no line', () =>
    ruled('none', captured({ 'main.js': `setTimeout(process.emitWarning, 0, 'x');` }), 'none'));
});
