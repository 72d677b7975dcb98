const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const { command, counts, live, output, project, stop } = require('../support/editor');
const { temporaryFolder } = require('../support/files');
const { viewText } = require('../support/screen');
const { becomes, eventually, until } = require('../support/wait');

/** Does what each line of its input says. */
const SERVER = `
  const original = process.emitWarning;
  require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
    if (line === 'hooked?') console.log(process.emitWarning === original ? 'quiet' : 'hooked');
    else if (line === 'fork') require('node:child_process').fork('child.js');
    else process.emitWarning(line);
    if (line === 'last') process.exit();
  });
`;

describe('attach', () => {
  let child;
  afterEach(() => child.kill('SIGKILL'));

  async function serve(cwd, flags, node = 24) {
    child = spawn(nodeBinary(node), [...flags, 'main.js'], { cwd });
    let [out, err] = ['', ''];
    child.stdout.on('data', (chunk) => (out += chunk));
    child.stderr.on('data', (chunk) => (err += chunk));
    const port = Number(await until(() => /127\.0\.0\.1:(\d+)/.exec(err)?.[1]));
    const say = (line) => child.stdin.write(`${line}\n`);
    const is = (state) => until(() => (say('hooked?'), out.endsWith(`${state}\n`)));
    return { say, is, config: { request: 'attach', program: null, address: '127.0.0.1', port } };
  }
  const INSPECT = '--inspect=127.0.0.1:0';

  for (const node of [18, 24]) {
    it(`evaluates the agent into Node ${node}, goes quiet on detach, and attaches again`, async () => {
      const p = project({ 'main.js': SERVER });
      const { say, is, config } = await serve(p.folder, [INSPECT, '--no-warnings'], node);
      for (const text of ['first', 'second']) {
        const { ended } = await p.start(config);
        await is('hooked');
        say(text);
        await p.shows(`main.js:5 Warning: ${text}`);
        await becomes(counts, [`Warning: ${text} ×1`]);
        await vscode.debug.stopDebugging([...live].find((session) => !session.parentSession));
        await ended;
        await is('quiet');
      }
    });
  }

  it('goes on capturing after a restart', async () => {
    const p = project({ 'main.js': SERVER });
    const { say, is, config } = await serve(p.folder, [INSPECT, '--no-warnings']);
    await p.start(config);
    await is('hooked');
    say('before');
    await p.shows('main.js:5 Warning: before');
    await command('workbench.action.debug.restart');
    await p.shows();
    await until(() => (say('after'), p.squiggles().includes('main.js:5 Warning: after')));
  });

  it('reaches a process that waits at --inspect-brk', async () => {
    const p = project({ 'main.js': `process.emitWarning('early');` });
    const { config } = await serve(p.folder, ['--inspect-brk=127.0.0.1:0', '--no-warnings']);
    await p.start(config);
    const paused = await stop();
    const isThere = { expression: `Symbol.for('node-warnings') in process`, context: 'watch' };
    await until(async () => (await paused.session.customRequest('evaluate', isThere)).result === 'true');
    await paused.send('continue');
    await p.shows('main.js:1 Warning: early');
  });

  it("reaches the process's children", async () => {
    const p = project({
      'main.js': SERVER,
      'child.js': `process.emitWarning('in the child');\nsetTimeout(() => {}, 500);`,
    });
    const { say, is, config } = await serve(p.folder, [INSPECT]);
    await p.start(config);
    await is('hooked');
    const isPrepared = { expression: `'VSCODE_INSPECTOR_OPTIONS' in process.env`, context: 'watch' };
    const session = await until(() => [...live].find(({ parentSession }) => parentSession));
    await until(async () => (await session.customRequest('evaluate', isPrepared)).result === 'true');
    say('fork');
    await p.shows('child.js:1 Warning: in the child');
    await becomes(counts, ['Warning: in the child ×1']);
  });

  for (const flags of [[], ['--no-warnings']]) {
    it(`gets warnings through the debugger with remoteRoot ${flags}, up to the last before exit`, async () => {
      const p = project({ 'main.js': SERVER });
      const remoteRoot = temporaryFolder({ 'main.js': SERVER });
      const { say, is, config } = await serve(remoteRoot, [INSPECT, ...flags]);
      const { ended } = await p.start({ ...config, remoteRoot, localRoot: p.folder });
      await is('hooked');
      fs.rmSync(`${remoteRoot}/main.js`);
      say('first');
      await p.shows('main.js:5 Warning: first');
      await eventually(async () => assert.match(await viewText(), /shares no files with the editor/));
      say('last');
      await ended;
      await becomes(counts, ['Warning: first ×1', 'Warning: last ×1']);
      assert.doesNotMatch(output(), /records:/);
    });
  }

  it('pauses a remote process on a warning', async () => {
    const p = project({ 'main.js': SERVER });
    const remoteRoot = temporaryFolder({ 'main.js': SERVER });
    const { say, is, config } = await serve(remoteRoot, [INSPECT]);
    await command('nodeWarnings.pauseOnAll');
    await p.start({ ...config, remoteRoot, localRoot: p.folder });
    await is('hooked');
    say('stop here');
    assert.equal((await stop()).description, 'Warning: stop here');
  });
});
