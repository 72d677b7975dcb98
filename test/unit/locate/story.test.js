// The other lines of a warning's story, and the warnings that Node raises in pairs.
const assert = require('node:assert/strict');
const path = require('node:path');
const { headline, whoseText } = require('../../../src/report/words/labels');
const { relatedLines } = require('../../../src/report/words/related');
const { MAJORS } = require('../../host/tools');
const { assertSame } = require('../../support/differential');
const { installedPackage } = require('../../support/files');
const { capture, captured } = require('../../support/programs');
const { assertSites, tool, withTestPackages } = require('../../support/sites');

const related = (warning) =>
  relatedLines(warning).map(({ frame, label }) => `${path.basename(frame.file)}:${frame.line} ${label}`);

describe('a read inside a circular require', () => {
  const SHOP = {
    'main.js': `require('./user');`,
    'user.js': `// A user has orders.\nconst order = require('./order');\nexports.User = class {};`,
    'order/index.js': `require('../price');\nrequire('../invoice');`,
    'price.js': '',
    'invoice.js': `const user = require('./user');\n\nexports.owner = user.User;`,
  };

  for (const node of MAJORS) {
    it(`names the cycle, and each require, on Node ${node}`, async () => {
      const warning = await assertSites(assertSame(SHOP, [], node), 'invoice.js:3');
      assert.match(headline(warning), /\(user\.js > order\/index\.js > invoice\.js > user\.js\)$/);
      assert.deepEqual(related(warning), [
        'user.js:2 requires order/index.js',
        'index.js:2 requires invoice.js',
        'invoice.js:1 requires user.js',
      ]);
    });
  }

  const cycleIn = async (files) => (await captured({ ...SHOP, ...files })).warnings.map(({ cycle }) => cycle);

  it('tells two open cycles apart by what is read', async () => {
    const invoice = `const order = require('./order');\nconst { User } = require('./user');\norder.total;`;
    assert.deepEqual(await cycleIn({ 'invoice.js': invoice }), [
      'user.js > order/index.js > invoice.js > user.js',
      'order/index.js > invoice.js > order/index.js',
    ]);
  });

  it('finds the cycle of a module that has finished loading, and reads later', async () => {
    const files = {
      'user.js': `require('./invoice').owner();`,
      'invoice.js': `const user = require('./user');\nexports.owner = () => user.User;`,
    };
    assert.deepEqual(await cycleIn(files), ['user.js > invoice.js > user.js']);
  });

  it('names the source files of TypeScript', async () => {
    const cwd = withTestPackages({
      'tsconfig.json': { compilerOptions: { module: 'commonjs' } },
      'user.ts': `type Id = string;\n\nimport order = require('./order');\nexport = { User: order };`,
      'order.ts': `type Id = number;\n\nimport user = require('./user');\nexport = (user as any).User;`,
    });
    const warning = await assertSites(
      capture(cwd, [tool('ts-node/dist/bin.js'), '-T', 'user.ts'], { node: 20 }),
      'order.ts:4',
    );
    assert.deepEqual(related(warning), ['user.ts:3 requires order.ts', 'order.ts:3 requires user.ts']);
  });
});

describe('a rejection', () => {
  const STOCK = {
    'stock.js': `exports.count = async () => {\n  throw new Error('no shelf');\n};\nexports.price = async () => {\n  throw new Error("cannot open './main.js'");\n};`,
  };

  for (const node of MAJORS) {
    it(`that is handled late has the line that rejected that very promise, on Node ${node}`, async () => {
      const main = `process.on('unhandledRejection', () => console.log(new Error().stack));
        const [count, price] = [require('./stock').count(), require('./stock').price()];
        setImmediate(() => price.catch(() => {}));
        setImmediate(() => count.catch(() => {}));`;
      const { warnings, sites } = await assertSame({ ...STOCK, 'main.js': main }, [], node);
      assert.deepEqual(sites, ['main.js:3', 'main.js:4']);
      assert.deepEqual(warnings.map(related), [
        ['stock.js:5 the promise was rejected with an error from here'],
        ['stock.js:2 the promise was rejected with an error from here'],
      ]);
    });

    it(`that is never handled is one warning, on the line that threw, on Node ${node}`, async () => {
      const main = `require('./stock').count();\nrequire('./stock').count();\nrequire('./stock').price();\nPromise.reject('text');`;
      const { warnings, counts } = await assertSame(
        { ...STOCK, 'main.js': main },
        ['--unhandled-rejections=warn'],
        node,
      );
      assert.deepEqual(counts, ['stock.js:2 ×2', 'stock.js:5 ×1', 'none ×1']);
      assert.deepEqual(
        warnings.map(({ message }) => message),
        ['Error: no shelf', "Error: cannot open './main.js'", 'text'],
      );
    });
  }

  it('leaves `process.emit` to those who replace it, before or after', async () => {
    const main = `process.on('unhandledRejection', () => {});
      const late = Promise.reject(new Error('late'));
      setImmediate(() => {
        const { prototype } = require('events'), { emit } = prototype;
        prototype.emit = function (name, ...rest) { console.log(name); return emit.call(this, name, ...rest); };
        process.emit('mine');
        late.catch(() => {});
      });`;
    await assertSites(assertSame(main, [], 24), 'main.js:7');
  });
});

