const assert = require('node:assert/strict');
const { installedPackage, temporaryFolder } = require('../../support/files');
const { capture, captured } = require('../../support/programs');
const { EXTEND, assertSites, tool } = require('../../support/sites');

describe('whose problem it is', () => {
  const calling = (packages) =>
    captured({ 'main.js': `const a = require('a');\na();`, ...Object.assign({}, ...packages) });
  const a = (code) => installedPackage('a', `module.exports = ${code};`);

  for (const debugged of [false, true]) {
    const deprecating = (files) =>
      captured({ 'main.js': `const a = require('a');\na();`, ...files }, undefined, { debugged });
    const DEPRECATED = `module.exports = require('util').deprecate(function old() {}, 'old() is going away');`;

    it(`is the user's, for a function that a package wrapped in util.deprecate (debugged: ${debugged})`, () =>
      assertSites(deprecating(installedPackage('a', DEPRECATED)), 'main.js:2 your use of a 1.0.0'));

    it(`is a package's, where it calls such a function of its dependency (debugged: ${debugged})`, () =>
      assertSites(
        deprecating({
          ...installedPackage('a', `module.exports = () => require('b')();`, { dependencies: { b: '1' } }),
          ...installedPackage('b', DEPRECATED),
        }),
        'main.js:2 inside a 1.0.0, raised by b 1.0.0',
      ));

    it(`is no package's, where the user wrapped the function (debugged: ${debugged})`, () =>
      assertSites(
        deprecating({
          ...installedPackage('a', DEPRECATED),
          'main.js': `require('a');\nrequire('./own')();`,
          'own.js': DEPRECATED,
        }),
        'main.js:2',
      ));
  }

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
