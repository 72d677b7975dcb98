// The pure parts of locate, as tables and properties.
const assert = require('node:assert/strict');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { siteAt } = require('../../../src/locate/callRange');
const { findExcerpt } = require('../../../src/locate/excerpts');
const { Files, TextFile } = require('../../../src/locate/files');
const { repositoryPage } = require('../../../src/locate/packages');
const {
  below,
  installedPackage,
  packageNameOf,
  toLocal,
  toPath,
  withoutVirtual,
} = require('../../../src/locate/paths');
const rules = require('../../../src/locate/stacks');
const { blameOf } = require('../../../src/locate/blame');
const { namedFiles, quotedWord } = require('../../../src/locate/messageText');
const { passingAt } = require('../../../src/locate/passing');
const { sourceMapOf } = require('../../../src/locate/sourceMaps');
const { overridden } = require('../../../src/locate/sourcePaths');
const { temporaryFolder } = require('../../support/files');
const { storeWithLocator } = require('../../support/programs');
const { fc, forAll, forAllAsync } = require('../../support/properties');

function table(name, run, rows) {
  describe(name, () => {
    for (const row of rows)
      it(JSON.stringify(row.slice(0, -1)), () => assert.deepEqual(run(...row.slice(0, -1)), row.at(-1)));
  });
}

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

table('repositoryPage', repositoryPage, [
  ['owner/name', 'https://github.com/owner/name'],
  ['git+https://example.com/a/b.git', 'https://example.com/a/b'],
  ['git@example.com:a/b.git', 'https://example.com/a/b'],
  ['nonsense', undefined],
]);

table('sourceMapPathOverrides', overridden, [
  ['webpack://app/src/a.ts', { 'webpack://?:*/*': '/root/*' }, '/root/src/a.ts'],
  ['webpack:///./~/x/i.js', { 'webpack:///*': '/root/*', 'webpack:///./~/*': '/nm/*' }, '/nm/x/i.js'],
  ['webpack:///c:/a.ts', { 'webpack:///([a-z]):/(.+)': '$1:/$2' }, 'c:/a.ts'],
  ['/build/a.ts', { '/build': '/root' }, '/root/a.ts'],
  ['a.ts', { '(': '$1', b: 1 }, undefined],
]);

// `^` marks the frame's position.
table(
  'the squiggle',
  (marked) => {
    const before = marked.slice(0, marked.indexOf('^')).split('\n');
    const file = new TextFile('/a.tsx', marked.replace('^', ''));
    const { line, column, endColumn } = siteAt(file, {
      line: before.length,
      column: before.at(-1).length + 1,
    });
    return file.lines[line - 1].slice(column - 1, endColumn - 1);
  },
  [
    ['const a = 1 + util.^_extend(b, c).d;', 'util._extend(b, c)'],
    ['f(^new Buffer(1), <a />);', 'new Buffer(1)'],
    ['log(request.^routerPath.trim());', 'request.routerPath'],
    ['app\n  .use(a)\n  .^del("/", b)\n  .listen();', 'del("/", b)'],
    ['emitter.^on("x", () => {\n  work();\n});', 'emitter.on("x", () => {'],
    ['(0, a.b)^(1 as number);', '(0, a.b)(1 as number)'],
    ['^import a from "a";', 'import a from "a";'],
    ['<script>old.^call(1) ???', 'call'],
  ],
);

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

/** `node`, `user` or the name of a package. */
const framesOf = (text) =>
  text.split(' ').map((name, line) => ({
    file: name,
    line,
    ...(['node', 'user'].includes(name)
      ? { kind: name }
      : { kind: 'package', package: { name, folder: name } }),
  }));

// The names say what the witness finds: `helper` words nothing, `wrapper` passes calls on, `direct` is a
// dependency of the user's, `tool` started the program, `plugin` uses what the message is about, and `relay` does not.
table(
  'blameOf',
  (stack) => {
    const { whose, chain, raiser } = blameOf(rules.framesInside(framesOf(stack)), stack.includes('user'), {
      wordsMessage: ({ name }) => name !== 'helper',
      passesOn: ({ file }) => (file === 'wrapper' ? 'call' : undefined),
      isDirectDependency: ({ name }) => name === 'direct',
      isLauncher: ({ name }) => name === 'tool',
      usesFeature: ({ file }) => ({ plugin: true, relay: false })[file],
      namesUsersKey: () => false,
      argumentGiver: () => undefined,
      functionNamer: () => undefined,
      namesVariable: () => false,
      isDeprecation: () => true,
    });
    return [whose, chain.map(({ name }) => name).join('>'), raiser?.name];
  },
  [
    ['node user a user', ['own', '', undefined]],
    ['node node', ['unknown', '', undefined]],
    ['a a user', ['feature', 'a', undefined]],
    ['node b a b a user', ['package', 'a>b', undefined]],
    ['b a user', ['package', 'a', 'b']],
    ['helper a user', ['feature', 'a', 'helper']],
    ['helper b a user', ['package', 'a', 'b']],
    ['node wrapper user', ['own', '', undefined]],
    ['node wrapper a user', ['package', 'a', undefined]],
    ['node wrapper node', ['unknown', 'wrapper', undefined]],
    ['direct wrapper user', ['feature', 'direct', undefined]],
    ['direct wrapper a', ['feature', 'direct', undefined]],
    ['direct tool', ['feature', 'direct', undefined]],
    ['direct wrapper plugin', ['package', 'plugin', 'direct']],
    ['direct a user', ['unknown', 'a>direct', undefined]],
    ['b relay user', ['unknown', 'relay>b', undefined]],
    ['b wrapper a user', ['unknown', 'a>b', undefined]],
  ],
);

