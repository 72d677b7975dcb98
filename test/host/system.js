const { execSync } = require('node:child_process');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');

function onPath(name) {
  const extensions = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];
  return process.env.PATH.split(path.delimiter)
    .flatMap((folder) => extensions.map((extension) => path.join(folder, name + extension)))
    .find((file) => fs.existsSync(file));
}

function chromiumPath() {
  const find = () => ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean);
  if (!find() && process.getuid?.() === 0 && onPath('apt-get')) {
    console.log('Installing Chromium ...');
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    execSync('apt-get update -qq && apt-get install -y -qq chromium', {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
  if (!find())
    throw new Error('The editor tests need Chromium on PATH. On Debian: sudo apt-get install chromium');
  return find();
}

function freePort() {
  return new Promise((resolve) => {
    const server = net.createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

module.exports = { chromiumPath, freePort, onPath };
