const assert = require('node:assert/strict');
const path = require('node:path');
const { siteAt } = require('../../../src/syntax/sites');
const { TextFile } = require('../../../src/syntax/textFile');
const { NOWHERE } = require('../../../src/locate/types');
const { Edits } = require('../../../src/model/edits');
const { groupsOf } = require('../../../src/model/grouping');
const { headline } = require('../../../src/report/words/labels');
const { pathShortener } = require('../../../src/model/shortPaths');
const { markdownReport } = require('../../../src/report/formats/markdown');
const { globFor, parseMutes } = require('../../../src/model/mutes');
const { sarifLog } = require('../../../src/report/formats/sarif');
const { parseSeverities } = require('../../../src/model/severity');
const { Store } = require('../../../src/model/store');
const { LIMITS } = require('../../../src/protocol/limits');
const { fc, forAll } = require('../../support/properties');
const { assertValidSarif } = require('../../support/sarif');

const ROOT = path.resolve('/my app');
const FILE = path.join(ROOT, 'src', '[id].js');
const TEXT = 'one();\ntwo();\n';
const PACKAGE = { name: 'merge', version: '1.0.0', folder: '/merge' };
const relative = (file) => path.relative(ROOT, file);
const settled = () => new Promise(setImmediate);

/** Reports say where they are, so that no disk is needed. */
function newStore() {
  const locate = async ({ line, text = TEXT, chain = [] }) => {
    const site = line ? siteAt(new TextFile(FILE, text), { line, column: 1 }) : undefined;
    return { ...NOWHERE, chain, site, frames: site ? [{ ...site, kind: 'user', name: 'f' }] : [] };
  };
  const store = new Store(locate, { changed() {}, pausesChanged() {} });
  const start = (key = 'a') => {
    const sink = store.startRun({ key, label: key });
    const warn = (message, more = {}) =>
      sink.report({ type: 'W', message, line: 1, origin: {}, source: 'agent', ...more }, { count: 1 });
    return { ...sink, warn };
  };
  const shown = async () => (
    await settled(),
    store.view.warnings.map((w) => `${w.message}@${w.site?.line} ×${w.count}${w.isNew ? ' new' : ''}`)
  );
  return { store, start, shown };
}

describe('the store', () => {
  it('joins occurrences by type, code, folded message and site, across processes and runs', async () => {
    const { store, start, shown } = newStore();
    const [a, b] = [start('a'), start('b')];
    a.warn('row 1').tally({ count: 5 });
    a.warn('row 2');
    b.warn('row 1');
    a.warn('row 1', { line: 2 });
    a.warn('row 1', { code: 'C' });
    assert.deepEqual(await shown(), ['row 1@1 ×7', 'row 1@2 ×1', 'row 1@1 ×1']);
    assert.deepEqual(
      [store.view.warnings[0].runs.map(({ label }) => label), store.view.warnings[0].varied],
      [['a', 'b'], true],
    );
  });

  it('replaces only ended runs of the same configuration, and marks what is new', async () => {
    const { start, shown } = newStore();
    const [first, twin] = [start(), start()];
    first.warn('old');
    twin.warn('twin');
    assert.deepEqual(await shown(), ['old@1 ×1', 'twin@1 ×1']);
    first.end();
    const second = start();
    second.warn('old', { line: 2, text: `\n${TEXT}` });
    second.warn('fresh');
    assert.deepEqual(await shown(), ['twin@1 ×1', 'old@2 ×1', 'fresh@1 ×1 new']);
  });

  it('counts from zero when a running warning comes back after a clear', async () => {
    const { store, start, shown } = newStore();
    const handle = start().warn('x');
    await settled();
    store.clear();
    assert.deepEqual(await shown(), []);
    handle.tally({ count: 3 });
    assert.deepEqual(await shown(), ['x@1 ×2']);
  });

  it('keeps ids through edits, and joins a moved warning with its later self', async () => {
    const { store, start, shown } = newStore();
    const run = start();
    run.warn('x');
    await settled();
    const [{ id }] = store.view.warnings;
    store.fileChanged(FILE, `\n${TEXT}`);
    run.warn('x', { line: 2, text: `\n${TEXT}` });
    assert.deepEqual(await shown(), ['x@2 ×2']);
    assert.equal(store.view.warnings[0].id, id);
  });

  it('limits the messages of a site over all processes, and leaves room for others', async () => {
    const { store, start, shown } = newStore();
    const run = start();
    for (let i = 1; i <= LIMITS.messagesPerSite + 10; i++) run.warn('x'.repeat(i));
    run.warn('later', { line: 2 });
    assert.match((await shown()).slice(-2).join(), /^Further messages.*@1 ×10,later@2 ×1$/);
    assert.deepEqual([...store.view.notices], ['messagesCut']);
  });

  it('pauses on what is chosen and not muted', async () => {
    const { store, start } = newStore();
    const run = start();
    const handles = [run.warn('a', { code: 'A' }), run.warn('b', { code: 'B' })];
    const pausing = async () =>
      (await Promise.all(handles.map((handle) => handle.pausePoint()))).map(Boolean);
    assert.deepEqual([await pausing(), store.pauses.revision], [[false, false], 0]);
    store.pauses.set({ type: 'W', code: 'B' }, true);
    assert.deepEqual(await pausing(), [false, true]);
    store.pauses.set({ type: 'W' }, true);
    const { revision } = store.pauses;
    store.setMutes(parseMutes(['B']).mutes);
    assert.deepEqual(await pausing(), [true, false]);
    assert.notEqual(store.pauses.revision, revision);
    assert.deepEqual(await pausing(), [false, false], 'each has had its pause');
  });

  it('gives groups ids that do not depend on counts or order', async () => {
    const idsOf = async (messages) => {
      const { store, start } = newStore();
      const run = start();
      messages.forEach((message) => run.warn(message));
      await settled();
      return groupsOf(store.view.warnings, 'type').flatMap(({ id, groups }) => [
        id,
        ...groups.map((group) => group.id),
      ]);
    };
    assert.deepEqual(await idsOf(['a 1', 'b']), await idsOf(['b', 'b', 'a 2']));
  });
});

