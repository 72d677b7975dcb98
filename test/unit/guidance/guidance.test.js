const assert = require('node:assert/strict');
const { allDeprecations, deprecationOf, historyOf, stageOf } = require('../../../src/guidance/catalogue');
const { docsLink, parseLinkPatterns } = require('../../../src/guidance/links');
const { recipeUrl } = require('../../../src/guidance/recipes');

describe('the catalogue', () => {
  it('has every code in use, each with a stage', () => {
    assert.equal(allDeprecations().length, 208);
    for (const entry of allDeprecations()) assert.ok(stageOf(entry), entry.code);
  });

  it('tells the history of a code', () =>
    assert.equal(
      historyOf(deprecationOf('DEP0147')),
      'deprecated in Node 14.14.0, warns since 15.0.0, removed in 25.0.0',
    ));

  it('knows the recipes', () => {
    assert.match(recipeUrl('DEP0169'), /userland-migrations\/tree\/main\/recipes\/node-url-to-whatwg-url$/);
    assert.deepEqual([recipeUrl('DEP0005'), recipeUrl(undefined)], [undefined, undefined]);
  });
});

describe('docs links', () => {
  const NODE = 'https://nodejs.org/api/';
  const author = { name: 'x', homepage: 'https://example.com/home', issues: 'https://example.com/issues' };
  const { patterns } = parseLinkPatterns({ 'FST.*': 'https://example.com/{code}' });
  const cases = [
    [{ code: 'DEP9999', message: 'see https://example.com/' }, `${NODE}deprecations.html#DEP9999`],
    [{ type: 'MaxListenersExceededWarning' }, `${NODE}events.html#emittersetmaxlistenersn`],
    [{ message: 'Closing file descriptor 3 on garbage collection' }, `${NODE}fs.html#class-filehandle`],
    [{ code: 'FST.a/b', author }, 'https://example.com/FST.a%2Fb'],
    [{ code: 'FSTxa' }, undefined],
    [{ message: 'old (see https://example.com/a#b).', author }, 'https://example.com/a#b'],
    [{ type: 'ExperimentalWarning', author }, author.homepage],
    [{ author: { ...author, homepage: 'javascript:alert(1)' } }, author.issues],
    [{ message: 'command:workbench.action.quit file:///etc/passwd' }, undefined],
  ];
  for (const [subject, url] of cases) {
    it(`${JSON.stringify(subject)} leads to ${url}`, () =>
      assert.equal(docsLink({ type: 'Warning', message: '', ...subject }, patterns)?.url, url));
  }
});