describe('the FileHandles that the collector closes', () => {
  const main = `const { open } = require('fs/promises');
    open(__filename);
    open(__filename);
    let left = 3;
    const timer = setInterval(gc, 10);
    process.on('warning', () => --left || clearInterval(timer));`;

  it('are one warning each, with the code that Node gives only to the first', async () => {
    const run = (debugged) => captured({ 'main.js': main }, ['--expose-gc', 'main.js'], { debugged });
    const { counts, warnings } = await run(true);
    assert.deepEqual(counts.sort(), ['main.js:2 ×1', 'main.js:3 ×1']);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['DEP0137', 'DEP0137'],
    );
    assert.deepEqual((await run(false)).counts, ['none ×2']);
  });
});

describe('related lines', () => {
  it("are the line at fault and the user's nearest callers, and no frame of a router", async () => {
    const warning = await assertSites(
      captured({
        'main.js': `const route = require('router');\nconst a = () => require('./orders')();\nconst b = () => a();\nroute(function handler() {\nb();\n});`,
        'orders.js': `module.exports = () => require('merge')();`,
        ...installedPackage('merge', `\nmodule.exports = () => require('util')._extend({}, {});`),
        ...installedPackage(
          'router',
          `const next = (handle) => handle();\nmodule.exports = (handle) => next(handle);`,
        ),
      }),
      'orders.js:1 inside merge 1.0.0',
    );
    assert.deepEqual(related(warning), [
      'index.js:2 the line at fault, in merge 1.0.0',
      'main.js:2 called from a',
      'main.js:3 called from b',
    ]);
  });
});

describe('a script that a tool wraps in a function', () => {
  const TOOL = installedPackage(
    'site',
    `module.exports = (file, change = (text) => text) => {
      const text = require('fs').readFileSync(file, 'utf8').replace(/^\\uFEFF/, '').replaceAll('\\r\\n', '\\n');
      require('vm').runInThisContext('(async function(exports, require, site){' + change(text) + '\\n});', file)({}, require);
    };`,
  );
  const HELPER = `'use strict';\n\nconst util = require('util');\nfunction copy() {\n  return util._extend({}, {});\n}\ncopy();\n`;
  const run = (text, change = '') =>
    captured({
      ...TOOL,
      'helper.js': text,
      'main.js': `require('site')(require.resolve('./helper'), ${change});`,
    });

  it('has its own lines, also with CRLF and a byte-order mark', async () => {
    await assertSites(run(HELPER), 'helper.js:5');
    await assertSites(run(`\uFEFF${'\n'.repeat(60)}${HELPER}`.replaceAll('\n', '\r\n')), 'helper.js:65');
    await assertSites(run(`require('util')._extend({}, {});\n`), 'helper.js:1');
  });

  it('has none if the tool has also moved them', () =>
    assertSites(run(HELPER, `(text) => '\\n' + text`), 'compiled'));
});

describe('an import of JSON inside a dependency', () => {
  const esm = (name, source, more) =>
    installedPackage(name, source, { type: 'module', exports: { '.': { import: './index.js' } }, ...more });
  const JSON_IMPORT = `import data from './package.json' with { type: 'json' };`;
  const run = (files) =>
    captured(
      {
        'package.json': { dependencies: { cli: '1', unused: '1' } },
        'main.mjs': `import 'node:fs';\nimport 'cli';`,
        ...esm('cli', `import 'spinner';`, { dependencies: { spinner: '1' } }),
        ...esm('unused', JSON_IMPORT),
        ...files,
      },
      ['main.mjs'],
      { node: 21 },
    );

  it('is placed at the import that leads there, with the line in the package', async () => {
    const warning = await assertSites(
      run(esm('spinner', `\n${JSON_IMPORT}`)),
      'main.mjs:2 inside spinner 1.0.0, via cli 1.0.0',
    );
    assert.deepEqual(related(warning), ['index.js:2 the line at fault, in spinner 1.0.0']);
  });

  it('is found behind an import(), unless another package has one too', async () => {
    const later = `await import('./package.json', { with: { type: 'json' } });`;
    await assertSites(run(esm('spinner', later)), 'main.mjs:2 inside spinner 1.0.0, via cli 1.0.0');
    const cli = esm('cli', `import 'spinner';\nif (false) ${later}`, { dependencies: { spinner: '1' } });
    await assertSites(run({ ...esm('spinner', later), ...cli }), 'none');
  });
});

describe('the way to the package at fault', () => {
  const needing = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) });

  it('leads through the packages that were loaded, though another is shorter', async () => {
    const { warnings } = await captured(
      {
        'package.json': needing('unused', 'runner'),
        ...installedPackage('runner', `require('env');`, needing('env')),
        ...installedPackage('env', `require('dom');`, needing('dom')),
        ...installedPackage('dom', `require('cookie');`, needing('cookie')),
        ...installedPackage('cookie', `setImmediate(() => require('sys'));`),
        ...installedPackage('unused', `require('cookie');`, needing('cookie')),
      },
      ['node_modules/runner/index.js'],
    );
    assert.deepEqual(
      warnings[0].chain.map(({ name }) => name),
      ['runner', 'env', 'dom', 'cookie'],
    );
  });

  it('ends in "has to change" only where no setting can have a say', async () => {
    const { warnings } = await captured({
      'main.js': `require('old');\nrequire('old').copy({ legacy: true });`,
      ...installedPackage(
        'old',
        `require('sys');\nexports.copy = (o) => o.legacy && require('util')._extend({}, o);`,
      ),
    });
    assert.deepEqual(
      warnings.map((each) => /has to change/.test(whoseText(each))),
      [true, false],
    );
  });
});
