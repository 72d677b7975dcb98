const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { AgentFile, stateFolder } = require('../../../src/records/agentFile');
const { nodeBinary } = require('../../host/tools');
const { temporaryFolder } = require('../../support/files');
const { AGENT, capture, execute, preloadFor } = require('../../support/programs');

describe("the agent's file", () => {
  it('is kept where each system keeps state', () => {
    assert.equal(stateFolder('win32', { LOCALAPPDATA: 'C:\\Local' }, 'C:\\Me'), 'C:\\Local\\node-warnings');
    assert.equal(
      stateFolder('darwin', {}, '/Users/me'),
      '/Users/me/Library/Application Support/node-warnings',
    );
    assert.equal(stateFolder('linux', {}, '/home/me'), '/home/me/.local/state/node-warnings');
  });

  it('is named after its content, so that a build of the same length gets a file of its own', () => {
    const [, hash, text] = /^\/\/ build (\w+)\n([^]*)/.exec(fs.readFileSync(AGENT, 'utf8'));
    assert.equal(hash, createHash('sha256').update(text).digest('hex').slice(0, 8));

    const state = temporaryFolder({ other: `// build 00000000\n${text}` });
    const [ours, other] = [AGENT, path.join(state, 'other')].map((file) =>
      new AgentFile(file, state).install(),
    );
    assert.notEqual(ours, other);
  });

  it('still serves a terminal after an update and a removal of the extension', async () => {
    const [state, extension] = [
      temporaryFolder(),
      temporaryFolder({ old: fs.readFileSync(AGENT), new: '// newer' }),
    ];
    const [old, updated] = ['old', 'new'].map((name) =>
      new AgentFile(path.join(extension, name), state).install(),
    );
    fs.rmSync(extension, { recursive: true });
    const env = { NODE_OPTIONS: preloadFor(path.join(extension, 'gone'), 'terminal', old) };
    const { stdout, status } = await execute(
      nodeBinary(24),
      ['--no-warnings', '-p', 'process.emitWarning("x"), "ran"'],
      state,
      env,
    );
    assert.deepEqual([old === updated, stdout, status], [false, 'ran\n', 0]);
  });

  it('leaves the file of release 0.1.0 to the terminals that name it, and works beside it', async () => {
    const name = 'node-warnings-agent-0123456789ab.cjs';
    const state = temporaryFolder({
      [name]: `console.log('old agent');`,
      'main.js': `process.emitWarning('x');`,
    });
    const agent = new AgentFile(AGENT, state).install();
    const old = {
      nodeOptions: `--require ${JSON.stringify(path.join(state, name))}`,
      env: { NODE_WARNINGS_TERMINAL: state },
    };
    const { stdout, sites } = await capture(state, ['main.js'], { agent, ...old });
    assert.deepEqual([stdout, sites], ['old agent\n', ['main.js:1']]);
  });

  it('is named, with the remedy, by the error of a Node 20 that may not read it', async () => {
    const agent = new AgentFile(AGENT, temporaryFolder()).install();
    const cwd = temporaryFolder({ 'main.js': '' });
    const { stderr } = await capture(
      cwd,
      ['--experimental-permission', `--allow-fs-read=${cwd}`, 'main.js'],
      { node: 20, agent },
    );
    assert.match(stderr, /node-warnings-agent-\w+\.unset-NODE_OPTIONS-to-run-without-it/);
  });
});
