const assert = require('node:assert/strict');
const os = require('node:os');
const { setTimeout: sleep } = require('node:timers/promises');

/** Repeats `check` until it no longer throws, and fails with its last error. */
async function eventually(check, timeout = 30_000) {
  for (const deadline = Date.now() + timeout; ; await sleep(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

const becomes = (read, expected) => eventually(async () => assert.deepEqual(await read(), expected));

function until(read, timeout) {
  return eventually(async () => {
    const value = await read();
    assert.ok(value, `never came true: ${read}`);
    return value;
  }, timeout);
}

/** Resolves when all the machine's cores have been nearly idle for a second. */
function untilIdle() {
  const idleTime = () => os.cpus().reduce((sum, { times }) => sum + times.idle, 0) / os.cpus().length;
  return until(async () => {
    const before = idleTime();
    await sleep(1000);
    return idleTime() - before > 850;
  }, 120_000);
}

module.exports = { becomes, eventually, until, untilIdle };
