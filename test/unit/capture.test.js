const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { AgentFile, stateFolder } = require('../../src/capture/agentFile');
const { ConsoleSource, originOfSession } = require('../../src/capture/consoleSource');
const { parsePrinted, StderrSplitter } = require('../../src/capture/consoleText');
const { Coverage } = require('../../src/capture/coverage');
const { DebugRun } = require('../../src/capture/debugRun');
const { forbidsPreload, ourOptions, withCapture, withoutCapture } = require('../../src/capture/launchConfig');
const { keyIn, requireOption, withOptions } = require('../../src/capture/nodeOptions');
const { ExpectedPauses } = require('../../src/capture/pauseFocus');
const { RecordStream } = require('../../src/capture/recordStream');
const { TerminalRuns } = require('../../src/capture/terminalRuns');
const { WindowFolder } = require('../../src/capture/windowFolder');
const { LIMITS } = require('../../src/protocol/limits');
const { nodeBinary } = require('../host/tools');
const { temporaryFolder } = require('../support/files');
const { AGENT, execute, storeWithLocator } = require('../support/programs');
const { cutAt, fc, forAll } = require('../support/properties');
const { becomes, until } = require('../support/wait');

/** A run that only takes notes. */
function listener() {
  const heard = { reports: [], notices: [], log: [] };
  const sink = {
    report(report, tally) {
      const entry = { ...report, ...tally };
      heard.reports.push(entry);
      return { tally: ({ count }) => (entry.count = count) };
    },
    notice: (notice) => heard.notices.push(notice),
  };
  const host = {
    sink,
    sinkFor: () => sink,
    coverage: new Coverage(),
    log: (line) => heard.log.push(line),
    drainAgents: async () => {},
  };
  return { ...heard, host };
}

function servicesFor(store, window = new WindowFolder(temporaryFolder())) {
  return {
    window,
    log: assert.fail,
    coverage: new Coverage(),
    pauses: new ExpectedPauses(),
    control: () => ({ everySite: true, pause: 0 }),
    workspaceFolders: () => [],
    startRun: (start) => store.startRun(start),
    drainAll: async () => {},
  };
}

