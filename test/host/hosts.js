// The two editors that a suite can run in. Each resolves with the suite's exit code.
const path = require('node:path');
const { downloadAndUnzipVSCode, runTests } = require('@vscode/test-electron');
const { chromium } = require('playwright-core');
const { startCodeServer, workbenchUrl } = require('./codeServer');
const { chromiumPath } = require('./system');
const { cache } = require('./tools');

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

async function desktop({ home, workspace, paths, env, port }) {
  const vscodeExecutablePath = await downloadAndUnzipVSCode({ cachePath: path.join(cache, 'vscode') });
  const launchArgs = [
    workspace,
    `--user-data-dir=${home}`,
    `--extensions-dir=${path.join(home, 'extensions')}`,
    `--remote-debugging-port=${port}`,
  ];
  return runTests({ ...paths, vscodeExecutablePath, launchArgs, extensionTestsEnv: env }).catch(() => 1);
}

async function browser({ home, workspace, paths, env, port }) {
  const executablePath = chromiumPath();
  const server = await startCodeServer(
    home,
    [
      '--auth',
      'none',
      '--vscode-option',
      'enable-smoke-test-driver',
      '--link-protection-trusted-domains',
      'https://nodejs.org',
    ],
    env,
  );
  const instance = await chromium.launch({
    executablePath,
    args: [
      `--remote-debugging-port=${port}`,
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  const page = await instance.newPage({
    viewport: { width: 1280, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  await page.exposeFunction('codeAutomationLog', () => {});
  await page.exposeFunction('codeAutomationExit', exit);
  page.on('crash', () => exit(1));
  await page.goto(workbenchUrl(server, workspace, paths));
  return exited.finally(() => instance.close());
}

/** `EDITOR_HOST=desktop` or `code-server` overrides the choice. */
async function chooseHost() {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const name =
    process.env.EDITOR_HOST ?? (hasDisplay && (await canDownloadVSCode()) ? 'desktop' : 'code-server');
  const run = { desktop, 'code-server': browser }[name];
  if (!run) throw new Error(`EDITOR_HOST must be desktop or code-server, not ${name}`);
  return { name, run };
}

module.exports = { chooseHost };
