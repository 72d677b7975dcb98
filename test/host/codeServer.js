const { spawn } = require('node:child_process');
const path = require('node:path');
const { currentEditor } = require('./editors');
const { nodeBinary } = require('./tools');

function endWithThisProcess(server) {
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  // Its file watcher can outlive it, so the whole group is ended.
  process.prependOnceListener('exit', () => server.exitCode === null && process.kill(-server.pid, 'SIGKILL'));
}

/** Starts code-server on loopback, with all its state in `home`. It ends when this process does. */
function startCodeServer(home, flags, env) {
  const [node, entry] = [nodeBinary(24), path.join(currentEditor(), 'code-server/out/node/entry.js')];
  const args = [
    ...[
      '--user-data-dir',
      home,
      '--extensions-dir',
      path.join(home, 'extensions'),
      '--config',
      path.join(home, 'config.yaml'),
    ],
    ...[
      '--bind-addr',
      '127.0.0.1:0',
      '--disable-telemetry',
      '--disable-update-check',
      '--disable-workspace-trust',
    ],
  ];
  const server = spawn(node, [entry, ...args, ...flags], {
    env: { ...process.env, EXTENSIONS_GALLERY: '{}', ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  endWithThisProcess(server);

  return new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (chunk) => {
      log = (log + chunk).slice(-4000);
      const url = /listening on (http:\S+)/.exec(log)?.[1];
      if (url) resolve(new URL(url));
    });
    server.on('exit', () => reject(new Error(`code-server exited:\n${log}`)));
  });
}

/** The address that opens a folder or a workspace file. `paths` are options such as `extensionDevelopmentPath`. */
function workbenchUrl(server, workspace, paths) {
  const url = new URL(server);
  const payload = Object.entries(paths).map(([key, file]) => [
    key,
    `vscode-remote://${url.host}${encodeURI(file)}`,
  ]);
  url.searchParams.set(workspace.endsWith('.code-workspace') ? 'workspace' : 'folder', workspace);
  url.searchParams.set('payload', JSON.stringify(payload));
  return url.href;
}

module.exports = { endWithThisProcess, startCodeServer, workbenchUrl };
