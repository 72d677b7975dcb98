// Stands where the editor and the model do, for tests of records alone.
const assert = require('node:assert/strict');
const { RecordedMessages } = require('../../src/records/recordedMessages');
const { UnsettledAwaits } = require('../../src/records/unsettledAwaits');
const { WindowFolder } = require('../../src/records/windowFolder');
const { temporaryFolder } = require('./files');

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
    recorded: new RecordedMessages(),
    awaits: new UnsettledAwaits(),
    log: (line) => heard.log.push(line),
    drainAgents: async () => {},
  };
  return { ...heard, host };
}

function hostFor(store, window = new WindowFolder(temporaryFolder())) {
  return {
    window,
    log: assert.fail,
    recorded: new RecordedMessages(),
    awaits: new UnsettledAwaits(),
    control: () => ({ everySite: true, pause: 0 }),
    workspaceFolders: () => [],
    startRun: (start) => store.startRun(start),
    drainAll: async () => {},
  };
}

const HEADER = { kind: 'process', version: 1, pid: 7, thread: 0, node: 'v24' };
const warningRecord = (id, message) => ({ kind: 'warning', id, stack: 0, type: 'Warning', message });
const linesOf = (...records) =>
  records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');

module.exports = { HEADER, hostFor, linesOf, listener, warningRecord };