describe('a launch configuration', () => {
  const OURS = ourOptions('/state/agent.cjs', false);
  const optionsOf = (config) =>
    withCapture({ request: 'launch', ...config }, '/records', OURS).env.NODE_OPTIONS;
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
    assert.deepEqual(withCapture({}, '', '').skipFiles, ['<node_internals>/**', agent]);
    assert.deepEqual(withCapture({ skipFiles: ['x'] }, '', '').skipFiles, ['x', agent]);
  });

  it('is the same when prepared twice, and can be restored', () => {
    const viaJson = (value) => JSON.parse(JSON.stringify(value));
    for (const config of [
      { request: 'launch' },
      { request: 'launch', env: { NODE_OPTIONS: '-r x' }, skipFiles: [] },
    ]) {
      const once = viaJson(withCapture(config, '/records', OURS));
      assert.deepEqual(viaJson(withCapture(once, '/records', OURS)), once);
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

  it('suits Windows', () => {
    assert.equal(requireOption('C:\\My Files\\agent.cjs'), '--require "C:\\\\My Files\\\\agent.cjs"');
    assert.deepEqual(
      ['win32', 'linux'].map((platform) => keyIn({ Node_Options: '' }, 'NODE_OPTIONS', platform)),
      ['Node_Options', 'NODE_OPTIONS'],
    );
  });

  it("in a debug terminal, keeps js-debug's preload first", () =>
    assert.equal(
      withOptions(' --require "/a b/bootloader.js"  -r x', 'OURS'),
      '--require "/a b/bootloader.js" OURS -r x',
    ));
});

describe("the agent's file", () => {
  it('is kept where each system keeps state', () => {
    assert.equal(stateFolder('win32', { LOCALAPPDATA: 'C:\\Local' }, 'C:\\Me'), 'C:\\Local\\node-warnings');
    assert.equal(
      stateFolder('darwin', {}, '/Users/me'),
      '/Users/me/Library/Application Support/node-warnings',
    );
    assert.equal(stateFolder('linux', {}, '/home/me'), '/home/me/.local/state/node-warnings');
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
    const env = { NODE_OPTIONS: requireOption(old), NODE_WARNINGS_TERMINAL: path.join(extension, 'gone') };
    const { stdout, status } = await execute(
      nodeBinary(24),
      ['--no-warnings', '-p', 'process.emitWarning("x"), "ran"'],
      state,
      env,
    );
    assert.deepEqual([old === updated, stdout, status], [false, 'ran\n', 0]);
  });
});

describe("a window's folder", () => {
  it('sweeps what a crashed window left, and nothing else', async () => {
    const dead = `node-warnings-${spawnSync(process.execPath, ['-v']).pid}-0123abcd`;
    const parent = temporaryFolder({ [`${dead}/run/1.ndjson`]: 'secret', 'node-warnings-notes/keep': '' });
    const [mine, other] = [new WindowFolder(parent), new WindowFolder(parent)];
    other.ensure();
    await mine.sweep();
    assert.deepEqual(fs.readdirSync(parent).sort(), [path.basename(other.path), 'node-warnings-notes']);
  });

  it("keeps a terminal's warnings from another window, and deletes them when the command ends", async () => {
    const stores = [storeWithLocator(), storeWithLocator()];
    const parent = temporaryFolder();
    const windows = stores.map((store) => new TerminalRuns(servicesFor(store, new WindowFolder(parent))));
    const cwd = temporaryFolder({
      'main.js': `process.emitWarning('x');\nif (!process.send) require('child_process').fork(__filename);`,
    });
    try {
      await execute(nodeBinary(24), ['main.js'], cwd, {
        NODE_OPTIONS: requireOption(AGENT),
        NODE_WARNINGS_TERMINAL: windows[0].inbox.folder,
      });
      await until(() => stores[0].view.state === 'ended');
      assert.deepEqual(
        stores.map(({ view }) => view.warnings.map(({ runs, count }) => `${runs} ×${count}`)),
        [['node main.js ×2'], []],
      );
      await becomes(() => fs.readdirSync(windows[0].inbox.folder), ['control.json']);
    } finally {
      windows.forEach((window) => window.dispose());
    }
  });
});

const HEADER = { kind: 'process', version: 1, pid: 7, thread: 0, node: 'v24' };
const warningRecord = (id, message) => ({ kind: 'warning', id, stack: 0, type: 'Warning', message });
const linesOf = (...records) =>
  records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');

describe('200 runs in a row', () => {
  it('leave no files, watchers, timers or warnings but the last', async () => {
    const store = storeWithLocator();
    const services = servicesFor(store);
    const resources = () => process.getActiveResourcesInfo().filter((name) => /FSEvent|Timeout/.test(name));
    // Mocha starts its own timer after the test has begun.
    await new Promise(setImmediate);
    const before = resources();
    for (let i = 0; i < 200; i++) {
      const run = new DebugRun(
        { key: 'k', label: 'l', context: { roots: [] } },
        {},
        services.window.newRecordFolder(),
        services,
      );
      fs.writeFileSync(path.join(run.folder, '7-0-a.ndjson'), linesOf(HEADER, warningRecord(1, `run ${i}`)));
      run.console.chunk('other output\n');
      await run.end();
    }
    await new Promise(setImmediate);
    assert.deepEqual(fs.readdirSync(services.window.path), []);
    assert.deepEqual(resources(), before);
    assert.deepEqual(
      store.view.warnings.map(({ message }) => message),
      ['run 199'],
    );
    assert.equal(services.coverage.has({ pid: 7 }, 'run 1'), false);
  });
});

describe('a stream of records', () => {
  function read(chunks) {
    const heard = listener();
    const stream = new RecordStream('7-0-a', heard.host);
    chunks.forEach((chunk) => stream.push(Buffer.from(chunk)));
    stream.end();
    return { ...heard, messages: heard.reports.map(({ message }) => message) };
  }
  const messages = fc.array(fc.string({ unit: 'grapheme' }), { maxLength: 5 });

  it('reads the same wherever it is split', () => {
    forAll(messages, fc.array(fc.nat()), (texts, offsets) => {
      const result = read(
        cutAt(Buffer.from(linesOf(HEADER, ...texts.map((text, id) => warningRecord(id, text)))), offsets),
      );
      assert.deepEqual([result.messages, result.log], [texts, []]);
    });
  });

  it('skips a record that is cut off or interleaved, names the cause, and goes on', () => {
    forAll(fc.nat(), fc.boolean(), (offset, interleaved) => {
      const whole = JSON.stringify(warningRecord(2, 'lost'));
      const at = 1 + (offset % (whole.length - 1));
      const bad = whole.slice(0, at) + (interleaved ? whole + whole.slice(at) : '');
      const result = read([linesOf(HEADER, warningRecord(1, 'before'), bad, warningRecord(3, 'after'))]);
      assert.deepEqual([result.messages, result.notices], [['before', 'after'], ['badRecords']]);
      assert.match(result.log.join(), /Skipped a record of 7-0-a: (it is not whole JSON|its)/);
    });
  });

  it('skips a huge record', () => {
    const result = read([
      linesOf(HEADER),
      ...Array(5).fill('x'.repeat(LIMITS.recordBytes / 4)),
      linesOf('', warningRecord(1, 'after')),
    ]);
    assert.deepEqual(result.messages, ['after']);
    assert.match(result.log.join(), /over the limit/);
  });

  it('reports a last record that never ended', () =>
    assert.match(read([`${linesOf(HEADER)}{"kind`]).log.join(), /was cut off/));

  it('is not read if it is of another version', () => {
    const result = read([linesOf({ ...HEADER, version: 2 }, warningRecord(1, 'x'))]);
    assert.deepEqual(result.messages, []);
    assert.match(result.log[0], /version is 2/);
  });
});

describe('the console', () => {
  const HINT = '(Use `node --trace-warnings ...` to show where the warning was created)';
  const printed = {
    [`(node:7) [C1] TypeWarning: a: b\nmore\n${HINT}\n`]: {
      pid: 7,
      type: 'TypeWarning',
      code: 'C1',
      message: 'a: b\nmore',
      frames: [],
    },
    '\x1b[31m(node:7) Warning: a\n    at /x.js:1:2\x1b[39m': {
      pid: 7,
      type: 'Warning',
      code: undefined,
      message: 'a',
      frames: [{ file: '/x.js', line: 1, column: 2 }],
    },
    [`[api] (node:7) Warning: a\n    at /quoted.js:1:2\n${HINT}`]: {
      pid: 7,
      type: 'Warning',
      code: undefined,
      message: 'a\n    at /quoted.js:1:2',
      frames: [],
    },
    'Warning: only a log line': undefined,
    '(node:7) started': undefined,
  };
  for (const [text, expected] of Object.entries(printed))
    it(`parses ${JSON.stringify(text)}`, () => assert.deepEqual(parsePrinted(text), expected));

  it('finds the same warnings wherever stderr is split', () => {
    const text = `noise\r\n\x1b[33m(node:7) [A] Warning: é one\r\n    at f (/a.js:1:2)\r\n    at /b.js:3:4\x1b[39m\r\n${HINT}\nSun, 20 Dec 2026 01:02:03 GMT web deprecated old at c.js:5:6\n(node:8) Warning: last`;
    forAll(fc.array(fc.nat()), (offsets) => {
      const found = [];
      const splitter = new StderrSplitter(({ message, frames }) =>
        found.push(`${message} ${frames.map(({ file }) => file)}`),
      );
      cutAt(text, offsets).forEach((chunk) => splitter.push(chunk));
      splitter.end();
      assert.deepEqual(found, ['é one /a.js,/b.js', 'web deprecated old c.js', 'last ']);
    });
  });

  it('knows the thread of a session by its name', () => {
    const origins = ['main.js [12]', '[worker 3] pool', 'Worker 4', 'Remote Process [0]'].map(
      originOfSession,
    );
    assert.deepEqual(
      origins.map(({ pid, thread }) => [pid, thread]),
      [
        [12, 0],
        [undefined, 3],
        [undefined, 4],
        [undefined, 0],
      ],
    );
  });

  it('leaves out what an agent recorded, even if that record is read later', async () => {
    const { host, reports } = listener();
    const source = new ConsoleSource({
      ...host,
      drainAgents: async () => host.coverage.add({ pid: 7, thread: 0 }, 'row 1\nsecond line'),
    });
    source.message('(node:7) Warning: row 2\nsecond line\ndetail', { pid: 7, thread: 0 });
    for (const row of [3, 4]) source.message(`(node:7) Warning: row ${row}`, { thread: 1 });
    await source.end();
    assert.deepEqual(
      reports.map(({ origin, count, varied }) => [origin.thread, count, varied]),
      [[1, 2, true]],
    );
  });

  it("does not put a child's warning on the line where its parent logs it", async () => {
    const { host, reports } = listener();
    const source = new ConsoleSource(host);
    source.sessionStarted({ pid: 9 });
    for (const pid of [8, 9])
      source.message(
        `(node:${pid}) Warning: x`,
        { pid: 7, thread: 0 },
        { file: '/parent.js', line: 1, column: 1 },
      );
    await source.end();
    assert.deepEqual(
      reports.map(({ origin, stack }) => [origin.pid, stack.frames]),
      [[8, []]],
    );
  });

  it("resolves depd's path from the working directory", async () => {
    const { host, reports } = listener();
    const source = new ConsoleSource({ ...host, cwd: path.resolve('/app') });
    source.chunk('Sun, 20 Dec 2026 01:02:03 GMT web deprecated old at lib/c.js:5:6\n');
    await source.end();
    assert.deepEqual(reports[0].stack, {
      declaredBy: 'web',
      frames: [{ file: path.resolve('/app/lib/c.js'), line: 5, column: 6 }],
    });
  });
});
