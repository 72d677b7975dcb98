// `npm start`: opens a copy of the example project in VS Code, with the extension.
const { spawnSync } = require('node:child_process');
const { copyExample, serveExample } = require('./example');
const { onPath } = require('./system');
const { cache } = require('./tools');
const path = require('node:path');

async function main() {
  if (onPath('code')) {
    const { folder, file } = copyExample(cache);
    // On Windows `code` is a batch file, which only a shell can start.
    const shell = process.platform === 'win32';
    const args = [`--extensionDevelopmentPath=${path.resolve(__dirname, '../..')}`, folder, file];
    const quoted = args.map((arg) => (shell ? `"${arg}"` : arg));
    process.exitCode = spawnSync('code', quoted, { stdio: 'inherit', shell }).status ?? 1;
    return;
  }
  if (process.platform === 'win32') throw new Error('Install VS Code, and put its `code` command on PATH.');

  const { url, password } = await serveExample(cache);
  console.log(`Open ${url}\nPassword: ${password}\nPress F5 there. Ctrl+C here stops the editor.`);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
