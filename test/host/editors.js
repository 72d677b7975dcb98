// Installs the editors. Each is VS Code's server as code-server ships it, with nothing native built.
const fs = require('node:fs');
const path = require('node:path');
const { installed, npmInstall } = require('./tools');

const VSCODE = 'code-server/lib/vscode';

/** Older releases take their file watcher from a git host, which may be out of reach. They run without it. */
function withoutGitDependencies(vscode) {
  const edit = (name, change) => {
    const file = path.join(vscode, name);
    const json = JSON.parse(fs.readFileSync(file, 'utf8'));
    change(json);
    fs.writeFileSync(file, JSON.stringify(json));
  };
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(vscode, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies).filter((each) => dependencies[each].includes('#'))) {
    edit('package.json', (manifest) => delete manifest.dependencies[name]);
    edit('npm-shrinkwrap.json', ({ packages }) => {
      delete packages[''].dependencies[name];
      delete packages[`node_modules/${name}`];
    });
  }
}

/** Returns the node_modules that holds it. */
function release(version, adjust = () => {}) {
  return installed({ 'code-server': version }, '--no-bin-links --force', (modules) => {
    const vscode = path.join(modules, VSCODE);
    withoutGitDependencies(vscode);
    npmInstall(vscode, '--legacy-peer-deps');
    npmInstall(path.join(vscode, 'extensions'));
    adjust(path.join(vscode, 'node_modules'));
  });
}

const currentEditor = () => release('4.139.1');

/** VS Code 1.99. It ships no built terminal addon, so it borrows the current one. */
const olderEditor = () =>
  release('4.99.4', (modules) => {
    const built = path.join(currentEditor(), VSCODE, 'node_modules/node-pty');
    fs.cpSync(built, path.join(modules, 'node-pty'), { recursive: true });
  });

/** VS Code 1.108. On Windows it reads a machine id through two native addons, and does not start without one. */
const windowsEditor = () =>
  release('4.108.2', (modules) => {
    fs.writeFileSync(
      path.join(modules, '@vscode/windows-registry/dist/index.js'),
      'exports.GetStringRegKey = () => undefined;',
    );
    fs.writeFileSync(
      path.join(modules, '@vscode/deviceid/dist/index.js'),
      `exports.getDeviceId = async () => 'tests';`,
    );
    // js-debug attaches only if it finds its pipe in a listing of all pipes, which Wine 8 cannot give.
    const bootloader = path.join(modules, '../extensions/ms-vscode.js-debug/src/bootloader.js');
    const listing = /\w+\.readdirSync\(\w+\.dirname\(\w+\)\)\.includes\(\w+\.basename\(\w+\)\)/;
    fs.writeFileSync(bootloader, fs.readFileSync(bootloader, 'utf8').replace(listing, ' true'));
  });

const serverIn = (modules) => path.join(modules, VSCODE, 'out/server-main.js');

module.exports = { currentEditor, olderEditor, serverIn, windowsEditor };
