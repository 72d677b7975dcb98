const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { MAIN, SHOP, commandEnv } = require('../../support/command');
const { copyFolder, temporaryFolder } = require('../../support/files');
const { execute } = require('../../support/programs');

const root = path.resolve(__dirname, '../../..');
const NPM_ENV = { npm_config_update_notifier: 'false', npm_config_audit: 'false', npm_config_fund: 'false' };

/** Packing builds anew, which must not happen under the other tests. */
function copyOfCheckout() {
  const copy = temporaryFolder();
  for (const folder of ['src', 'scripts', 'docs', 'media'])
    copyFolder(path.join(root, folder), path.join(copy, folder));
  for (const file of [
    'package.json',
    'esbuild.js',
    'tsconfig.json',
    '.npmignore',
    '.gitignore',
    'README.md',
    'LICENSE',
  ])
    fs.copyFileSync(path.join(root, file), path.join(copy, file));
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  return copy;
}

describe('the npm package', () => {
  it('has only what the command runs, installs with no download, and does its main job', async function () {
    if (process.platform === 'win32') this.skip();
    const checkout = copyOfCheckout();
    const npm = (cwd, ...args) =>
      execFileSync('npm', args, {
        cwd,
        env: { ...process.env, ...NPM_ENV },
        encoding: 'utf8',
        stdio: 'pipe',
      });
    const [{ filename, files }] = JSON.parse(npm(checkout, 'pack', '--json'));
    assert.deepEqual(files.map((file) => file.path).sort(), [
      'LICENSE',
      'README.md',
      ...[
        'agent.js',
        'catalogue.json',
        'cli.js',
        'command.js',
        'download.js',
        'fetcher.js',
        'fixes.js',
        'globs.js',
        'locator.js',
        'parser.js',
        'ranges.js',
        'remedies.js',
        'start.js',
        'third-party-licences.txt',
        'yaml.js',
      ].map((name) => `dist/${name}`),
      'package.json',
    ]);

    const tools = temporaryFolder({ 'package.json': {} });
    npm(tools, 'install', '--offline', path.join(checkout, filename));
    const cwd = temporaryFolder({
      ...SHOP,
      '.vscode/settings.json': { 'nodeWarnings.mute': [{ file: '*.js', code: 'POOL1' }] },
    });
    const { stderr } = await execute(
      path.join(tools, 'node_modules/.bin/node-warnings'),
      MAIN,
      cwd,
      commandEnv(),
    );
    assert.match(
      stderr,
      /1:1 .*DEP0060.*inside merge 1\.0\.0[^]*Object\.assign\(\)[^]*1 warning in 1 process; 1 muted/,
    );
  });
});
