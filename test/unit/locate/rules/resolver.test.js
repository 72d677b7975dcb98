const assert = require('node:assert/strict');
const { MAJORS } = require('../../../host/tools');
const { installedPackage, temporaryFolder } = require('../../../support/files');
const { capture, captured } = require('../../../support/programs');
const { assertBlame, built, link, tool } = require('../../../support/sites');

describe("a warning of Node's resolver", () => {
  const PATTERN = { exports: { '.': './index.js', './*': './*' } };
  /** The package.json of b, a specifier, the rule, and the sites where the user imports it and where a does. */
  const KINDS = {
    DEP0128: [{ main: 'gone.js' }, 'b', 'manifest', 'inside b 1.0.0', 'inside b 1.0.0, via a 1.0.0'],
    'DEP0151 with no main': [
      { type: 'module' },
      'b',
      'manifest',
      'inside b 1.0.0',
      'inside b 1.0.0, via a 1.0.0',
    ],
    'DEP0151 with no extension': [
      { type: 'module', main: 'index' },
      'b',
      'manifest',
      'inside b 1.0.0',
      'inside b 1.0.0, via a 1.0.0',
    ],
    DEP0155: [
      { exports: { '.': './index.js', './x*': './index.js' } },
      'b/xy/',
      'specifier',
      'your use of b 1.0.0',
      'inside a 1.0.0',
    ],
    'DEP0166 in the specifier': [
      PATTERN,
      'b/lib//c.js',
      'specifier',
      'your use of b 1.0.0',
      'inside a 1.0.0',
    ],
    'DEP0166 in the target': [
      { exports: { './c': './lib//c.js' } },
      'b/c',
      'manifest',
      'inside b 1.0.0',
      'inside b 1.0.0, via a 1.0.0',
    ],
  };
  const b = (manifest, folder = 'node_modules/b') => ({
    ...installedPackage('b', '', manifest, folder),
    [`${folder}/lib/c.js`]: '',
  });
  const LOADS = {
    import: ['mjs', (specifier) => `import '${specifier}';`],
    'import()': ['mjs', (specifier) => `await import('${specifier}');`],
    require: ['cjs', (specifier) => `require('${specifier}');`],
  };
  const ONLY = { DEP0128: ['require'], DEP0151: ['import', 'import()'] };

  /** One warning's sites, where Node raises two codes for one specifier. */
  async function sitesOf(kind, files, entry, node) {
    const run = await captured(
      { [`my äpp/${entry}`]: files.entry, ...files.others },
      ['--pending-deprecation', `my äpp/${entry}`],
      { node },
    );
    const isOfKind = (_, index) => run.warnings[index].code === kind.slice(0, 7);
    return {
      ...run,
      sites: [...new Set(run.sites.filter(isOfKind))],
      warnings: run.warnings.filter(isOfKind),
    };
  }

  for (const [kind, [manifest, specifier, rule, direct, indirect]] of Object.entries(KINDS)) {
    for (const how of ONLY[kind.slice(0, 7)] ?? Object.keys(LOADS)) {
      const [extension, load] = LOADS[how];
      it(`${kind}, by ${how}, is on the user's line, or on that which leads to the importer`, async () => {
        const entry = `main.${extension}`;
        const a = {
          'node_modules/a/package.json': {
            name: 'a',
            version: '1.0.0',
            main: entry,
            dependencies: { b: '1' },
          },
          [`node_modules/a/${entry}`]: `\n\n${load(specifier)}`,
        };
        for (const node of MAJORS) {
          const run = (name) =>
            sitesOf(
              kind,
              { entry: `\uFEFF${load('os')}\r\n${load(name)}`, others: { ...b(manifest), ...a } },
              entry,
              node,
            );
          await assertBlame(rule, run(specifier), `my äpp/${entry}:2 ${direct}`);
          await assertBlame(rule, run('a'), `my äpp/${entry}:2 ${indirect}`);
        }
      });
    }
  }

  for (const [kind, entry, expected] of [
    ['DEP0128', 'main.cjs', 'packages/b/package.json:4'],
    ['DEP0151 with no main', 'main.mjs', 'packages/b/package.json:1'],
    ['DEP0151 with no extension', 'main.mjs', 'packages/b/package.json:5'],
    ['DEP0166 in the target', 'main.mjs', 'packages/b/package.json:4'],
    ['DEP0166 in the specifier', 'main.mjs', 'main.mjs:2'],
  ]) {
    it(`${kind}, for a linked workspace, is on ${expected}`, () => {
      const [manifest, specifier, rule] = KINDS[kind];
      const load = LOADS[entry.endsWith('cjs') ? 'require' : 'import'][1];
      const cwd = temporaryFolder({ [entry]: `\n${load(specifier)}`, ...b(manifest, 'packages/b') });
      link(cwd, 'packages/b', 'node_modules/b');
      return assertBlame(rule, capture(cwd, [entry]), expected);
    });
  }

  it('is on the specifier that has the fault, among several of one package', () =>
    assertBlame(
      'specifier',
      captured({ 'main.mjs': `import 'b';\nimport 'b/lib//c.js';`, ...b(PATTERN) }, ['main.mjs']),
      'main.mjs:2 your use of b 1.0.0',
    ));

  it("is on an import of the user's own `imports`", () => {
    const files = {
      'package.json': { imports: { '#*': './*' } },
      'lib/c.js': '',
      'main.mjs': `\nimport '#lib//c.js';`,
    };
    return assertBlame('specifier', captured(files, ['main.mjs']), 'main.mjs:2');
  });

  it('is on the source of a built file', () => {
    const files = {
      'src/main.ts': `type A = 1;\n\nimport 'b';`,
      'package.json': { type: 'module' },
      ...b({ type: 'module' }),
    };
    return assertBlame('manifest', built(files, { format: 'esm' }).run(), 'src/main.ts:3 inside b 1.0.0');
  });

  for (const entry of ['main.mts', 'main.cts']) {
    it(`blames no loader, under tsx with ${entry}`, async () => {
      const files = { [entry]: `type A = 1;\nimport 'b/lib//c.js';`, ...b(PATTERN) };
      const { sites } = await captured(files, [tool('tsx/dist/cli.mjs'), entry]);
      assert.deepEqual([...new Set(sites)], [`${entry}:2 your use of b 1.0.0`]);
    });
  }

  it('blames nobody where a package computes the specifier', () => {
    const files = {
      'main.js': `require('a')(['b/lib', '', 'c.js']);`,
      ...b(PATTERN),
      ...installedPackage('a', `module.exports = (parts) => require(parts.join('/'));`),
    };
    return assertBlame('computedSpecifier', captured(files), 'main.js:1 raised by a 1.0.0');
  });

  it('is in the file of the user that computes the specifier', () => {
    const files = {
      'main.mjs': `import 'b';\nawait import(['b/lib', '', 'c.js'].join('/'));`,
      ...b(PATTERN),
    };
    return assertBlame('specifier', captured(files, ['main.mjs']), 'main.mjs:2 your use of b 1.0.0');
  });
});
