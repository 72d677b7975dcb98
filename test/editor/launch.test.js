const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { OTHER_RUNTIMES, testPackages } = require('../host/tools');
const { command, configure, counts, host, live, output, project, sessionEnd } = require('../support/editor');
const { page, viewText } = require('../support/screen');
const { becomes, eventually, until } = require('../support/wait');

const WARN = `process.emitWarning('hello');\n`;
const SHOWN = 'main.js:1 Warning: hello';
const tool = (file) => path.join(testPackages(), file);

async function once(p, shown = SHOWN) {
  await p.shows(shown);
  await becomes(counts, [`${shown.replace(/^\S+ /, '')} ×1`]);
}

describe('launch kinds', () => {
  // When a launch in a terminal never ends, only the terminal shows whether its command was run.
  afterEach(async function () {
    if (this.currentTest.state !== 'failed') return;
    const screens = await (await page()).locator('.xterm-rows').allInnerTexts();
    fs.appendFileSync(host.report, `The terminals showed:\n${screens.join('\n').trim()}\n`);
  });

  const kinds = {
    'the integrated terminal': { console: 'integratedTerminal' },
    'outputCapture std, with colours': {
      outputCapture: 'std',
      env: { FORCE_COLOR: '1' },
      runtimeArgs: ['--trace-warnings'],
    },
    'Run Without Debugging': { noDebug: true },
    'an npm script': { program: null, runtimeExecutable: 'npm', runtimeArgs: ['start'] },
    'a node-terminal launch': { type: 'node-terminal', program: null, command: 'node main.js; exit' },
    attachSimplePort: { attachSimplePort: 0 },
    'the permission model': {
      runtimeArgs: ['--permission', '--allow-fs-read=*', '--allow-fs-write=*'],
    },
  };
  for (const [name, options] of Object.entries(kinds)) {
    it(`captures once with ${name}`, async () => {
      const p = project({ 'main.js': WARN, 'package.json': { scripts: { start: 'node main.js' } } });
      await p.run(options);
      await once(p);
    });
  }

  it("captures a pnpm script, and does not blame the user for pnpm's own warnings", async () => {
    const p = project({ 'main.js': WARN, 'package.json': { scripts: { start: 'node main.js' } } });
    await p.run({
      program: null,
      runtimeArgs: ['--pending-deprecation', tool('pnpm/bin/pnpm.cjs'), 'start'],
    });
    await p.shows(SHOWN);
    await until(async () => (await counts()).some((line) => line.includes('inside pnpm 9')));
  });

  it('captures in the JavaScript Debug Terminal, where a command replaces its own last run', async () => {
    const p = project({ 'main.js': `if (!process.env.QUIET) ${WARN}`, 'other.js': WARN });
    await command(
      'extension.js-debug.createDebuggerTerminal',
      'node main.js && node other.js',
      p.workspaceFolder,
      { cwd: p.folder },
    );
    await p.shows(SHOWN, 'other.js:1 Warning: hello');
    await until(() => live.size === 0);
    assert.deepEqual(await counts(), ['Warning: hello ×1', 'Warning: hello ×1']);
    vscode.window.activeTerminal.sendText('QUIET=1 node main.js');
    await p.shows('other.js:1 Warning: hello');
  });

  it('starts over on a restart, without stacking up preloads or keeping an old envFile', async () => {
    const p = project({
      'main.js': `process.emitWarning(Error.stackTraceLimit + ' with ' + process.env.NODE_OPTIONS.match(/node-warnings-agent/g).length);\nsetInterval(() => {}, 1000);`,
      '.env': 'NODE_OPTIONS=--stack-trace-limit=11',
    });
    await p.start({ envFile: p.path('.env') });
    await once(p, 'main.js:1 Warning: 11 with 1');
    p.write({ '.env': 'NODE_OPTIONS=--stack-trace-limit=12' });
    await command('workbench.action.debug.restart');
    await once(p, 'main.js:1 Warning: 12 with 1');
  });

  it('keeps the runs of a compound apart, across the folders of a workspace', async () => {
    const [a, b] = [0, 1].map((index) => project({ 'main.js': `if (!process.env.QUIET) ${WARN}` }, index));
    const launchOf = (p) => vscode.workspace.getConfiguration('launch', p.workspaceFolder);
    const write = (p, key, value) =>
      launchOf(p).update(key, value, vscode.ConfigurationTarget.WorkspaceFolder);
    await Promise.all([a, b].map((p) => write(p, 'configurations', [p.config()])));
    await write(a, 'compounds', [{ name: 'both', configurations: [a.name, b.name] }]);
    const ended = Promise.all([a, b].map((p) => sessionEnd(p.name)));
    await vscode.debug.startDebugging(a.workspaceFolder, 'both');
    await ended;
    await Promise.all([a.shows(SHOWN), b.shows(SHOWN)]);

    // The same name in another folder is another configuration.
    await b.run({ name: a.name, env: { QUIET: '1' } });
    await b.run({ env: { QUIET: '1' } });
    await Promise.all([a.shows(SHOWN), b.shows()]);
    await write(a, 'compounds', undefined);
    await Promise.all([a, b].map((p) => write(p, 'configurations', undefined)));
  });

  it('follows node --watch through an edit', async () => {
    const p = project({ 'main.js': WARN });
    await p.start({ runtimeArgs: ['--watch'] });
    await p.shows(SHOWN);
    await eventually(() => {
      p.write({ 'main.js': `\nprocess.emitWarning('again');\n` });
      return eventually(() => assert.deepEqual(p.squiggles(), ['main.js:2 Warning: again']), 5000);
    });
  });

  it('captures under node --test', async () => {
    const p = project({ 'a.test.js': `require('node:test')('a', () => {\n${WARN}});` });
    await p.run({ program: 'a.test.js', runtimeArgs: ['--test'], outputCapture: 'std' });
    await p.shows('a.test.js:2 Warning: hello');
    assert.ok((await counts()).includes('Warning: hello ×1'));
  });

  it("captures in Jest's workers, through its transform", async () => {
    const test = (name) =>
      `// a comment\n\nimport('x').catch(() => {});\njest.mock('os');\ntest('t', () => { process.emitWarning('${name}'); });`;
    const p = project({ 'package.json': {}, 'a.test.js': test('a'), 'b.test.js': test('b') });
    await p.run({
      program: null,
      runtimeArgs: [
        tool('jest/bin/jest.js'),
        '--maxWorkers=2',
        '--workerIdleMemoryLimit=1GB',
        '--no-watchman',
      ],
    });
    await p.shows('a.test.js:5 Warning: a', 'b.test.js:5 Warning: b');
    assert.match(await p.hover('a.test.js', 5), /Raised 1 time in processChild\.js/);
  });

  it('captures under Vitest', async () => {
    const p = project({
      'a.test.ts': `import { test } from 'vitest';\ninterface A {\n  b: 1;\n}\ntest('t', () => {\n${WARN}});`,
    });
    await p.run({ program: null, runtimeArgs: [tool('vitest/vitest.mjs'), 'run'] });
    await once(p, 'a.test.ts:6 Warning: hello');
  });

  for (const autoAttachChildProcesses of [true, false]) {
    it(`names the processes and threads of a warning, with children ${autoAttachChildProcesses ? '' : 'not '}attached`, async () => {
      const p = project({
        'main.js': `
          process.emitWarning('hello');
          const cluster = require('node:cluster');
          const { Worker, isMainThread } = require('node:worker_threads');
          if (cluster.isWorker) process.disconnect();
          else if (isMainThread && !process.send) {
            require('node:child_process').fork(__filename);
            cluster.fork();
            new Worker(__filename);
          }
        `,
      });
      await p.run({ autoAttachChildProcesses });
      await becomes(counts, ['Warning: hello ×4']);
      const hover = await p.hover('main.js', 1);
      assert.equal(new Set(hover.match(/pid \d+/g)).size, 3);
      assert.match(hover, /worker 1/);
    });
  }

  it('reads a bare worker from the console, though the main thread raised the same text', async () => {
    const p = project({
      'main.js': `${WARN}new (require('node:worker_threads').Worker)('./worker.js', { env: {} });`,
      'worker.js': `${WARN}setTimeout(() => {}, 1000);`,
    });
    await p.run();
    await p.shows(SHOWN, 'worker.js:1 Warning: hello');
    await eventually(async () => assert.match(await viewText(), /read from the console/));
  });

  it('reads a child that overwrites NODE_OPTIONS from raw stderr, in pieces', async () => {
    const p = project({
      'main.js': `
        const env = { ...process.env, NODE_OPTIONS: '--trace-warnings' };
        const { stderr } = require('node:child_process').spawnSync(process.execPath, ['child.js'], { env });
        (async () => {
          for (let at = 0; at < stderr.length; at += 17) {
            process.stderr.write(stderr.subarray(at, at + 17));
            await new Promise((resolve) => setTimeout(resolve, 1));
          }
        })();
      `,
      'child.js': WARN,
    });
    await p.run({ outputCapture: 'std' });
    await once(p, 'child.js:1 Warning: hello');
  });

  for (const options of [{}, { outputCapture: 'std' }, { console: 'integratedTerminal' }]) {
    it(`shows depd's deprecations at the site it names, with ${JSON.stringify(options)}`, async () => {
      const p = project({ 'main.js': `const app = require('express')();\napp.del('/', () => {});` });
      await p.run(options);
      await p.shows(
        'main.js:2 DeprecationWarning: express deprecated app.del: Use app.delete instead (your use of express 4.21.2)',
      );
      assert.deepEqual(
        (await counts()).map((line) => line.slice(-2)),
        ['≥1'],
      );
    });
  }

  it('captures in ordinary terminals and tasks once the user opts in', async () => {
    const p = project({
      'main.js': WARN,
      'task.js': WARN,
      'package.json': { scripts: { test: 'node main.js' } },
    });
    vscode.window
      .createTerminal({ cwd: p.folder })
      .sendText(
        `node -e "fs.writeFileSync('off', /node-warnings/.test(process.env.NODE_OPTIONS) ? 'on' : 'off')"`,
      );
    await becomes(() => fs.readFileSync(p.path('off'), 'utf8'), 'off');

    await configure('nodeWarnings.captureTerminals', true);
    await eventually(() => {
      vscode.window.createTerminal({ cwd: p.folder }).sendText('npm test');
      return eventually(() => assert.deepEqual(p.squiggles(), [SHOWN]), 10_000);
    });
    const execution = new vscode.ShellExecution('node task.js', { cwd: p.folder });
    await vscode.tasks.executeTask(
      new vscode.Task({ type: 'shell' }, p.workspaceFolder, 'task', 'test', execution),
    );
    await p.shows(SHOWN, 'task.js:1 Warning: hello');
    assert.equal(live.size, 0);
  });

  it('turns on pending deprecations once the user opts in', async () => {
    const p = project({ 'main.js': `module.parent;\n` });
    await p.run();
    assert.deepEqual(await counts(), []);
    await configure('nodeWarnings.pendingDeprecations', true);
    await p.run();
    await p.marks('main.js:1');
  });
});

describe('a launch of another runtime', () => {
  for (const runtime of ['Bun', 'Deno']) {
    it(`says that ${runtime} is not watched, and how to see what it prints`, async () => {
      const [runtimeExecutable, ...runtimeArgs] = OTHER_RUNTIMES[runtime]();
      const p = project({ 'main.cjs': `process.emitWarning('pool is empty');` });
      const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
      const launch = { program: 'main.cjs', runtimeExecutable, runtimeArgs, env, noDebug: true };
      await p.run(launch);
      await eventually(async () =>
        assert.match(await viewText(), /Bun and Deno are not watched.*outputCapture/),
      );
      assert.doesNotMatch(await viewText(), /No warnings so far/);
      await p.run({ ...launch, outputCapture: 'std' });
      assert.match(output(), /pool is empty/);
    });
  }
});