describe('edits', () => {
  const BEFORE = 'start();\nold(1, {\n  deep: true,\n});\nold(2);\nend();';
  const follow = (after, line = 5, before = BEFORE) => {
    const site = new Edits(before, after).site(siteAt(new TextFile('/a.js', before), { line, column: 1 }));
    return site && `${site.line}:${site.column}`;
  };
  const cases = [
    ['lines above', `\n\n${BEFORE}`, '7:1'],
    ['other line ends', BEFORE.replaceAll('\n', '\r\n'), '5:1'],
    ['code around the call', BEFORE.replace('old(2);', '  if (x) old(2); // why'), '5:10'],
    ['a move to another place', `old(2);\n${BEFORE.replace('old(2);\n', '')}`, '1:1'],
    ['another argument', BEFORE.replace('old(2)', 'old(3)'), undefined],
    ['a longer name', BEFORE.replace('old(2)', 'bold(2)'), undefined],
    ['a comment', BEFORE.replace('old(2)', '// old(2)'), undefined],
    ['a deletion', BEFORE.replace('old(2);\n', ''), undefined],
  ];
  for (const [name, after, expected] of cases)
    it(`${name}: ${expected ?? 'gone'}`, () => assert.equal(follow(after), expected));

  it('notice a change on a later line of the call', () =>
    assert.equal(follow(BEFORE.replace('true', 'false'), 2), undefined));

  it('do not hand the warning of a fixed call to its twin', () => {
    const before = 'a();\nold();\nb();\nold();';
    assert.deepEqual(
      [2, 4].map((line) => follow('a();\nfixed();\nb();\nold();', line, before)),
      [undefined, '4:1'],
    );
  });

  it('find the call after any change to the other lines', () => {
    const lines = fc.array(fc.constantFrom('', 'a();', 'b();', '{}', 'old(1);'), { maxLength: 12 });
    forAll(lines, lines, lines, lines, (a, b, c, d) => {
      const [before, after] = [[...a, 'old(2);', ...b].join('\n'), [...c, 'old(2);', ...d].join('\n')];
      assert.equal(follow(after, a.length + 1, before), `${c.length + 1}:1`);
    });
  });
});

