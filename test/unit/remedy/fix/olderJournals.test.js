// journals-0.3.0.json has what that release left of two fixes: the project's files, and those of its state folder.
// Only the project's path is replaced, by PROJECT. Each fix rewrote price.js and updated a package.
const assert = require('node:assert/strict');
const { writeFiles } = require('../../../support/files');
const { OLD_CALL, copiesNamedIn, ownProject, wrapNpm } = require('../../../support/fixes');
const { finished, killed } = require('./journals-0.3.0.json');

function projectAfter({ files, state }) {
  const project = ownProject(files);
  // The id of the fix's process is in use again.
  const here = (text) =>
    text.replaceAll('PROJECT', project.root).replace(/"pid":\d+/, `"pid":${process.pid}`);
  writeFiles(
    project.env.XDG_STATE_HOME,
    Object.fromEntries(Object.entries(state).map(([name, text]) => [name, here(text)])),
  );
  wrapNpm(project, 'echo "$@" >> npm.log');
  return project;
}

async function assertUndone(project) {
  const { status, stderr } = await project.undo();
  assert.equal(status, 0, stderr);
  assert.equal(project.read('price.js'), OLD_CALL);
  assert.equal(JSON.parse(project.read('package-lock.json')).packages['node_modules/old'].version, '1.0.0');
  assert.equal(project.read('npm.log'), 'install\n');
  return stderr;
}

describe('a journal of release 0.3.0', () => {
  it('is undone, with a copy of a save that it took for its own work', async () => {
    const report = await assertUndone(projectAfter(finished));
    assert.ok(copiesNamedIn(report).some((text) => text.includes('NEW WORK')));
  });

  it('of a killed fix is offered, and restored', async () => {
    const project = projectAfter(killed);
    assert.match((await project.fix()).stderr, /A fix was cut short/);
    await assertUndone(project);
  });
});
