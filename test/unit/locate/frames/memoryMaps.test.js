const assert = require('node:assert/strict');
const path = require('node:path');
const { MAJORS } = require('../../../host/tools');
const { temporaryFolder } = require('../../../support/files');
const { capture, captured } = require('../../../support/programs');
const { CALL, TYPED, assertSites, tool, withTestPackages } = require('../../../support/sites');

const MADE = `${TYPED}const error = new Error('made');\nprocess.emitWarning(error);`;
const COMMONJS = { 'tsconfig.json': { compilerOptions: { module: 'commonjs' } } };
const TEST = `interface A {\n  b: 1;\n}\ntest('t', () => {\n  process.emitWarning('hello');\n});`;

const LOADERS = {
  tsx: ['--require', tool('tsx/dist/cjs/index.cjs')],
  'ts-node': ['--require', tool('ts-node/register/transpile-only')],
};

/** Compiles a file with no map in reach: the lines of its types are dropped. */
const EVALUATOR = `
  const file = __dirname + '/page.ts';
  const code = require(${JSON.stringify(tool('typescript'))}).transpile(require('fs').readFileSync(file, 'utf8'), { inlineSourceMap: true }, file);
  eval(code + '\\n//# sourceURL=' + file);
`;

for (const debugged of [false, true]) {
  describe(`a source map that only the process has, ${debugged ? 'with' : 'without'} a debugger`, () => {
    for (const node of debugged ? [18, 24] : MAJORS) {
      const ownSites = async (files, args) => {
        const cwd = temporaryFolder({ 'package.json': {}, ...files });
        const { warnings, stderr } = await capture(cwd, args, { node, debugged });
        const own = warnings.filter(({ type, code }) => ['Warning', 'Error'].includes(type) && !code);
        assert.ok(own.length > 0, stderr);
        return own.map(({ site, rule }) =>
          site ? `${path.basename(site.file)}:${site.line} ${site.call}` : rule,
        );
      };

      for (const [name, flags] of Object.entries(LOADERS)) {
        it(`is found for ${name} on Node ${node}`, async () =>
          assert.deepEqual(await ownSites({ 'main.ts': MADE, ...COMMONJS }, [...flags, 'main.ts']), [
            `main.ts:5 ${CALL}`,
            `main.ts:7 new Error('made')`,
          ]));
      }

      it(`is found for tsx's ES modules on Node ${node}`, async () =>
        assert.deepEqual(await ownSites({ 'main.mts': TYPED }, [tool('tsx/dist/cli.mjs'), 'main.mts']), [
          `main.mts:5 ${CALL}`,
        ]));

      it(`is found for Jest on Node ${node}`, async () => {
        const files = {
          'a.test.js': `// a comment\n\n\njest.mock('os');\ntest('t', () => { process.emitWarning('hello'); });`,
        };
        assert.deepEqual(await ownSites(files, [tool('jest/bin/jest.js'), '--no-watchman']), [
          `a.test.js:5 process.emitWarning('hello')`,
        ]);
      });

      if (node >= 20) {
        it(`is found for Vitest on Node ${node}`, async () =>
          assert.deepEqual(
            await ownSites({ 'a.test.ts': TEST }, [tool('vitest/vitest.mjs'), 'run', '--globals']),
            [`a.test.ts:5 process.emitWarning('hello')`],
          ));
      }
    }

    it("is found for ts-node's ES modules with --enable-source-maps", async () => {
      const cwd = withTestPackages({
        'package.json': { type: 'module' },
        'tsconfig.json': { compilerOptions: { module: 'nodenext' }, 'ts-node': { transpileOnly: true } },
        'main.ts': TYPED,
      });
      const args = ['--enable-source-maps', '--loader', 'ts-node/esm', 'main.ts'];
      const { warnings } = await capture(cwd, args, { node: 22, debugged });
      const { site } = warnings.find(({ type, code }) => type === 'Warning' && !code);
      assert.deepEqual([path.basename(site.file), site.line], ['main.ts', 5]);
    });

    it(debugged ? 'is found in evaluated code' : 'gives no line where it is out of reach, and says why', () =>
      assertSites(
        captured({ 'main.js': EVALUATOR, 'page.ts': TYPED }, undefined, { debugged }),
        debugged ? 'page.ts:5' : 'compiled',
      ),
    );
  });
}
