// `npm run watch`: builds once, and again after each change below src/.
// Each time it runs the whole of esbuild.js, so dist/ is always what `npm run build` would write.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.resolve(__dirname, '..');
const sources = path.join(root, 'src');
/** An editor may save a file in several steps, and a checkout changes many files. */
const QUIET_MS = 100;

let watchers = [];
let timer;

function buildSoon() {
  clearTimeout(timer);
  timer = setTimeout(build, QUIET_MS);
}

/** Node 20's recursive watch on Linux loses a file that a save has replaced, so each folder has its own. */
function watchFolders() {
  for (const watcher of watchers) watcher.close();
  watchers = foldersFrom(sources).map((folder) => fs.watch(folder, buildSoon).on('error', buildSoon));
}

function foldersFrom(folder) {
  const children = fs.readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return [folder, ...children.flatMap(({ name }) => foldersFrom(path.join(folder, name)))];
}

function build() {
  // The change may have added a folder.
  watchFolders();
  const { status } = spawnSync(process.execPath, [path.join(root, 'esbuild.js')], { stdio: 'inherit' });
  const outcome = status === 0 ? 'Built dist/' : 'The build failed';
  console.log(`${outcome} at ${new Date().toLocaleTimeString()}. Watching src/ for changes.`);
}

build();
