const assert = require('node:assert/strict');
const { likeliestCommand } = require('../../../../src/capture/terminal/likeliestCommand');

describe("the command behind a run's first record", () => {
  const server = { startedAt: -600_000 };
  const previous = { startedAt: -470, endedAt: -230 };
  const heardLate = { startedAt: 10 };
  const running = { startedAt: -50, endedAt: 100 };
  const next = { startedAt: 200 };
  const longEnded = { startedAt: -9000, endedAt: -8000 };

  const CASES = [
    ['is one whose start is heard later, and not the one before', [previous, heardLate], heardLate],
    ['is one whose start is heard later, and not a server', [server, heardLate], heardLate],
    ['is the running one, and not the one that follows it', [previous, running, next], running],
    ['is one that has just ended, if the record is read late', [server, previous], previous],
    ['is a server that starts Node again', [server, longEnded], server],
    ['is unknown if none ran then', [longEnded, { startedAt: 5000 }], undefined],
  ];
  for (const [title, commands, expected] of CASES)
    it(title, () => assert.equal(likeliestCommand(commands, 0), expected));
});
