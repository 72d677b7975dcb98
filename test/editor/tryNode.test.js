const assert = require('node:assert/strict');
const fs = require('node:fs');
const { command, project } = require('../support/editor');
const { execute } = require('../support/execute');
const { installedPackage, temporaryFolder } = require('../support/files');
const { installByNvm } = require('../support/laterNode');
const { startRegistry } = require('../support/registry');
const { notification, page, pick, pickItems, pickText, press, viewText } = require('../support/screen');
const { until } = require('../support/wait');

const FAILS_LATER = `if (parseInt(process.versions.node) === 26) null.x;`;
const FAILURE = "UpgradeWarning: Fails on Node 26: TypeError: Cannot read properties of null (reading 'x')";

describe('a check on both Nodes', () => {
  let uninstall, registry;
  beforeEach(() => (uninstall = installByNvm(26)));
  afterEach(async () => {
    uninstall();
    await registry?.close();
  });

  const slowly = async (text) => until(async () => (await viewText()).includes(text), 60_000);

  it('shows what fails there, keeps it through a plain run and a failed check, and ends it', async () => {
    const p = project({
      'main.js': `if (require('fs').existsSync('broken')) process.exit(4);\nrequire('pool');`,
      ...installedPackage('pool', FAILS_LATER),
    });
    await p.run({ node: 22 });
    void command('nodeWarnings.checkNextNode');
    await pick('Node 26');
    await pick('your last launch');
    const shown = `main.js:2 ${FAILURE} (inside pool 1.0.0)`;
    await p.shows(shown);
    await notification('Fails on Node 26');

    await p.run({ node: 22 });
    p.write({ broken: '' });
    await command('nodeWarnings.checkNextNode', 26);
    await slowly('fails by itself, with exit code 4');
    await p.shows(shown);

    fs.rmSync(p.path('broken'));
    p.write({ 'node_modules/pool/index.js': '' });
    await command('nodeWarnings.checkNextNode', 26);
    await p.shows();
    await slowly('Passes on Node 26');
    assert.doesNotMatch(await viewText(), /fails by itself/);
  });

  it('shows its progress, and can be cancelled', async () => {
    const p = project({
      'main.js': `if (parseInt(process.versions.node) === 26) setInterval(() => {}, 1000);`,
    });
    await p.run({ node: 22 });
    void command('nodeWarnings.checkNextNode', 26);
    await press('Running it on Node 26', 'Cancel');
    await slowly('The check was interrupted');
  });

  it('offers a launch that the user had to stop for today’s Node only', async () => {
    const p = project({ 'main.js': `process.emitWarning('up');\nsetInterval(() => {}, 1000);` });
    const { ended } = await p.start({ node: 22 });
    await p.marks('main.js:1');
    await command('workbench.action.debug.stop');
    await ended;
    void command('nodeWarnings.checkNextNode');
    await pick('Node 26');
    await until(async () => (await pickText()).includes('today’s Node only'));
    assert.doesNotMatch(await pickText(), /your last launch/);
    await command('workbench.action.closeQuickOpen');
  });

  it('asks before it downloads a Node, and can check without it', async () => {
    uninstall();
    const p = project({ 'main.js': `require('util').isDate(1);` });
    await p.run({ node: 20 });
    void command('nodeWarnings.checkNextNode');
    await pick('Node 23');
    await pick('your last launch');
    await until(async () => (await pickItems())[0] === 'Download Node 23');
    assert.match(await pickText(), /Gets the official build from http/);
    await pick('Check without it');
    await p.marks('main.js:1');
  });

  it('runs an npm script, and Fix All then makes that pass on both', async function () {
    this.timeout(180_000);
    registry = await startRegistry({ pool: { '1.0.0': FAILS_LATER, '1.0.1': '' } });
    const files = {
      '.npmrc': `registry=${registry.url}\ncache=${temporaryFolder()}\nupdate-notifier=false\naudit=false`,
      '.nvmrc': '22',
      'package.json': { scripts: { both: 'node main.js' }, dependencies: { pool: '^1.0.0' } },
      'main.js': `require('pool');`,
    };
    const p = project(files, 1, { isWholeFolder: true });
    await registry.longAgo(() => execute('npm', ['install'], p.folder));
    void command('nodeWarnings.checkNextNode');
    await pick('Node 26');
    await pick('both');
    await slowly('Fails on Node 26');
    await p.marks('main.js:1');

    await press('Fails on Node 26', 'Fix All');
    await pick('both');
    const screen = await page();
    await screen.locator('.quick-input-title', { hasText: 'change' }).waitFor({ timeout: 60_000 });
    await screen.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await slowly('Passes on Node 26');
    await p.shows();
    await notification('These still choose an older Node: .nvmrc:1');
  });
});