describe('mutes', () => {
  const WARNING = {
    type: 'W',
    code: 'C',
    message: 'pool is empty',
    chain: [{ name: 'outer' }, PACKAGE],
    site: { file: FILE },
  };
  const matching = [
    'W',
    'C',
    { code: 'C', type: 'W' },
    { package: 'outer' },
    { message: 'is emp' },
    { file: 'src/**' },
    { file: './**/*.{js,ts}' },
    { file: globFor('src/[id].js') },
  ];
  const others = ['c', 'pool', { code: 'C', type: 'X' }, { package: 'mer' }, { file: '*.js' }];
  for (const entry of [...matching, ...others]) {
    it(`${JSON.stringify(entry)} ${matching.includes(entry) ? 'matches' : 'does not match'}`, () =>
      assert.equal(parseMutes([entry], relative).mutes[0].matches(WARNING), matching.includes(entry)));
  }

  it('name each bad entry, and keep the others', () => {
    const { mutes, problems } = parseMutes([1, 'C', {}, { cod: 'C' }, { code: 5 }, ''], relative);
    assert.deepEqual(
      mutes.map(({ entry }) => entry),
      ['C'],
    );
    assert.deepEqual(
      problems.map((problem) => /^Entry (\d)/.exec(problem)[1]),
      ['1', '3', '4', '5', '6'],
    );
    assert.match(parseMutes('C').problems[0], /not a list/);
  });
});

describe('severities', () => {
  it('go by code, then type, and name a bad value', () => {
    const { severityOf, problems } = parseSeverities({ W: 'hint', C: 'error', X: 'fatal' });
    assert.deepEqual([{ type: 'W', code: 'C' }, { type: 'W' }, { type: 'X' }].map(severityOf), [
      'error',
      'hint',
      'warning',
    ]);
    assert.match(problems.join(), /"X" in nodeWarnings.severity/);
  });
});

describe('reports', () => {
  async function viewWith(message, more) {
    const { store, start } = newStore();
    const run = start();
    run.warn(message, {
      code: 'C',
      chain: [{ name: 'outer' }, PACKAGE],
      origin: { node: 'v24.0.0' },
      ...more,
    });
    run.warn('nowhere', { line: 0 });
    run.notice('deprecationsOff');
    store.setMutes(parseMutes([{ message: 'nowhere' }]).mutes);
    await settled();
    return store.view;
  }

  it('in Markdown keep text in fences, and paths relative', async () => {
    const [warning] = (await viewWith(`\`\`\` @all in ${FILE}`)).warnings;
    const expected = [
      '### `[C] W` in `merge 1.0.0`',
      `\`\`\`\`text\n\`\`\` @all in ${relative(FILE)}\n\`\`\`\``,
      '- Package: `merge 1.0.0`\n- Reached through: `outer > merge 1.0.0`\n- Node: `v24.0.0`\n- Site: `src/[id].js:1`\n- Raised 1 time',
      'Stack:',
      '```text\nat f (src/[id].js:1:1)\n```',
    ];
    assert.equal(markdownReport(warning, pathShortener([ROOT], '/home/me')), expected.join('\n\n'));
  });

  it('hide the folders of the user in URLs and on Windows too', () => {
    const shorten = pathShortener(['c:\\My App'], 'c:\\Users\\me');
    assert.equal(
      shorten('file:///C:/My%20App/a.js, C:\\Users\\me\\b.js, d:\\x.js'),
      'a.js, ~/b.js, d:\\x.js',
    );
  });

  it('in SARIF are valid, with muted warnings suppressed and links escaped', async () => {
    const options = {
      version: '1.0.0',
      roots: [ROOT],
      severityOf: () => 'hint',
      docsOf: () => 'https://example.com/',
      describeRule: () => ({ short: 's', full: 'f' }),
    };
    const log = sarifLog(await viewWith('[x](1) {0}', { chain: [] }), options);
    assertValidSarif(log);
    const [{ results, invocations }] = log.runs;
    assert.deepEqual(
      results.map((r) => [r.message.text, r.level, r.suppressions.length]),
      [
        ['W: \\[x\\](1) {{0}}', 'note', 0],
        ['W: nowhere\nIts line is not known. This file only stands in for it.', 'note', 1],
      ],
    );
    assert.deepEqual(results[0].locations[0].physicalLocation.artifactLocation, {
      uri: 'src/%5Bid%5D.js',
      uriBaseId: 'SRCROOT',
    });
    assert.match(invocations[0].toolExecutionNotifications[0].message.text, /Deprecations were off/);
    assert.throws(() => assertValidSarif({ ...log, version: '3' }));
  });

  it('hold no control characters', () => {
    forAll(fc.string({ unit: 'binary-ascii' }), (message) =>
      assert.doesNotMatch(headline({ type: 'W', message, chain: [] }), /(?![\n\t])\p{Cc}/u),
    );
  });
});
