const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { installedPackage, temporaryFolder, writeFiles } = require('../../../support/files');
const { capture, captured, storeWithLocator } = require('../../../support/programs');
const { CALL, EXTEND, TYPED, assertSites, built, tool } = require('../../../support/sites');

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
      for (const debugged of [false, true])
        await assertSites(capture(cwd, ['dist/main.js'], { debugged }), 'src/index.js:3 inside merge 1.0.0');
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
