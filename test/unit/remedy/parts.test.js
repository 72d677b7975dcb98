const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fc = require('fast-check');
const { lineOf } = require('../../../src/protocol/shellWords');
const { commandOf } = require('../../../src/remedy/managers/commandLine');
const { dependencyOf, isEsmOnly } = require('../../../src/remedy/registry/release');
const { firstPassingLine } = require('../../../src/remedy/search/bisect');
const { overridesIn } = require('../../../src/remedy/managers/overrides');
const { pnpm } = require('../../../src/remedy/managers/pnpm');
const { withoutIncluded } = require('../../../src/remedy/search/merge');
const { toolEnvironment } = require('../../../src/remedy/tools/tool');

describe('a command', () => {
  it('gives sh any word as text', function () {
    if (process.platform === 'win32') this.skip();
    const words = [
      'a b',
      '$(id)',
      '`id`',
      "it's",
      '"',
      '\\',
      'a;b',
      '*',
      '~',
      '!',
      'a\nb',
      '',
      ...fc.sample(fc.string(), 200),
    ];
    const printed = execFileSync('sh', ['-c', lineOf(['printf', '%s\\0', ...words], 'linux')], {
      encoding: 'utf8',
    });
    assert.deepEqual(printed.split('\0').slice(0, -1), words);
  });

  it('is quoted for cmd and PowerShell alike, or not given at all', () => {
    assert.equal(
      lineOf(['npm', 'i', '@a/b@1.0.0', 'a>b', 'C:\\my app\\a'], 'win32'),
      'npm i "@a/b@1.0.0" "a>b" "C:\\my app\\a"',
    );
    for (const word of ['%PATH%', '$env:PATH', 'a"b', 'a`b'])
      assert.equal(lineOf(['cd', word], 'win32'), undefined);
  });

  it('goes to the folder that it has to run in', () =>
    assert.equal(
      commandOf({ installation: { root: '/a/my app' }, actions: [['npm', 'update', 'b']] }, '/a'),
      'cd "my app" && npm update b',
    ));
});

describe('a manifest', () => {
  it('names something to ask a registry only by a plain name and a range', () => {
    assert.deepEqual(dependencyOf('a', 'npm:@b/c@1.0.0'), { key: 'a', name: '@b/c', range: '1.0.0' });
    const others = [
      ['a', 'github:a/b'],
      ['a', 'file:../a'],
      ['--registry=a', '1'],
      ['a;id', '1'],
      ['a', 'npm:$(id)@1'],
      ['a', 7],
    ];
    for (const [key, spec] of others)
      assert.equal(dependencyOf(key, spec).range, undefined, `${key} ${spec}`);
  });

  it('is ESM-only if it has nothing for require', () => {
    const only = [
      { type: 'module' },
      { main: 'a.mjs' },
      { exports: { import: './a.js' } },
      { type: 'module', exports: { '.': { types: './a.d.ts', default: './a.js' } } },
    ];
    const both = [
      {},
      { type: 'module', main: 'a.cjs' },
      { type: 'module', exports: { '.': { require: './cjs/a.js', import: './a.js' } } },
    ];
    assert.deepEqual([only.filter(isEsmOnly), both.filter(isEsmOnly)], [only, []]);
  });

  it("gives the project's overrides in each package manager's notation", () => {
    const field = {
      a: { '.': '1', b: '1' },
      '**/c/@d/e': '2',
      'f@1>g': '3',
      'h@>=1 <2': '4',
      '@i/j@^1>@k/l': '$l',
    };
    assert.deepEqual(
      overridesIn(field, []).map(({ parents, key }) => [...parents, key].join(' ')),
      ['a', 'a b', 'c @d/e', 'f g', 'h', '@i/j @k/l'],
    );
  });
});

describe("a package manager's environment", () =>
  it("keeps the user's registry, but not the default that `yarn run` sets", () => {
    const registryWith = (url) => toolEnvironment({ npm_config_registry: url }).npm_config_registry;
    assert.equal(registryWith('https://any.yarnpkg.com'), undefined);
    assert.equal(registryWith('http://127.0.0.1/'), 'http://127.0.0.1/');
  }));

describe("a setting in pnpm's YAML file", () => {
  async function typedFor(version, config) {
    const ask = async () => JSON.stringify({ userAgent: `pnpm/${version}`, ...config });
    const manager = await pnpm({ folder: '/shop', manifest: {}, ask });
    const dependent = { dependency: { key: 'b', name: 'b' }, spec: '^1.0.0', catalogPath: ['catalog', 'b'] };
    const [edit] = manager.upgrade(dependent, '2.0.0');
    assert.deepEqual([edit.file, edit.keys, edit.text], ['pnpm-workspace.yaml', ['catalog', 'b'], '^2.0.0']);
    return edit.typed?.slice(4);
  }

  it("is printed as pnpm's own command, where it has one that loses nothing", async () => {
    assert.deepEqual(await typedFor('12.0.0'), ["catalog['b']", '^2.0.0']);
    assert.deepEqual(await typedFor('11.0.0', { catalog: { a: '1', b: '^1.0.0' } }), [
      '--json',
      'catalog',
      '{"a":"1","b":"^2.0.0"}',
    ]);
    assert.equal(await typedFor('11.0.0'), undefined);
    assert.equal(await typedFor('9.15.0'), undefined);
  });
});

describe('the remedies of several warnings', () =>
  it('become the one upgrade that does all that the others would', () => {
    const upgrade = (version, ...more) => ({
      package: 'a',
      version,
      change: { kind: 'upgrade', place: '/shop', actions: [['npm', 'install', `a@${version}`], ...more] },
    });
    const widest = upgrade('10.0.0', ['npm', 'update', 'b']);
    assert.deepEqual(withoutIncluded([upgrade('9.0.0'), upgrade('10.0.0'), widest]), [widest]);
  }));

describe('bisecting', () => {
  const releases = Array.from({ length: 50 }, (_, index) =>
    [0, 1, 2].map((minor) => ({ version: `${index + 1}.${minor}.0` })),
  ).flat();
  const numbersOf = ({ version }) => version.split('.').map(Number);
  const first = async (passes) =>
    (await firstPassingLine(releases, async (each) => passes(...numbersOf(each))))?.version;

  it('finds the newest release of the first of 50 major versions that passes, in at most 11 tries', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 50 }), async (fixedIn) => {
        let tries = 0;
        assert.equal(await first((major) => (tries++, major >= fixedIn)), `${fixedIn}.2.0`);
        assert.ok(tries <= 11, `${tries} tries`);
      }),
    ));

  it('finds a fix that was ported back, and one that was lost again', async () => {
    assert.equal(await first((major, minor) => major >= 4 || (major === 1 && minor >= 1)), '1.2.0');
    assert.equal(await first((major) => major === 2), '2.2.0');
    assert.equal(await first(() => false), undefined);
  });
});
