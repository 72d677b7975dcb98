const assert = require('node:assert/strict');
const { nodeBinary } = require('../host/tools');
const { temporaryFolder } = require('./files');
const { DEBUGGED, capture, execute } = require('./programs');

function observed({ stdout, stderr, status, signal }) {
  const steady = (text) =>
    text.replace(/\(node:\d+\)/g, '(node)').replace(/\w{3}, \d\d \w{3} .{13} GMT/g, 'date');
  return { stdout: steady(stdout), stderr: steady(stderr), status, signal };
}

/** Runs main.js with and without the agent, and returns the run with it. `program` is its source, or all files. */
async function assertSame(program, flags, node, options = {}) {
  const cwd = temporaryFolder(typeof program === 'string' ? { 'main.js': program } : program);
  const args = [...flags, 'main.js'];
  const { debugged, nodeOptions, env } = options;
  const [without, withAgent] = await Promise.all([
    execute(nodeBinary(node), args, cwd, { ...(debugged && DEBUGGED), NODE_OPTIONS: nodeOptions, ...env }),
    capture(cwd, args, { node, ...options }),
  ]);
  assert.deepEqual(observed(withAgent), observed(without));
  return withAgent;
}

module.exports = { assertSame, observed };
