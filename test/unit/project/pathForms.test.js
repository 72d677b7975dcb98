const assert = require('node:assert/strict');
const { pathToFileURL } = require('node:url');
const {
  below,
  installedPackage,
  packageNameOf,
  toLocal,
  toPath,
  withoutVirtual,
} = require('../../../src/project/paths');
const { fc, forAll } = require('../../support/properties');
const { table } = require('../../support/table');

table('toPath', toPath, [
  ['/a/100%.js', '/a/100%.js'],
  ['file:///a%20b/100%25.mjs?t=1', '/a b/100%.mjs'],
  ['file:///C:/My%20App/a.js', 'c:\\My App\\a.js'],
  ['file:///c%3A/a.js', 'c:\\a.js'],
  ['C:/app/../a.js', 'c:\\a.js'],
  ['\\\\?\\C:\\a.js', 'c:\\a.js'],
  ['file://server/share/a.js', '\\\\server\\share\\a.js'],
  ['evalmachine.<anonymous>', undefined],
  ['webpack://app/a.js', undefined],
]);

describe('a file URL', () => {
  it('gives back any path', () => {
    const segment = fc
      .string({ unit: 'grapheme', minLength: 1 })
      .filter((s) => !/[\\/\0]|^\.\.?$|^[a-z][:|]$/i.test(s));
    forAll(fc.array(segment, { minLength: 1 }), fc.boolean(), (parts, windows) => {
      const file = windows ? `c:\\${parts.join('\\')}.js` : `/${parts.join('/')}.js`;
      assert.equal(toPath(pathToFileURL(file, { windows }).href), file);
    });
  });
});

table('below', below, [
  ['/app', '/app/a/b.js', 'a/b.js'],
  ['/app', '/application/b.js', undefined],
  ['/App', '/app/b.js', undefined],
  ['/', '/b.js', 'b.js'],
  ['c:\\App', 'C:\\app\\Lib\\b.js', 'Lib/b.js'],
]);

table('toLocal', (file, remoteRoot, localRoot) => toLocal(file, { remoteRoot, localRoot }), [
  ['/srv/a/b.js', '/srv', 'c:\\app', 'c:\\app\\a\\b.js'],
  ['c:\\srv\\b.js', 'C:\\srv', '/app', '/app/b.js'],
  ['/usr/b.js', '/srv', '/app', '/usr/b.js'],
  ['/home/app/b.js', '/', '/home/app', '/home/app/b.js'],
]);

table('installedPackage', (file) => Object.values(installedPackage(file) ?? {}), [
  ['/a/node_modules/x/node_modules/y/lib/i.js', ['/a/node_modules/x/node_modules/y', 'y']],
  [
    '/a/node_modules/.pnpm/@s+y@1/node_modules/@s/y/i.js',
    ['/a/node_modules/.pnpm/@s+y@1/node_modules/@s/y', '@s/y'],
  ],
  ['c:\\a\\node_modules\\@s\\y\\i.js', ['c:\\a\\node_modules\\@s\\y', '@s/y']],
  ['/a/node_modules/chart.js/dist/i.js', ['/a/node_modules/chart.js', 'chart.js']],
  ['/a/node_modules/single.js', ['/a/node_modules/single.js', 'single']],
  ['/a/node_modules/.cache/i.js', []],
  ['/a/my_node_modules/x/i.js', []],
]);

table('packageNameOf', packageNameOf, [
  ['a/b', 'a'],
  ['@s/a/b', '@s/a'],
  ['./a', undefined],
  ['node:fs', undefined],
  ['#own', undefined],
]);

table('withoutVirtual', withoutVirtual, [
  ['/app/.yarn/__virtual__/lib-virtual-1a/1/packages/lib/a.js', '/app/packages/lib/a.js'],
  ['c:\\app\\.yarn\\__virtual__\\x-virtual-1a\\0\\cache\\x.zip', 'c:\\app\\.yarn\\cache\\x.zip'],
  ['/app/a.js', '/app/a.js'],
]);
