// `npm start`: opens a copy of the example project in VS Code, with the extension.
const { spawnSync } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { startCodeServer } = require('./codeServer');
const { copyExtension } = require('./extensionCopy');
const { onPath } = require('./system');
const { cache } = require('./tools');

const root = path.resolve(__dirname, '../..');

async function main() {
  // Trying the quick fixes should not change the repository.
  const example = path.join(cache, 'example');
  fs.rmSync(example, { recursive: true, force: true });
  fs.cpSync(path.join(root, 'docs/example'), example, { recursive: true });

  if (onPath('code')) {
    // On Windows `code` is a batch file, which only a shell can start.
    const shell = process.platform === 'win32';
    const args = [`--extensionDevelopmentPath=${root}`, example].map((arg) => (shell ? `"${arg}"` : arg));
    process.exitCode = spawnSync('code', args, { stdio: 'inherit', shell }).status ?? 1;
    return;
  }
  if (process.platform === 'win32') throw new Error('Install VS Code, and put its `code` command on PATH.');

  // An `extensionDevelopmentPath` in the address does not take effect behind the login, so it is installed.
  const home = path.join(cache, 'example-editor');
  fs.rmSync(home, { recursive: true, force: true });
  copyExtension(path.join(home, 'extensions/node-warnings'));

  const password = randomBytes(12).toString('base64url');
  const server = await startCodeServer(home, ['--auth', 'password', example], { PASSWORD: password });
  console.log(`Open ${server} and press F5 there. Ctrl+C stops the editor.\nPassword: ${password}`);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
