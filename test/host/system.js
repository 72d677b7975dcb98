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

/** Finds a program. If it is missing, root gets it through apt, and others get a message. */
function debianProgram(names, packages) {
  const find = () => names.map(onPath).find(Boolean);
  if (!find() && process.getuid?.() === 0 && onPath('apt-get')) {
    console.log(`Installing ${packages} ...`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    execSync(`apt-get update -qq && apt-get install -y -qq --no-install-recommends ${packages}`, {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
  if (!find())
    throw new Error(`These tests need ${names[0]} on PATH. On Debian: sudo apt-get install ${packages}`);
  return find();
}

const chromiumPath = () => debianProgram(['chromium', 'chromium-browser', 'google-chrome'], 'chromium');

function freePort() {
  return new Promise((resolve) => {
    const server = net.createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

module.exports = { chromiumPath, debianProgram, freePort, onPath };
