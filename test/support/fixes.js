// Projects in which a test can act at an exact stage of a fix.
const fs = require('node:fs');
const path = require('node:path');
const { NODE, nodeWarnings } = require('./command');
const { temporaryFolder } = require('./files');
const { until } = require('./wait');

const OLD_CALL = `new Buffer('a');\n`;
const NEW_CALL = `Buffer.from('a');\n`;

/** A place at which a script waits until the test lets it go on. It does so only once. */
function pause() {
  const [mark, passed] = ['waiting', 'passed'].map((name) => path.join(temporaryFolder(), name));
  return {
    inShell: `[ -e '${passed}' ] || { echo $$ > '${mark}'; until [ -e '${passed}' ] || [ ! -e '${mark}' ]; do sleep 0.02; done; }`,
    get inNode() {
      return `require('child_process').execSync(${JSON.stringify(this.inShell)});`;
    },
    /** Resolves with the id of the process that waits. */
    reached: () => until(() => Number(fs.readFileSync(mark, 'utf8'))),
    release: () => fs.writeFileSync(passed, ''),
  };
}

/** A project with no dependencies, whose program is `main.js`. */
function ownProject(files) {
  const root = temporaryFolder(files);
  const env = { XDG_STATE_HOME: temporaryFolder() };
  const inFolder = (folder) => ({
    fix: (onStart, ...options) =>
      nodeWarnings(
        path.join(root, folder),
        ['--fix', '--pending-deprecation', ...options, '--', NODE, 'main.js'],
        env,
        onStart,
      ),
    undo: (onStart) => nodeWarnings(path.join(root, folder), ['--undo'], env, onStart),
  });
  return {
    root,
    env,
    inFolder,
    ...inFolder(''),
    read: (name) => fs.readFileSync(path.join(root, name), 'utf8'),
  };
}

/** Puts a shell script in front of npm. In it, `npm` is the real one. */
function wrapNpm({ env }, script) {
  const bin = temporaryFolder();
  fs.writeFileSync(path.join(bin, 'npm'), `#!/bin/sh\nPATH=\${PATH#*:}\n${script}\n`, { mode: 0o755 });
  env.PATH = bin + path.delimiter + (env.PATH ?? process.env.PATH);
}

/** The texts of the copies that a report points to. */
function copiesNamedIn(report) {
  const folders = new Set(report.match(/\/\S+-set-aside/g));
  return [...folders].flatMap((folder) =>
    fs.readdirSync(folder).map((name) => fs.readFileSync(path.join(folder, name), 'utf8')),
  );
}

module.exports = { NEW_CALL, OLD_CALL, copiesNamedIn, ownProject, pause, wrapNpm };
