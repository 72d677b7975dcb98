// Runs the Mocha files of test/<suite> inside a real editor: node test/host/runSuite.js editor [--host NAME] [PATTERN]
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { copyExtension } = require('./extensionCopy');
const { chooseHost } = require('./hosts');
const { relay } = require('./relay');
const { freePort } = require('./system');
const { installTools, testPackages } = require('./tools');

const root = path.resolve(__dirname, '../..');

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'workbench.tree.enableStickyScroll': false,
  'window.menuStyle': 'custom',
  'chat.disableAIFeatures': true,
  'debug.internalConsoleOptions': 'neverOpen',
  'editor.minimap.enabled': false,
  'javascript.suggestionActions.enabled': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.simpleDialog.enable': true,
  'git.enabled': false,
  'javascript.validate.enable': false,
  'typescript.validate.enable': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'terminal.integrated.gpuAcceleration': 'off',
  'terminal.integrated.confirmOnKill': 'never',
  'telemetry.telemetryLevel': 'off',
};

/** Two folders, as multi-root workspaces are tested too. Screenshots show the example as a user opens it. */
function makeWorkspace(home, suite) {
  if (suite === 'screenshots') {
    fs.cpSync(path.join(root, 'docs/example'), path.join(home, 'example'), { recursive: true });
    return path.join(home, 'example');
  }
  const folders = ['app', 'other'];
  for (const folder of folders) fs.mkdirSync(path.join(home, folder));
  fs.symlinkSync(testPackages(), path.join(home, 'node_modules'), 'junction');
  fs.writeFileSync(
    path.join(home, 'tests.code-workspace'),
    JSON.stringify({ folders: folders.map((name) => ({ path: name })) }),
  );
  return path.join(home, 'tests.code-workspace');
}

/** The extension without its start-up event, so that the benchmark can time its activation alone. */
const dormantCopy = (home) => copyExtension(path.join(home, 'extension'), { activationEvents: [] });

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { host: { type: 'string' } },
  });
  const [suite, grep = ''] = positionals;
  const host = await chooseHost(values.host);
  const { toHost } = host;
  installTools();
  const home = fs.realpathSync(fs.mkdtempSync(path.join(host.parentFolder(), 'nw-')));
  process.once('exit', () => fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  const [data, temporary, report] = ['data', 'tmp', 'report.txt'].map((name) => path.join(home, name));
  fs.mkdirSync(path.join(data, 'User'), { recursive: true });
  fs.mkdirSync(temporary);
  fs.writeFileSync(path.join(data, 'User/settings.json'), JSON.stringify(SETTINGS));

  const port = await freePort();
  console.log(`Running test/${suite} in ${host.name}`);
  const flush = relay(report);
  const code = await host.run({
    home: data,
    port,
    workspace: makeWorkspace(home, suite),
    paths: {
      extensionDevelopmentPath: suite === 'bench' ? dormantCopy(home) : root,
      extensionTestsPath: path.join(__dirname, 'mochaEntry.js'),
    },
    env: {
      TEST_HOST: JSON.stringify({
        suite,
        grep,
        report: toHost(report),
        port,
        home: toHost(home),
        name: host.name,
      }),
      TMPDIR: temporary,
      npm_config_update_notifier: 'false',
      XDG_STATE_HOME: path.join(home, 'state'),
    },
  });
  flush();
  return code === 0 && / 0 failed/.test(fs.readFileSync(report, 'utf8')) ? 0 : 1;
}

main().then(process.exit, (error) => {
  console.error(error.message);
  process.exit(1);
});
