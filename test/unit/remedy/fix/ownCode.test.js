const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../../../host/tools');
const { nodeWarnings } = require('../../../support/command');
const { ownProject } = require('../../../support/fixes');

const UTIL = `const util = require('util');\n`;

async function fixed(project, ...options) {
  const output = path.join(project.env.XDG_STATE_HOME, 'report.json');
  await project.fix(undefined, '--format=json', `--output=${output}`, ...options);
  return JSON.parse(fs.readFileSync(output, 'utf8')).fix;
}

describe('a rewrite that can differ', () => {
  const MAIN = `${UTIL}util.isArray([]);\nutil._extend({}, process.versions);\n`;

  it('is left with its reason, while the exact ones are made', async () => {
    const project = ownProject({ 'main.js': MAIN });
    const { left } = await fixed(project);
    assert.equal(project.read('main.js'), MAIN.replace('util.isArray', 'Array.isArray'));
    assert.match(left[0].reason, /^Object\.assign\(\) can differ here: .*string.* needs --allow-breaking\.$/);
  });

  it('is a breaking step of its own with --allow-breaking', async () => {
    const project = ownProject({ 'main.js': MAIN });
    const { steps } = await fixed(project, '--allow-breaking');
    assert.equal(project.read('main.js'), 'Array.isArray([]);\nObject.assign({}, process.versions);\n');
    assert.deepEqual(
      steps.map(({ breaking }) => breaking),
      [false, true],
    );
  });
});

describe('a crash of a removed function', () => {
  it('is ended together with those that it hides', async () => {
    const calls = ['isNull', 'isString', 'isNumber', 'isSymbol', 'isBuffer', 'isObject'].map(
      (name) => `util.${name}(module);`,
    );
    const { root, env, read } = ownProject({ 'main.js': UTIL + calls.join('\n') });
    const { status, stderr } = await nodeWarnings(root, ['--fix', '--', nodeBinary(24), 'main.js'], env);
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(read('main.js'), /util/);
  });
});

describe('a call that has a replacement and is left', () => {
  const REASONS = {
    'a global is hidden': [`${UTIL}((Array) => util.isArray([]))();`, /has its own `Array`/],
    'the file mixes encodings': [
      Buffer.concat([Buffer.from(`${UTIL}util.isArray([]); // é\n`), Buffer.from('// é\n', 'latin1')]),
      /mixes UTF-8 with another encoding/,
    ],
  };
  for (const [name, [main, reason]] of Object.entries(REASONS)) {
    it(`says that ${name}`, async () => {
      const project = ownProject({});
      fs.writeFileSync(path.join(project.root, 'main.js'), main);
      const { steps, left } = await fixed(project);
      assert.deepEqual(steps, []);
      assert.match(left[0].reason, reason);
    });
  }
});
