// The editors that a suite can run in. Each `run` resolves with the suite's exit code.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { downloadAndUnzipVSCode, runTests } = require('@vscode/test-electron');
const { startBareServer } = require('./bareServer');
const { launchBrowser } = require('./browser');
const { startCodeServer, workbenchUrl } = require('./codeServer');
const { olderEditor, serverIn, windowsEditor } = require('./editors');
const { cache, nodeBinary } = require('./tools');
const { spawnWindowsNode, startWine, toWindows } = require('./wine');

const same = (file) => file;

async function canDownloadVSCode() {
  try {
    return (
      await fetch('https://update.code.visualstudio.com/api/releases/stable', {
        signal: AbortSignal.timeout(5000),
      })
    ).ok;
  } catch {
    return false;
  }
}

/** On macOS, @vscode/test-electron 2 gives the path of a binary named Electron, which VS Code now names Code. */
async function desktopBinary() {
  const binary = await downloadAndUnzipVSCode({ cachePath: path.join(cache, 'vscode') });
  const isRenamed = process.platform === 'darwin' && !fs.existsSync(binary);
  return isRenamed ? path.join(path.dirname(binary), 'Code') : binary;
}

async function desktop({ home, workspace, paths, env, port }) {
  const vscodeExecutablePath = await desktopBinary();
  const launchArgs = [
    workspace,
    `--user-data-dir=${home}`,
    `--extensions-dir=${path.join(home, 'extensions')}`,
    `--remote-debugging-port=${port}`,
  ];
  return runTests({ ...paths, vscodeExecutablePath, launchArgs, extensionTestsEnv: env }).catch(() => 1);
}

async function codeServer(suite) {
  const flags = ['--auth', 'none', '--vscode-option', 'enable-smoke-test-driver'];
  const trust = ['--link-protection-trusted-domains', 'https://nodejs.org'];
  return inBrowser(await startCodeServer(suite.home, [...flags, ...trust], suite.env), suite, same);
}

async function older(suite) {
  function spawnNode(args, env, log) {
    const output = fs.openSync(log, 'a');
    return spawn(nodeBinary(20), args, {
      env: { ...process.env, ...env },
      detached: true,
      stdio: ['ignore', output, output],
    });
  }
  const server = await startBareServer({ ...suite, entry: serverIn(olderEditor()), spawnNode, toHost: same });
  return inBrowser(server, suite, same);
}

async function windows(suite) {
  const options = { entry: serverIn(windowsEditor()), spawnNode: spawnWindowsNode, toHost: toWindows };
  const toUrlPath = (file) =>
    `/${toWindows(file)
      .replaceAll('\\', '/')
      .replace(/^./, (drive) => drive.toLowerCase())}`;
  return inBrowser(await startBareServer({ ...suite, ...options }), suite, toUrlPath);
}

async function inBrowser(server, { workspace, paths, port }, toUrlPath) {
  const instance = await launchBrowser(`--remote-debugging-port=${port}`);
  const page = await instance.newPage({
    viewport: { width: 1280, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  await page.exposeFunction('codeAutomationLog', () => {});
  await page.exposeFunction('codeAutomationExit', exit);
  page.on('crash', () => exit(1));
  const urlPaths = Object.fromEntries(Object.entries(paths).map(([key, file]) => [key, toUrlPath(file)]));
  await page.goto(workbenchUrl(server, toUrlPath(workspace), urlPaths), { timeout: 120_000 });
  return exited.finally(() => instance.close());
}

const HOSTS = {
  desktop: { run: desktop },
  'code-server': { run: codeServer },
  older: { run: older },
  windows: { run: windows, toHost: toWindows, parentFolder: startWine },
};

/** With no name given, `EDITOR_HOST` or the machine decides. */
async function chooseHost(given = process.env.EDITOR_HOST) {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const name = given ?? (hasDisplay && (await canDownloadVSCode()) ? 'desktop' : 'code-server');
  if (!Object.hasOwn(HOSTS, name))
    throw new Error(`The host must be one of ${Object.keys(HOSTS).join(', ')}, not ${name}`);
  return { name, toHost: same, parentFolder: os.tmpdir, ...HOSTS[name] };
}

module.exports = { chooseHost };
