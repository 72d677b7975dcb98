// VS Code's own server, without code-server around it, which needs native addons in older releases.
const fs = require('node:fs');
const path = require('node:path');
const { until } = require('../support/wait');
const { endWithThisProcess } = require('./codeServer');

const FLAGS = [
  ...['--auth', 'none', '--host', '127.0.0.1', '--port', '0', '--without-connection-token'],
  ...['--accept-server-license-terms', '--telemetry-level', 'off', '--disable-workspace-trust'],
  ...['--enable-smoke-test-driver', '--link-protection-trusted-domains', 'https://nodejs.org'],
];

/** `spawnNode(args, env, log)` starts its Node, and `toHost` gives a path as that Node knows it. Resolves with its address. */
async function startBareServer({ entry, home, env, spawnNode, toHost }) {
  const log = path.join(home, 'server.log');
  const folders = {
    '--server-data-dir': home,
    '--user-data-dir': home,
    '--extensions-dir': path.join(home, 'extensions'),
  };
  const args = Object.entries(folders).flatMap(([flag, folder]) => [flag, toHost(folder)]);
  endWithThisProcess(
    spawnNode([toHost(entry), ...args, ...FLAGS], { EXTENSIONS_GALLERY: '{}', ...env }, log),
  );
  const port = await until(() => /listening on (\d+)/.exec(fs.readFileSync(log, 'utf8'))?.[1], 120_000);
  return new URL(`http://127.0.0.1:${port}/`);
}

module.exports = { startBareServer };
