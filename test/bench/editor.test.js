// The editor's half of the benchmark. It prints figures, and fails only if a scenario does not work.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const v8 = require('node:v8');
const vm = require('node:vm');
const esbuild = require('esbuild');
const vscode = require('vscode');

const {
  command,
  configure,
  counts,
  diagnostics,
  extension,
  forgetMessages,
  host,
  output,
  project,
} = require('../support/editor');
const { page, view } = require('../support/screen');
const { becomes, until, untilIdle } = require('../support/wait');
const { FILES, aftermath } = require('./aftermath');
const { manySites, mb, ms, percentile, ratio, row, sideBySide } = require('./figures');

const print = (...cells) => fs.appendFileSync(host.report, `${row(...cells)}\n`);
const QUIET = { runtimeArgs: ['--no-warnings'] };

v8.setFlagsFromString('--expose-gc');
const collectGarbage = vm.runInNewContext('gc');

function heap() {
  forgetMessages();
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

async function longestStall(work) {
  heap();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await work();
  delays.disable();
  return delays.max / 1e6;
}

describe('benchmark', function () {
  this.timeout(30 * 60_000);

  let debuggerTime;

  before(async () => {
    await untilIdle();
    const started = performance.now();
    await vscode.extensions.getExtension('ms-vscode.js-debug').activate();
    debuggerTime = performance.now() - started;
    await untilIdle();
    await extension.activate();
  });

  // An editor activates an extension once, so activation.js starts several for this test, and prints the rows.
  it('activation', async () => {
    await command('workbench.action.showRuntimeExtensions');
    const screen = await page();
    const rows = screen.locator('.runtime-extensions-editor .monaco-list-row');
    const ours = rows.filter({ hasText: /node.warnings/i });
    await rows.first().click();
    // The list draws only the rows in view.
    await until(async () => (await screen.keyboard.press('ArrowDown'), ours.isVisible()));
    const time = Number(/Activation: (\d+)ms/.exec(await ours.innerText())[1]);
    await screen.keyboard.press('Escape');
    const loaded = Object.keys(require.cache).filter((file) => /dist.(parser|locator|catalogue)/.test(file));
    fs.appendFileSync(host.report, `${JSON.stringify({ time, debuggerTime, loaded })}\n`);
    await view();
  });

  it('latency', async () => {
    const SITES = 100;
    const line = `await new Promise((resolve) => setTimeout(resolve, 60 + Math.random() * 60)); process.emitWarning('at ' + Date.now());\n`;
    const p = project({ 'main.mjs': line.repeat(SITES) });
    const delays = new Map();
    // The change event is itself delayed by 50 ms, so the collection is read directly.
    const poll = setInterval(() => {
      for (const { message } of diagnostics())
        if (!delays.has(message)) delays.set(message, Date.now() - /\d+/.exec(message)[0]);
    }, 2);
    await p.run({ program: 'main.mjs' });
    await until(() => delays.size === SITES).finally(() => clearInterval(poll));
    const [p95, [first]] = [percentile([...delays.values()], 0.95), delays.values()];
    print(
      'From `emitWarning` to the diagnostic',
      `95% within ${p95} ms; the first in ${first} ms`,
      '95% within 100 ms',
      p95 <= 100,
    );
  });

  it('F5', async () => {
    const p = project({ 'main.js': `console.log('first line at', Date.now());` });
    const start = (enabled) => async () => {
      await configure('nodeWarnings.enabled', enabled);
      // The workbench redraws after a run and after a change of settings, on the same cores.
      await (await page()).evaluate(() => new Promise((resolve) => globalThis.requestIdleCallback(resolve)));
      forgetMessages();
      const started = Date.now();
      await p.run();
      return /first line at (\d+)/.exec(output())[1] - started;
    };
    const [off, on] = await sideBySide(30, start(false), start(true));
    print('F5 to the first line', ratio(on, off), 'at most 1.05× with capture off', on <= 1.05 * off);
  });

  it('what a warning costs a program under js-debug', async () => {
    const p = project(FILES);
    const RESULT = p.path('result.json');
    async function run(enabled, runtimeArgs, env) {
      await configure('nodeWarnings.enabled', enabled);
      fs.rmSync(RESULT, { force: true });
      await p.run({ program: null, runtimeArgs, env: { ...env, RESULT } });
      forgetMessages();
      return JSON.parse(fs.readFileSync(RESULT, 'utf8'));
    }
    const print = (line) => fs.appendFileSync(host.report, `${line}\n`);
    // js-debug passes every repeat on to the Debug Console, and 100,000 would take it minutes.
    await aftermath({ run, print, prefix: 'Under js-debug: ', rounds: 15, repeats: 5000, firstMs: 15 });
    const [listing] = await sideBySide(5, () => run(false, ['--expose-gc', 'listing.js']));
    print(row('Under js-debug: CPU time of a bare `Debugger.enable`, with capture off', ms(listing)));
    fs.rmSync(p.folder, { recursive: true });
  });

  it('a flood', async () => {
    const p = project({
      'main.js': `for (let i = 0; i < 100000; i++) process.emitWarning(String(i).replace(/./g, (d) => 'ghijklmnop'[d]));\nprocess.emitWarning('last');`,
    });
    const stall = await longestStall(() =>
      p.run(QUIET).then(() => until(() => p.squiggles().includes('main.js:2 Warning: last'))),
    );
    print('Longest stall: 100,000 different messages, unprinted', ms(stall), 'at most 100 ms', stall <= 100);
  });

  it('a large source map', async () => {
    const modules = Array.from({ length: 245 }, (_, m) =>
      Array.from(
        { length: 620 },
        (_, i) => `export const f${i} = (a, b) => a.x${i} + b(${m}, a) * ${i};`,
      ).join('\n'),
    );
    const main = `${modules.map((_, m) => `export * as m${m} from './m${m}';`).join('')}\nprocess.emitWarning('mapped');`;
    const p = project({
      ...Object.fromEntries(modules.map((text, m) => [`src/m${m}.js`, text])),
      'src/main.js': main,
    });
    await esbuild.build({
      entryPoints: [p.path('src/main.js')],
      outfile: p.path('main.js'),
      bundle: true,
      platform: 'node',
      sourcemap: true,
    });
    // js-debug shares the extension host, and would parse the map there itself.
    const run = () => p.run({ sourceMaps: false, noDebug: true });
    await configure('nodeWarnings.enabled', false);
    const without = await longestStall(run);
    await configure('nodeWarnings.enabled', true);
    const stall = await longestStall(() => run().then(() => p.shows('src/main.js:2 Warning: mapped')));
    const size = mb(fs.statSync(p.path('main.js.map')).size);
    print(
      `Longest stall: a source map of ${size}`,
      `${ms(stall)}; ${ms(without)} with capture off`,
      'at most 100 ms',
      stall <= 100,
    );
    fs.rmSync(p.folder, { recursive: true });
  });

  async function growth(what, sizes, filesFor, isShown) {
    const figures = [];
    // The first round warms the editor up, and is not counted.
    for (const size of [sizes[0], ...sizes]) {
      await command('nodeWarnings.clear');
      await becomes(() => diagnostics().length, 0);
      const p = project(filesFor(size));
      const [before, started] = [heap(), performance.now()];
      await p.run({ ...QUIET, autoAttachChildProcesses: false });
      await until(() => isShown(size), 120_000);
      figures.push({ time: performance.now() - started, memory: heap() - before });
    }
    const [, small, large] = figures;
    const text = `${ms(small.time)} and ${ms(large.time)}; heap ${mb(small.memory)} and ${mb(large.memory)}`;
    print(
      what,
      text,
      'in line with the work',
      large.time <= 12 * small.time && large.memory <= 12 * Math.max(small.memory, 2 ** 20),
    );
  }

  it('sites', () =>
    growth(
      'F5 to the last of 1,000 and 10,000 sites',
      [1000, 10000],
      manySites,
      (size) => diagnostics().length === size,
    ));

  it('processes', () =>
    growth(
      'F5 to the last of 10 and 100 processes',
      [10, 100],
      (size) => ({
        'main.js': `for (let i = 0; i < ${size}; i++) require('child_process').spawnSync(process.execPath, ['child.js']);`,
        'child.js': `process.emitWarning('in a child');`,
      }),
      async (size) => (await counts())[0] === `Warning: in a child ×${size}`,
    ));

  it('200 runs', async () => {
    const p = project({ 'main.js': `process.emitWarning('each run');` });
    const watchers = () => process.getActiveResourcesInfo().filter((name) => name === 'FSEventWrap').length;
    await p.run();
    await untilIdle();
    const before = watchers();
    for (let i = 0; i < 200; i++) await p.run();
    await untilIdle();
    const left = watchers() - before;
    await p.shows('main.js:1 Warning: each run');
    const folders = fs.readdirSync(os.tmpdir()).filter((name) => name.startsWith('node-warnings-'));
    assert.equal(folders.length, 1);
    const files = fs.readdirSync(path.join(os.tmpdir(), folders[0])).length;
    print('Left by 200 runs', `${files} files, ${left} watchers`, 'nothing', files === 0 && left <= 0);
  });
});
