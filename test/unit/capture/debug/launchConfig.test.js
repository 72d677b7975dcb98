const assert = require('node:assert/strict');
const path = require('node:path');
const { forbidsPreload, withCapture, withoutCapture } = require('../../../../src/capture/debug/launchConfig');
const { ourOptions } = require('../../../../src/records/environment');
const { temporaryFolder } = require('../../../support/files');

describe('a launch configuration', () => {
  const AGENT_ONLY = { agent: '/state/agent.cjs', pendingDeprecations: false };
  const OURS = ourOptions(AGENT_ONLY, { kind: 'launch', folder: '/records' });
  const optionsOf = (config) =>
    withCapture({ request: 'launch', ...config }, '/records', AGENT_ONLY).env.NODE_OPTIONS;
  const envFile = (content) => path.join(temporaryFolder({ '.env': content }), '.env');

  it("puts the agent before the user's options", () =>
    assert.equal(optionsOf({ env: { NODE_OPTIONS: '-r x' } }), `${OURS} -r x`));

  for (const content of [
    'NODE_OPTIONS=-r x',
    '\uFEFFNODE_OPTIONS="-r x"\r\nA=1\r\n',
    "# note\nexport NODE_OPTIONS = '-r x' # why",
  ]) {
    it(`carries over ${JSON.stringify(content)}`, () =>
      assert.equal(optionsOf({ envFile: envFile(content) }), `${OURS} -r x`));
  }

  it('lets env win over envFile, even with null, and needs no envFile to exist', () => {
    assert.equal(optionsOf({ envFile: envFile('NODE_OPTIONS=-r x'), env: { NODE_OPTIONS: null } }), OURS);
    assert.equal(optionsOf({ envFile: '/no/such/file' }), OURS);
  });

  it("keeps js-debug's default skipFiles, or the user's", () => {
    const agent = '**/node-warnings/agent.js';
    assert.deepEqual(withCapture({}, '', AGENT_ONLY).skipFiles, ['<node_internals>/**', agent]);
    assert.deepEqual(withCapture({ skipFiles: ['x'] }, '', AGENT_ONLY).skipFiles, ['x', agent]);
  });

  it('is the same when prepared twice, and can be restored', () => {
    const viaJson = (value) => JSON.parse(JSON.stringify(value));
    for (const config of [
      { request: 'launch' },
      { request: 'launch', env: { NODE_OPTIONS: '-r x' }, skipFiles: [] },
    ]) {
      const once = viaJson(withCapture(config, '/records', AGENT_ONLY));
      assert.deepEqual(viaJson(withCapture(once, '/records', AGENT_ONLY)), once);
      assert.deepEqual(viaJson(withoutCapture(once)), config);
    }
  });

  it('gets no preload that the permission model could refuse', () => {
    const flags = [[], ['--experimental-permission'], ['--permission', '--allow-fs-read=*']];
    assert.deepEqual(
      flags.map((runtimeArgs) => forbidsPreload({ runtimeArgs })),
      [false, true, false],
    );
  });
});
