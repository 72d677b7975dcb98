// Runs Windows programs under Wine, as a user whose name has a space and accents.
const { execFileSync, spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { debianProgram } = require('./system');
const { cache, windowsNode } = require('./tools');

const USER = 'José Díaz';
const PREFIX = path.join(cache, 'wine');
const DRIVE_C = path.join(PREFIX, 'drive_c');
const ENV = { WINEPREFIX: PREFIX, WINEDEBUG: '-all', USER, LC_ALL: 'C.UTF-8' };

/** Wine's `C:` is a folder of its own, and `Z:` is the whole of Linux. */
const toWindows = (file) =>
  (file.startsWith(DRIVE_C) ? `C:${file.slice(DRIVE_C.length)}` : `Z:${file}`).replaceAll('/', '\\');

/** Sets Wine up on first use, and returns the user's home. Its programs end when this process does. */
function startWine() {
  const options = { env: { ...process.env, ...ENV }, stdio: 'ignore' };
  const wine = debianProgram(['wine'], 'wine wine64');
  if (!fs.existsSync(PREFIX)) execFileSync(wine, ['winecfg', '-v', 'win10'], options);
  process.prependOnceListener('exit', () => spawnSync('wineserver', ['-k'], options));
  return path.join(DRIVE_C, 'users', USER);
}

/** Node's output goes to a file, since under Wine it cannot write to a Linux pipe. */
function spawnWindowsNode(args, env, log) {
  const output = fs.openSync(log, 'a');
  return spawn('wine', [windowsNode(), ...args], {
    env: { ...process.env, ...ENV, XDG_CACHE_HOME: toWindows(path.dirname(cache)), ...env },
    detached: true,
    stdio: ['ignore', output, output],
  });
}

module.exports = { spawnWindowsNode, startWine, toWindows };
