// The example project that `npm start` opens.
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { writeFiles } = require('../support/files');
const { startCodeServer, workbenchUrl } = require('./codeServer');
const { copyExtension } = require('./extensionCopy');

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'typescript.disableAutomaticTypeAcquisition': true,
  'javascript.suggestionActions.enabled': false,
  'telemetry.telemetryLevel': 'off',
};

/** Until the editor has heard of its debuggers, its own F5 only opens the Run view. This one waits for them. */
const KEYS = [{ key: 'f5', command: 'workbench.action.debug.start', when: '!debuggersAvailable' }];

/** Trying the quick fixes should not change the repository. */
function copyExample(parent) {
  const folder = path.join(parent, 'example');
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(path.join(__dirname, '../../docs/example'), folder, { recursive: true });
  return { folder, file: path.join(folder, 'shop.js') };
}

/** Starts code-server, and returns the address that opens the example's file in it. */
async function serveExample(parent) {
  const { folder, file } = copyExample(parent);
  const home = path.join(parent, 'example-editor');
  fs.rmSync(home, { recursive: true, force: true });
  writeFiles(home, { 'User/settings.json': SETTINGS, 'User/keybindings.json': KEYS });
  // An `extensionDevelopmentPath` in the address does not take effect behind the login, so it is installed.
  copyExtension(path.join(home, 'extensions/node-warnings'));

  const password = randomBytes(12).toString('base64url');
  const server = await startCodeServer(home, ['--auth', 'password', folder], { PASSWORD: password });
  return { url: workbenchUrl(server, folder, { openFile: file }), password };
}

module.exports = { copyExample, serveExample };
