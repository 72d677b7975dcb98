const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../../host/tools');
const { MAIN, SHOP, jsonOf, nodeWarnings } = require('../../support/command');
const { dedent, temporaryFolder } = require('../../support/files');
const { assertValidSarif } = require('../../support/sarif');

const NOWHERE = `setTimeout(process.emitWarning, 0, 'from nowhere');`;

describe("the command's report", () => {
  it('as text is grouped by file, with an excerpt, the package, advice, docs and a summary', async () => {
    const { status, stdout, stderr } = await nodeWarnings(
      temporaryFolder({ ...SHOP, 'main.js': SHOP['main.js'] + NOWHERE }),
      MAIN,
    );
    assert.deepEqual([status, stdout], [0, '']);
    assert.equal(
      stderr.replace(/(util\._extend\(\): ).*( Instead)/, '$1…$2'),
      '\n' +
        dedent(`
        main.js
          1:1  warning  [DEP0060] DeprecationWarning: The \`util._extend\` API is deprecated. Please use Object.assign() instead. (inside merge 1.0.0)
              > require('merge')();
              util._extend(): … Instead: Object.assign()
              It comes from a package’s own code. A newer release may end it, and so may a setting of yours.
              https://nodejs.org/api/deprecations.html#DEP0060
          2:1  warning  [POOL1] PoolWarning: pool is empty
              > process.emitWarning('pool is empty', 'PoolWarning', 'POOL1');

        No location
          warning  Warning: from nowhere
              It has no location: nothing ties it to a line of yours.

        Add --remedies to find the change of dependencies that ends a warning inside a package, or --fix to make it.
        node-warnings: 3 warnings in 1 process.
      `),
    );
  });

  it('gives a call inside a package once, with the first few lines that lead to it, and its advice once', async () => {
    const main = `require('merge')();\n`.repeat(100) + `require('util')._extend({}, {});\n`.repeat(2);
    const cwd = temporaryFolder({ ...SHOP, 'main.js': main });
    const { stderr } = await nodeWarnings(cwd, MAIN);
    assert.match(
      stderr,
      /99 more lines lead to it: main\.js:2:1, main\.js:3:1, main\.js:4:1, main\.js:5:1 and 95 more\.\n +Raised 100 times/,
    );
    assert.deepEqual(stderr.match(/^ {2}\d+:\d+/gm), ['  1:1', '  101:1', '  102:1']);
    assert.equal(stderr.match(/Instead: /g).length, 2);
    assert.equal((await jsonOf(cwd)).warnings.length, 102);
  });

  it('has first what a later Node removes, and says which', async () => {
    const cwd = temporaryFolder({
      'main.js': `process.emitWarning('early');\nrequire('./z');`,
      'z.js': `process.emitWarning('early');\nrequire('util').isDate(1);`,
    });
    const program = ['--', nodeBinary(22), '--no-warnings', 'main.js'];
    assert.match(
      (await nodeWarnings(cwd, program)).stderr,
      /^\nz\.js\n {2}2:1 .*DEP0047.*\(removed in Node 23\)\n/,
    );
    assert.deepEqual(
      (await jsonOf(cwd, program)).warnings.map(({ removedIn }) => removedIn),
      [23, null, null],
    );
  });

  it('as JSON has paths relative to the working directory, and goes to --output', async () => {
    const root = temporaryFolder({
      ...SHOP,
      '.git/HEAD': '',
      'sub é/main.js': `require('../main');\n${NOWHERE}`,
    });
    const cwd = path.join(root, 'sub é');
    const { stderr } = await nodeWarnings(cwd, ['--format', 'json', '--output', 'out/report.json', ...MAIN]);
    const report = JSON.parse(fs.readFileSync(path.join(cwd, 'out/report.json'), 'utf8'));
    assert.deepEqual([stderr, report.version], ['node-warnings: 3 warnings in 1 process.\n', 1]);
    assert.deepEqual(
      report.warnings.map(({ type, code, count, whose, chain, site }) => [
        type,
        code,
        count,
        whose,
        chain,
        site,
      ]),
      [
        [
          'DeprecationWarning',
          'DEP0060',
          1,
          'package',
          [{ name: 'merge', version: '1.0.0' }],
          { file: '../main.js', line: 1, column: 1 },
        ],
        ['PoolWarning', 'POOL1', 1, 'own', [], { file: '../main.js', line: 2, column: 1 }],
        ['Warning', null, 1, 'unknown', [], null],
      ],
    );
  });

  it('as annotations keeps a message text', async () => {
    const cwd = temporaryFolder({
      'main.js': `require('./a,b');`,
      'a,b.js': `process.emitWarning('100%\\n::error::no', 'W', 'C:1');`,
    });
    const { stderr } = await nodeWarnings(cwd, ['--format=github', ...MAIN]);
    assert.deepEqual(stderr.match(/^::.*/gm), [
      '::warning file=a%2Cb.js,line=1,col=1,endColumn=53,title=C%3A1::a,b.js:1:1: W: 100%25%0A::error::no',
    ]);
  });

  it("for GitHub has new warnings first, paths from the repository's root, and a job summary", async () => {
    const root = temporaryFolder({
      '.git/HEAD': '',
      'api/.vscode/settings.json': {},
      'api/main.js': `process.emitWarning('old');\nprocess.emitWarning('[fresh](x)');\nthrow 1;`,
      'api/baseline.json': {
        version: 2,
        warnings: [{ type: 'Warning', file: 'main.js', message: 'old', reason: 'until spring' }],
      },
    });
    const [cwd, GITHUB_STEP_SUMMARY] = [path.join(root, 'api'), path.join(root, 'summary.md')];
    const { stderr } = await nodeWarnings(cwd, ['--format=github', '--baseline=baseline.json', ...MAIN], {
      GITHUB_STEP_SUMMARY,
    });
    assert.deepEqual(
      stderr.match(/^::.*/gm).map((line) => line.replace(/,.*?::/, ' ')),
      [
        '::error file=api/main.js api/main.js:2:1: Warning: [fresh](x)',
        '::warning file=api/main.js api/main.js:1:1: Warning: old%0AAccepted: until spring',
      ],
    );
    assert.deepEqual(fs.readFileSync(GITHUB_STEP_SUMMARY, 'utf8').match(/^- .*/gm), [
      '- **new** `api/main.js:2:1` `Warning: [fresh](x)`',
      '- `api/main.js:1:1` `Warning: old` accepted: `until spring`',
    ]);

    await nodeWarnings(cwd, ['--format=sarif', '--output=out.sarif', ...MAIN]);
    const [{ results, invocations }] = JSON.parse(fs.readFileSync(path.join(cwd, 'out.sarif'), 'utf8')).runs;
    assert.deepEqual(
      [results[0].locations[0].physicalLocation.artifactLocation.uri, invocations[0].executionSuccessful],
      ['api/main.js', false],
    );
  });

  for (const [standIn, files] of Object.entries({ 'package.json': { 'package.json': {} }, 'main.js': {} })) {
    it(`as SARIF points a warning with no site at ${standIn}, and describes its rules`, async () => {
      const { stderr } = await nodeWarnings(temporaryFolder({ ...files, 'main.js': NOWHERE }), [
        '--format=sarif',
        ...MAIN,
      ]);
      const log = JSON.parse(stderr);
      assertValidSarif(log);
      const [{ results, tool }] = log.runs;
      const [{ locations, properties }] = results;
      assert.deepEqual(
        [locations[0].physicalLocation.artifactLocation.uri, properties.hasSite],
        [standIn, false],
      );
      assert.ok(tool.driver.rules.every((rule) => rule.shortDescription.text && rule.fullDescription.text));
    });
  }

  it("follows the editor's mutes and severities, and names a bad entry", async () => {
    const settings = `\uFEFF{\r\n// why\r\n"nodeWarnings.mute": [{ "package": "merge" }, 5],\r\n"nodeWarnings.severity": { "POOL1": "error" },\r\n}`;
    const cwd = temporaryFolder({ ...SHOP, '.vscode/settings.json': settings });
    const { warnings, notes } = await jsonOf(cwd);
    assert.deepEqual(
      warnings.map(({ code, severity }) => `${code} ${severity}`),
      ['POOL1 error'],
    );
    assert.match(notes.join(), /Entry 2 of nodeWarnings\.mute/);
    const sarif = JSON.parse((await nodeWarnings(cwd, ['--format=sarif', ...MAIN])).stderr);
    assert.deepEqual(
      sarif.runs[0].results.map(({ ruleId, level }) => `${ruleId} ${level}`),
      ['POOL1 error'],
    );
  });
});
