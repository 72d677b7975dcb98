const assert = require('node:assert/strict');
const { MAJORS } = require('../../host/tools');
const { installedPackage } = require('../../support/files');
const { captured, quietly } = require('../../support/programs');

for (const node of MAJORS) {
  describe(`later calls on Node ${node}`, () => {
    it('are found however the caller got the function', async () => {
      const { counts } = await captured(
        {
          'old.cjs': `const { deprecate } = require('util');\nexports.a = deprecate(() => {}, 'a', 'SAME');\nexports.b = deprecate(() => {}, 'b', 'SAME');\nexports.c = deprecate(class {}, 'c');`,
          'main.mjs': `
            import { parse } from 'node:url';
            import { a, b, c } from './old.cjs';
            parse('/a');
            [1, 2].forEach(() => parse('/b'));
            new Buffer(1);
            Buffer(1);
            a();
            b();
            new c();
            new c();
          `,
        },
        ['--pending-deprecation', 'main.mjs'],
        { node, debugged: true },
      );
      assert.deepEqual(
        counts,
        [3, 4, 5, 6, 7, 8, 9, 10].map((line) => `main.mjs:${line} ×${line === 4 ? 2 : 1}`),
      );
    });

    it('stay quiet where Node is quiet', async () => {
      const { sites } = await captured(
        {
          'main.js': `new Buffer(1);\nrequire('url').parse('/');\nrequire('util').deprecate(() => {}, 'old')();\nrequire('quiet');\nmodule.parent;`,
          ...installedPackage('quiet', `new Buffer(1);\nrequire('url').parse('/');`),
        },
        undefined,
        { node, debugged: true },
      );
      assert.deepEqual(
        sites,
        node >= 24 ? ['main.js:1', 'main.js:2', 'main.js:3'] : ['main.js:1', 'main.js:3'],
      );
    });

    it('of a hot function become "at least", and leave budget for another function', async () => {
      const source = `const old = require('util').deprecate(() => {}, 'old');\nfor (let i = 0; i < 1e6; i++) old();\nnew Buffer(1);\nnew Buffer(1);`;
      const { counts } = await quietly(source, { node, debugged: true });
      assert.match(counts.join(), /^main\.js:2 ≥\d+,main\.js:3 ×1,main\.js:4 ×1$/);
    });
  });
}
