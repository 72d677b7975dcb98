const assert = require('node:assert/strict');
const path = require('node:path');
const { findExcerpt } = require('../../../../src/locate/frames/excerpts');
const { Files } = require('../../../../src/project/files');
const { startingStack, leadingStack, importTest } = require('../../../../src/locate/frames/frameOrder');
const { sourceMapOf } = require('../../../../src/locate/frames/sourceMaps');
const { overridden } = require('../../../../src/locate/frames/sourcePaths');
const { temporaryFolder } = require('../../../support/files');
const { framesOf } = require('../../../support/frames');
const { storeWithLocator } = require('../../../support/programs');
const { fc, forAllAsync } = require('../../../support/properties');
const { table } = require('../../../support/table');

table('sourceMapPathOverrides', overridden, [
  ['webpack://app/src/a.ts', { 'webpack://?:*/*': '/root/*' }, '/root/src/a.ts'],
  ['webpack:///./~/x/i.js', { 'webpack:///*': '/root/*', 'webpack:///./~/*': '/nm/*' }, '/nm/x/i.js'],
  ['webpack:///c:/a.ts', { 'webpack:///([a-z]):/(.+)': '$1:/$2' }, 'c:/a.ts'],
  ['/build/a.ts', { '/build': '/root' }, '/root/a.ts'],
  ['a.ts', { '(': '$1', b: 1 }, undefined],
]);

table(
  'findExcerpt',
  (text, line, column, excerpt) =>
    Object.values(findExcerpt(text.split('\n'), { line, column }, excerpt) ?? {}),
  [
    ['a.warn(1);', 1, 3, ['a.', 'warn(1);'], [1, 3]],
    ['a.warn(x as T);', 1, 3, ['a.', 'warn(x     );'], [1, 3]],
    ['a.warn(1);', 1, 16, ['(function(){ a.', 'warn(1);'], [1, 3]],
    ['\n\n  a.warn(1);', 2, 3, ['a.', 'warn(1);'], [3, 5]],
    ['\n\na.warn(1);\na.warn(1);', 2, 3, ['a.', 'warn(1);'], []],
    ['\n// a.warn(1);', 2, 3, ['a.', 'warn(1);'], []],
  ],
);

table(
  'startingStack',
  (stacks) => startingStack(stacks.map(framesOf), (called) => called?.name === 'a')?.length,
  [
    [['node b', 'node a user'], 3],
    [['node user', 'a user'], undefined],
    [['node a'], undefined],
  ],
);

table('leadingStack', (created, live) => leadingStack(framesOf(created), framesOf(live)).length, [
  ['node user', 'user node node', 2],
  ['node user', 'node user node', 3],
  ['node a', 'node a user', 3],
  ['node a', 'node', 2],
]);

table('importTest', (message, specifier) => importTest([], message)?.(specifier), [
  ['Importing JSON modules is an experimental feature', './a.json', true],
  ['Importing JSON modules is an experimental feature', './a.js', false],
  ['Something else', './a.json', undefined],
]);

describe('bad files', () => {
  const MAP = { version: 3, sources: ['a.ts'], names: [], mappings: 'AAAA' };
  const damaged = fc.oneof(
    fc.string(),
    fc
      .tuple(fc.constantFrom(...Object.keys(MAP), 'sections', 'sourceRoot', 'sourcesContent'), fc.jsonValue())
      .map(([key, value]) => JSON.stringify({ ...MAP, [key]: value })),
    fc.string().map((mappings) => JSON.stringify({ ...MAP, mappings })),
  );

  it('in place of a source map or a package.json never cost the warning its site', () =>
    forAllAsync(damaged, fc.oneof(fc.string(), fc.json()), async (map, manifest) => {
      const files = {
        'a.js': 'warn();\n//# sourceMappingURL=a.map',
        'a.ts': 'warn();',
        'node_modules/x/i.js': '',
      };
      const cwd = temporaryFolder({
        ...files,
        'a.map': Buffer.from(map),
        'node_modules/x/package.json': Buffer.from(manifest),
      });
      const store = storeWithLocator();
      const frames = ['node_modules/x/i.js', 'a.js'].map((name) => ({
        file: path.join(cwd, name),
        line: 1,
        column: 1,
      }));
      const run = store.startRun({ context: { roots: [cwd] } });
      await run.report({ type: 'W', message: 'm', stack: { frames }, origin: {} }, { count: 1 }).pausePoint();
      const [{ site, chain, note }] = store.view.warnings;
      assert.deepEqual([site.call, chain[0].name], ['warn()', 'x']);
      assert.equal(note !== undefined, site.file.endsWith('.js'));
    }));

  it('are logged with the cause', () => {
    const log = [];
    const files = new Files((line) => log.push(line));
    const cwd = temporaryFolder({ 'a.js': '//# sourceMappingURL=data:application/json;base64,e3g=' });
    assert.equal(sourceMapOf(files, files.read(path.join(cwd, 'a.js'))), 'is invalid');
    assert.match(log.join(), /The source map in .*a\.js is invalid: .*JSON/);
  });
});
