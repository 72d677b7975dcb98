const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

/** Drops the first line break and the indentation that a template has in a test's source. */
function dedent(text) {
  const indent = /^\n( +)/.exec(text)?.[1];
  return indent
    ? text
        .slice(1)
        .replace(new RegExp(`^${indent}`, 'gm'), '')
        .replace(/ +$/, '')
    : text;
}

/** Writes a small project. An object is written as JSON. */
function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(
      file,
      typeof content === 'string'
        ? dedent(content)
        : Buffer.isBuffer(content)
          ? content
          : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}

let scratch;

/** A new folder that is removed when the process ends. */
function temporaryFolder(files = {}) {
  if (!scratch) {
    scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'nw-test-')));
    process.once('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
  }
  return writeFiles(fs.mkdtempSync(path.join(scratch, 'p')), files);
}

/** The files of an installed package. */
function installedPackage(name, code, manifest = {}, folder = `node_modules/${name}`) {
  return {
    [`${folder}/package.json`]: { name, version: '1.0.0', ...manifest },
    [`${folder}/index.js`]: code,
  };
}

/** `fs.cpSync` garbles accents in a Windows path. */
function copyFolder(from, to, copyFile = fs.copyFileSync) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((parent) => path.join(parent, entry.name));
    if (entry.isDirectory()) copyFolder(source, target, copyFile);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else copyFile(source, target);
  }
}

/** Gives a project a node_modules of its own, of hard links. Bundlers refuse one that is a link out of the project. */
function installInto(folder, modules) {
  copyFolder(modules, path.join(folder, 'node_modules'), linkOrCopy);
  return folder;
}

function linkOrCopy(source, target) {
  try {
    fs.linkSync(source, target);
  } catch {
    // The two are on different disks.
    fs.copyFileSync(source, target);
  }
}

module.exports = { copyFolder, dedent, installInto, installedPackage, temporaryFolder, writeFiles };
