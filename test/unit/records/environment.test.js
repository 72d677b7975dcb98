const assert = require('node:assert/strict');
const { destinationsIn, keyIn, ourOptions } = require('../../../src/records/environment');
const { joinOptions, requireOption, splitOptions } = require('../../../src/protocol/nodeOptions');
const { agentFileOf } = require('../../../src/protocol/preload');
const { fc, forAll } = require('../../support/properties');

describe("a run's options", () => {
  it('carry any record folder, and still name the agent', () =>
    forAll(
      fc.string({ unit: 'grapheme', minLength: 1 }),
      fc.constantFrom('launch', 'terminal'),
      (folder, kind) => {
        const options = ourOptions({ agent: '/my "state"/agent.cjs' }, { kind, folder }, 'linux');
        assert.deepEqual(destinationsIn(`-r other ${options} --no-warnings`), [{ kind, folder }]);
        assert.equal(agentFileOf(splitOptions(options)[0].required), '/my "state"/agent.cjs');
      },
    ));

  it('are split as they were written', () =>
    forAll(fc.array(fc.string({ minLength: 1 })), (files) => {
      const options = splitOptions(joinOptions(...files.map(requireOption)));
      assert.deepEqual(
        options.map(({ required }) => required),
        files,
      );
    }));

  it('suit Windows', () => {
    assert.equal(
      ourOptions({ agent: 'C:\\My Files\\agent.cjs' }, { kind: 'launch', folder: 'C:\\T' }, 'win32'),
      '--require="C:/My Files/node-warnings.launch.QzpcVA/../agent.cjs"',
    );
    assert.deepEqual(
      ['win32', 'linux'].map((platform) => keyIn({ Node_Options: '' }, 'NODE_OPTIONS', platform)),
      ['Node_Options', 'NODE_OPTIONS'],
    );
  });
});
