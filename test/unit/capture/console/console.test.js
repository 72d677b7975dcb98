const assert = require('node:assert/strict');
const path = require('node:path');
const { ConsoleSource, originOfSession } = require('../../../../src/capture/console/consoleSource');
const { parsePrinted, StderrSplitter } = require('../../../../src/capture/console/consoleText');
const { cutAt, fc, forAll } = require('../../../support/properties');
const { listener } = require('../../../support/records');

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
      drainAgents: async () => host.recorded.add({ pid: 7, thread: 0 }, 'row 1\nsecond line'),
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
