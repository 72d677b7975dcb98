// The callers that Node keeps quiet about, with no debugger. Node itself is the oracle: what it prints for a first call.
const assert = require('node:assert/strict');
const { LIMITS } = require('../../../src/protocol/limits');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { USES, USING } = require('../../support/deprecatedUses');
const { assertSame } = require('../../support/differential');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { capture, captured, execute, quietly } = require('../../support/programs');

const COMMAND = { isCommand: true };
const PENDING = '--pending-deprecation';

/** On Node 18, a hook on `require` or on `fs.promises.rmdir` would show in stacks. */
const NEED_TAIL_CALLS = ['DEP0025', 'DEP0040', 'DEP0125', 'DEP0147'];
const lineOf = (code) => Object.keys(USES).indexOf(code) + 1;

/** Each `code message` that plain Node prints for a program. */
async function printedBy(node, flags, files) {
  const { stderr } = await execute(nodeBinary(node), [...flags, 'main.js'], temporaryFolder(files));
  const printed = [...stderr.matchAll(/\[(DEP\d+)\] DeprecationWarning: (.*)/g)].filter(
    ([, code]) => code in USES,
  );
  return [...new Set(printed.map(([, code, message]) => `${code} ${message.trim()}`))].sort();
}

for (const node of MAJORS) {
  describe(`under the command, on Node ${node}`, () => {
    for (const flags of [[], [PENDING]]) {
      for (const order of [
        ['./a', 'dep', './b'],
        ['dep', './b', './a'],
      ]) {
        it(`each caller is reported as if it were the first: ${[...flags, ...order].join(' ')}`, async () => {
          const files = { 'a.js': USING, 'b.js': USING, ...installedPackage('dep', USING) };
          const requiring = (names) => ({
            ...files,
            'main.js': names.map((name) => `require('${name}');`).join('\n'),
          });
          const [own, inPackage, { warnings, log }] = await Promise.all([
            printedBy(node, flags, requiring(['./a'])),
            printedBy(node, flags, requiring(['dep'])),
            assertSame(requiring(order), flags, node, COMMAND),
          ]);
          const outOfReach = [
            ...(node < 20 ? ['DEP0066', 'DEP0106', 'DEP0108', ...NEED_TAIL_CALLS] : []),
            ...(node < 25 ? ['DEP0198'] : []),
          ];
          const isWatched = (text) => !outOfReach.some((code) => text.startsWith(code));
          const unwatched = warnings.filter(({ code = '' }) => !isWatched(code));
          assert.ok(unwatched.every(({ hiddenCallers }) => hiddenCallers === 'once'));
          const reportedIn = (isThere) =>
            warnings
              .filter((each) => each.code in USES && isThere(each))
              .map(({ code, message }) => `${code} ${message}`)
              .filter(isWatched)
              .sort();
          const isIn =
            (file) =>
            ({ site, code }) =>
              site?.file.endsWith(file) && site.line === lineOf(code);
          assert.ok(own.length >= 8);
          assert.deepEqual(reportedIn(isIn('a.js')), own.filter(isWatched));
          assert.deepEqual(reportedIn(isIn('b.js')), own.filter(isWatched));
          assert.deepEqual(
            reportedIn(({ whose, chain }) => whose === 'package' && chain[0].name === 'dep'),
            inPackage.filter(isWatched),
          );
          const inexact = warnings.filter(
            ({ code, count, atLeast }) =>
              // The taps of Buffer() come off once all its callers are known.
              code in USES && isWatched(code) && ((atLeast && code !== 'DEP0005') || count !== 1),
          );
          assert.deepEqual([inexact.map(({ code, count }) => `${code} ${count}`), log], [[], []]);
        });
      }
    }

    it('functions that share a code, or call each other, keep their own messages', async () => {
      const files = {
        'main.mjs': `
          import { deprecate } from 'node:util';
          const a = deprecate(() => {}, 'a is old', 'SAME'), b = deprecate(() => {}, 'b has gone away', 'SAME');
          const outer = deprecate(() => a(), 'outer'), Old = deprecate(class {}, 'a class');
          a();
          b();
          outer();
          outer();
          new Old();
          console.log(new Old() instanceof Old, a.name, a.length);
        `,
      };
      const { warnings, stdout } = await captured(files, ['main.mjs'], { node, ...COMMAND });
      assert.deepEqual(
        warnings.map(({ site, message, count }) => `${site.line} ${message} ×${count}`).sort(),
        [
          '3 a is old ×2',
          '4 a is old ×1',
          '5 b has gone away ×1',
          '6 outer ×1',
          '7 outer ×1',
          '8 a class ×1',
          '9 a class ×1',
        ],
      );
      assert.match(stdout, /^true deprecated/);
    });

    it('every static import of a deprecated module is a site, in packages too, and a comment is none', async () => {
      const { counts, sites } = await captured(
        {
          'main.mjs': `import './a.mjs';\nimport 'dep';\nawait import('./b.mjs');\n/*\nimport 'sys';\n*/`,
          'a.mjs': `\uFEFF// First.\r\nimport sys from 'sys';`,
          'b.mjs': `import {\n  format,\n} from "node:sys";`,
          ...installedPackage('dep', `import 'sys';`, { type: 'module', main: 'index.js' }),
        },
        ['main.mjs'],
        { node, ...COMMAND },
      );
      assert.deepEqual(sites.sort(), ['a.mjs:2', 'b.mjs:1', 'main.mjs:2 inside dep 1.0.0']);
      assert.deepEqual(
        counts.filter((count) => !count.endsWith(node < 20 ? '≥1' : '×1')),
        [],
      );
    });

    it('one package does not hide another behind the same line', async () => {
      const use = `new (require('util').deprecate(class {}, 'x', 'X'))(); require('sys');`;
      const { warnings } = await captured(
        {
          'main.js': `require('app');`,
          ...installedPackage('app', `require('a');\nrequire('b');`, { dependencies: { a: '1', b: '1' } }),
          ...installedPackage('a', use),
          ...installedPackage('b', use),
        },
        undefined,
        { node, ...COMMAND },
      );
      assert.deepEqual(
        warnings.filter(({ code }) => code === 'DEP0025').map(({ chain }) => chain.at(-1).name),
        node < 20 ? ['a'] : ['a', 'b'],
      );
    });

    it('a hot loop is counted exactly, and hides no other caller', async () => {
      const source = `const old = require('util').deprecate(() => {}, 'old');\nfor (let i = 0; i < 1e5; i++) old();\nold();`;
      assert.deepEqual((await quietly(source, { node, ...COMMAND })).counts, [
        'main.js:2 ×100000',
        'main.js:3 ×1',
      ]);
    });
  });

  describe(`in a task, on Node ${node}`, () => {
    const OLD = `const old = require('util').deprecate(() => {}, 'old', 'OLD');`;

    it('later callers are seen where no function has to be replaced', async () => {
      const source = `${OLD} const { parse } = require('url'), { from } = Buffer;\nold();\nold();\nparse('/');\nparse('/');\nnew Buffer(1);\nnew Buffer(1);\nconsole.log(Buffer.from === from, Object.keys(process).length);`;
      const { counts } = await assertSame(source, [PENDING], node);
      const ofOld = node < 20 ? ['main.js:2 ≥1'] : ['main.js:2 ×1', 'main.js:3 ×1'];
      assert.deepEqual(counts, [...ofOld, 'main.js:4 ×1', 'main.js:5 ×1', 'main.js:6 ≥1']);
    });

    if (node < 20) return;

    it('the program can still turn deprecations off and on', async () => {
      const source = `${OLD}\nold();\nprocess.noDeprecation = true; old(); console.log(process.noDeprecation, Object.keys(process).includes('noDeprecation'));\nprocess.noDeprecation = false;\nold();`;
      assert.deepEqual((await assertSame(source, [], node)).counts, ['main.js:2 ×1', 'main.js:5 ×1']);
    });

    it('a warning says why it may have other callers', async () => {
      const cwd = temporaryFolder({
        'shared.js': `${OLD}\nold();\nrequire('util').deprecate(() => {}, 'same code', 'OLD')();`,
        'hot.js': `${OLD}\nfor (let i = 0; i <= ${LIMITS.laterCalls + 1}; i++) old();`,
        'flag.js': `require('dep').once();\nrequire('dep').once();\nrequire('dep').each();\nrequire('dep').each();`,
        ...installedPackage(
          'dep',
          `let warned; exports.once = () => { if (!warned) process.emitWarning('once() is deprecated'); warned = true; };
           exports.each = () => process.emitWarning('each() is deprecated');`,
        ),
      });
      const causesIn = async (file) =>
        (await capture(cwd, [file], { node })).warnings.map(({ hiddenCallers }) => hiddenCallers);
      assert.deepEqual(await Promise.all(['shared.js', 'hot.js', 'flag.js'].map(causesIn)), [
        ['once'],
        ['budget'],
        ['once', undefined, undefined],
      ]);
    });
  });
}
