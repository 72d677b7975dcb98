// Runs the built `node-warnings` command.
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { installedPackage, temporaryFolder } = require('./files');
const { execute } = require('./execute');

const CLI = path.resolve(__dirname, '../../dist/cli.js');
const NODE = nodeBinary(24);
/** The program's own warnings would be mixed with the report. */
const MAIN = ['--', NODE, '--no-warnings', 'main.js'];

const SHOP = {
  'package.json': { dependencies: { merge: '1' } },
  'main.js': `require('merge')();\nprocess.emitWarning('pool is empty', 'PoolWarning', 'POOL1');\n`,
  ...installedPackage('merge', `module.exports = () => require('util')._extend({}, {});`),
};

/** Keeps the agent's copy out of the home of whoever runs the tests. */
const commandEnv = (env) => ({
  XDG_STATE_HOME: temporaryFolder(),
  GITHUB_WORKSPACE: undefined,
  GITHUB_STEP_SUMMARY: undefined,
  ...env,
});

const nodeWarnings = (cwd, args, env, onStart) =>
  execute(nodeBinary(20), [CLI, ...args], cwd, commandEnv(env), onStart);

async function jsonOf(cwd, args = MAIN, env) {
  const { stderr } = await nodeWarnings(cwd, ['--format=json', ...args], env);
  return JSON.parse(stderr);
}

module.exports = { CLI, MAIN, NODE, SHOP, commandEnv, jsonOf, nodeWarnings };
