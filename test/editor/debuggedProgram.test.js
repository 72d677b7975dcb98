const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { RECORD_FOLDER, command, counts, events, output, project, stop } = require('../support/editor');
const { becomes, until } = require('../support/wait');

const WARN = `process.emitWarning('hello');\n`;

// js-debug reads the editor's environment once, at the first launch.
process.env.NODE_OPTIONS = '--max-http-header-size=12345';

describe('the debugged program', () => {
  const sources = {
    env: () => ({ env: { NODE_OPTIONS: '--require "./my setup.js"' } }),
    envFile: (p) => ({ envFile: p.path('.env') }),
  };
  for (const [name, options] of Object.entries(sources)) {
    it(`keeps the NODE_OPTIONS of ${name}, and sees the warnings of their preloads`, async () => {
      const p = project({
        'main.js': '',
        'my setup.js': WARN,
        '.env': `\uFEFFNODE_OPTIONS='--no-warnings --require "./my setup.js"'\r\nA=1\r\n`,
      });
      await p.run(options(p));
      await becomes(counts, ['Warning: hello ×1']);
    });
  }

  it('keeps inherited NODE_OPTIONS', async () => {
    const p = project({ 'main.js': `process.emitWarning('limit ' + require('http').maxHeaderSize);` });
    await p.run();
    await p.shows('main.js:1 Warning: limit 12345');
  });

  // Without smartStep, js-debug shows every place where V8 stops.
  const starts = {
    'a launch': (p) => p.start({ smartStep: false }),
    'a launch with its own skipFiles': (p) => p.start({ smartStep: false, skipFiles: [] }),
    'a debug terminal': (p) =>
      command('extension.js-debug.createDebuggerTerminal', 'node main.js', p.workspaceFolder, {
        cwd: p.folder,
        smartStep: false,
      }),
  };
  for (const [name, start] of Object.entries(starts)) {
    it(`never steps into the agent in ${name}, nor links the console to it`, async () => {
      const p = project({
        'main.js': `
          debugger;
          process.emitWarning('hello');
          new Buffer(1);
          new Buffer(1);
          process.emitWarning('again');
        `,
      });
      await start(p);
      let [at, count] = [await stop(), 1];
      const step = async (how) => {
        await at.send(how);
        at = await stop(++count);
        assert.doesNotMatch(at.frames[0].source.path, /agent/);
        return at.frames[0].line;
      };
      for (const line of [2, 3, 4, 5]) assert.equal(await step('next'), line);
      for (let i = 0; i < 3; i++) await step('stepIn');
      await at.send('continue');
      const { source, line } = await until(() =>
        events('output').find((event) => event.output.includes('Warning: hello')),
      );
      assert.doesNotMatch(source.path, /agent/);
      if (name === 'a launch') assert.deepEqual([source.path, line], [p.path('main.js'), 2]);
    });
  }

  it('never stops in the agent on caught exceptions', async () => {
    const p = project({
      'main.js': `
        debugger;
        require('fs').rmSync(${RECORD_FOLDER} + '/control.json');
        setTimeout(process.emitWarning, 0, 'no frame of mine');
        require('util')._extend({}, {});
        try { process.emitWarning(1); } catch {}
        setTimeout(() => { try { throw new Error('mine'); } catch {} }, 50);
      `,
    });
    await p.start();
    const first = await stop();
    await first.session.customRequest('setExceptionBreakpoints', {
      filters: [],
      filterOptions: [{ filterId: 'all' }],
    });
    await first.send('continue');
    const { frames } = await stop(2);
    assert.deepEqual([frames[0].source.path, frames[0].line], [p.path('main.js'), 6]);
  });

  // Only a breakpoint sees the later callers of a package's own code.
  for (const [name, code, noDebug, sessions] of [
    ['gets an inspector session from the agent where a breakpoint is needed', 'OLD1', false, 1],
    ['gets none where a hook will do', undefined, false, 0],
    ['gets none when run without debugging', 'OLD1', true, 0],
  ]) {
    it(name, async () => {
      const p = project({
        'main.js': `
          const { prototype } = require('inspector').Session;
          const { connect } = prototype;
          let sessions = 0;
          prototype.connect = function () { sessions++; return connect.call(this); };
          require('util').deprecate(() => {}, 'old', ${JSON.stringify(code)})();
          process.emitWarning('sessions: ' + sessions);
        `,
      });
      await p.run({ noDebug });
      await p.shows('main.js:5 DeprecationWarning: old', `main.js:6 Warning: sessions: ${sessions}`);
    });
  }

  it("has the agent's debugger disabled after one warning in compiled code, and kept for several", async () => {
    const p = project({
      'main.js': `
        const { prototype } = require('inspector').Session;
        const { post } = prototype;
        const switches = [];
        prototype.post = function (method, ...rest) {
          switches.push(.../(?<=^Debugger.)(?:en|dis)able/.exec(method) ?? []);
          return post.call(this, method, ...rest);
        };
        for (const page of ['a', 'b', 'c']) {
          eval("process.emitWarning('" + page + "')\\n//# sourceURL=" + __dirname + '/' + page + '.ts');
          console.log('after ' + page + ': ' + switches.splice(0) + '.');
        }
      `,
    });
    await p.run();
    assert.deepEqual(output().match(/after .*/g), [
      'after a: enable,disable.',
      'after b: enable.',
      'after c: .',
    ]);
  });

  it('has its records in a private folder, which goes with the run', async () => {
    const p = project({
      'main.js': `${WARN}console.log('folder', ${RECORD_FOLDER});\ndebugger;`,
    });
    const { ended } = await p.start({ runtimeExecutable: nodeBinary(24) });
    const paused = await stop();
    const folder = await until(() => /folder (.+)/.exec(output())?.[1]);
    assert.ok(folder.startsWith(os.tmpdir()));
    const records = fs
      .readdirSync(folder)
      .filter((name) => name.endsWith('.ndjson'))
      .map((name) => path.join(folder, name));
    const modes = [path.dirname(folder), folder, ...records].map((file) => fs.statSync(file).mode & 0o777);
    if (process.platform !== 'win32') assert.deepEqual(modes, [0o700, 0o700, 0o600]);
    await paused.send('continue');
    await ended;
    await until(() => !fs.existsSync(folder));
  });
});