table(
  'passing a call on',
  (marked) =>
    passingAt(new TextFile('/a.js', marked.replace('^', '')), { line: 1, column: marked.indexOf('^') + 1 }),
  [
    ['const wrap = (original) => function () { return original.^apply(this, arguments); };', 'call'],
    ['const each = (list, visit) => ^visit(list[0]);', 'call'],
    ['function f(target, args) { return Reflect.^apply(target, null, args); }', 'call'],
    ['class A { run(...args) { return this.^hook(...args); } }', 'call'],
    ['function emit(a) { const all = this.listeners; all[0].fn.^call(this, a); }', 'call'],
    ['var fs$read = fs.read; fs.read = function (a) { return ^fs$read(a); };', 'patch'],
    ['var parse = url.parse; exports.of = (a) => ^parse(a);', undefined],
    [
      'const util = require("util"); function f() { return util._extend.^apply(null, arguments); }',
      undefined,
    ],
    ['function module() { const util = require("util"); util._extend.^apply(null, []); }', undefined],
    ['function listen(emitter, name) { emitter.^on(name, f); }', undefined],
    ['(function (Buffer) { ^Buffer(1); })', undefined],
    ['const later = (fn) => ^new Promise((resolve) => fn(resolve));', 'call'],
    ['function invoke(func, args) { (this.func || func).^apply(this, args); }', 'call'],
    ['const make = (Kind) => ^new Kind();', undefined],
  ],
);

table('namedFiles', (message) => namedFiles(message).map(({ name, line }) => `${name} ${line}`), [
  ['Failed to load the ES module: /my app/jest.config.cts. Make sure', ['/my app/jest.config.cts 1']],
  ['In "C:\\app\\a.mjs:3:7", see b.js', ['C:\\app\\a.mjs 3', 'C:\\app\\a.mjs:3:7", see b.js 1']],
  ['file:///a/next.js/b.ts is old', ['file:///a/next.js 1', 'file:///a/next.js/b.ts 1']],
  ['./src/a.ts is old, see https://example.com/b.js', ['./src/a.ts 1']],
  ['".eslintignore" is not read. Use "eslint.config.js"', ['.eslintignore 1', 'eslint.config.js 1']],
  ['Change the nearest package.json and/or try again', []],
  ['quoted\n    at x (/a.js:1:1)', []],
]);

table('quotedWord', quotedWord, [
  [`'old' option is deprecated. Please use the 'fresh' option.`, 'old'],
  ['Use `fresh` instead of `options.old`', 'old'],
  [`The "client:end" event isn't fired`, 'client:end'],
  [`Don't do that. Use 'fresh'.`, undefined],
]);

table('withoutVirtual', withoutVirtual, [
  ['/app/.yarn/__virtual__/lib-virtual-1a/1/packages/lib/a.js', '/app/packages/lib/a.js'],
  ['c:\\app\\.yarn\\__virtual__\\x-virtual-1a\\0\\cache\\x.zip', 'c:\\app\\.yarn\\cache\\x.zip'],
  ['/app/a.js', '/app/a.js'],
]);

table(
  'startingStack',
  (stacks) => rules.startingStack(stacks.map(framesOf), (called) => called?.name === 'a')?.length,
  [
    [['node b', 'node a user'], 3],
    [['node user', 'a user'], undefined],
    [['node a'], undefined],
  ],
);

table('leadingStack', (created, live) => rules.leadingStack(framesOf(created), framesOf(live)).length, [
  ['node user', 'user node node', 2],
  ['node user', 'node user node', 3],
  ['node a', 'node a user', 3],
  ['node a', 'node', 2],
]);

table('importTest', (message, specifier) => rules.importTest([], message)?.(specifier), [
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
