// A save at each stage of a fix stays in its file, or is in a copy that the report names.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { stateFolder } = require('../../../../src/records/agentFile');
const { journalsIn } = require('../../../../src/remedy/fix/journals');
const { isSameProcess, markOf } = require('../../../../src/remedy/tools/processes');
const { nodeWarnings } = require('../../../support/command');
const { NEW_CALL, OLD_CALL, copiesNamedIn, ownProject, pause, wrapNpm } = require('../../../support/fixes');
const { installedProject } = require('../../../support/managers');
const { startRegistry } = require('../../../support/registry');
const { until } = require('../../../support/wait');

const WORK = '// NEW WORK\n';
const hasWork = (text) => text.includes('NEW WORK');
const append = ({ root }, name) => fs.appendFileSync(path.join(root, name), WORK);

describe('a save while a package manager runs', () => {
  let registry;
  afterEach(() => registry.close());

  /** The fix rewrites price.js and updates a package. npm waits before the first `command`. */
  async function pausedAt(command, { release = '', afterPause = '' } = {}) {
    registry = await startRegistry({ old: { '1.0.0': `require('sys');`, '1.1.0': release } });
    const project = await installedProject(registry, {
      'package.json': { description: 'first', dependencies: { old: '^1.0.0' } },
      'main.js': `require('./price'); require('old');`,
      'price.js': OLD_CALL,
    });
    const stop = pause();
    wrapNpm(project, `if [ "$*" = '${command}' ]; then ${stop.inShell}; ${afterPause}\nfi; exec npm "$@"`);
    const saveManifest = () =>
      fs.writeFileSync(
        path.join(project.root, 'package.json'),
        project.read('package.json').replace('first', 'NEW WORK'),
      );
    const undo = (onStart) => nodeWarnings(project.cwd, ['--undo'], project.env, onStart);
    return { ...project, stop, saveManifest, undo };
  }

  async function during(stop, running, act) {
    await stop.reached();
    act();
    stop.release();
    return running;
  }

  /** The package manager can reach its pause before the journal, which waits for the disk, names its process. */
  async function pausedAndNoted({ stop, env }) {
    const pid = await stop.reached();
    const state = stateFolder(process.platform, env, env.HOME);
    await until(() => journalsIn(state).some(({ data }) => data.installer?.pid === pid));
    return markOf(pid);
  }

  it('to a source holds up an undo', async () => {
    const project = await pausedAt('update old');
    await during(project.stop, project.run(['--fix']), () => append(project, 'price.js'));
    assert.match((await project.undo()).stderr, /Nothing was undone, as .*price\.js has changed/);
    assert.equal(project.read('price.js'), NEW_CALL + WORK);
  });

  it('to package.json, and of a new file, is kept by an undo', async () => {
    const project = await pausedAt('update old');
    await during(project.stop, project.run(['--fix']), () => {
      project.saveManifest();
      append(project, 'pnpm-lock.yaml');
    });
    const { status, stderr } = await project.undo();
    assert.equal(status, 0, stderr);
    assert.match(stderr, /In case you saved package\.json or/);
    assert.equal(copiesNamedIn(stderr).filter(hasWork).length, 2);
  });

  it('is kept by a roll-back', async () => {
    const project = await pausedAt('update old', { release: 'process.exit(3);' });
    const { stderr } = await during(project.stop, project.run(['--fix']), () => {
      project.saveManifest();
      append(project, 'price.js');
    });
    assert.match(stderr, /price\.js had changes that the fix has no record of/);
    assert.equal(copiesNamedIn(stderr).filter(hasWork).length, 2);
  });

  it('of a roll-back stays in a source, and is kept of package.json', async () => {
    const project = await pausedAt('install', { release: 'process.exit(3);' });
    const { stderr } = await during(project.stop, project.run(['--fix']), () => {
      project.saveManifest();
      append(project, 'price.js');
    });
    assert.equal(project.read('price.js'), OLD_CALL + WORK);
    assert.ok(copiesNamedIn(stderr).some(hasWork), stderr);
  });

  it('is kept if the package manager writes over it', async () => {
    // As Yarn does, this npm writes the manifest that it has read at its start.
    const afterPause = `npm --version; npm pkg set description=first`;
    const project = await pausedAt('update old', { afterPause });
    const { stderr } = await during(project.stop, project.run(['--fix']), project.saveManifest);
    assert.match(stderr, /package\.json was written more than once while the package manager ran/);
    assert.ok(copiesNamedIn(stderr).some(hasWork));
  });

  it('is kept after a SIGKILL, and the undo ends the package manager', async () => {
    const project = await pausedAt('update old');
    const lockFile = project.read('package-lock.json');
    let fix;
    const killed = project.run(['--fix'], (child) => (fix = child));
    const npm = await pausedAndNoted(project);
    assert.ok(isSameProcess(npm));
    project.saveManifest();
    fix.kill('SIGKILL');
    await killed;

    const { status, stderr } = await project.undo();
    assert.equal(status, 0, stderr);
    assert.ok(copiesNamedIn(stderr).some(hasWork));
    assert.deepEqual([project.read('price.js'), project.read('package-lock.json')], [OLD_CALL, lockFile]);
    assert.equal(isSameProcess(npm), false);
  });

  it('of an undo stays, and an undo that is killed can be finished', async () => {
    const project = await pausedAt('install');
    await project.run(['--fix']);
    let undo;
    const killed = project.undo((child) => (undo = child));
    await pausedAndNoted(project);
    await during(project.stop, killed, () => {
      append(project, 'price.js');
      undo.kill('SIGKILL');
    });
    assert.match((await project.run(['--fix'])).stderr, /A fix was cut short/);
    assert.equal((await project.undo()).status, 0);
    assert.equal(project.read('price.js'), OLD_CALL + WORK);
    assert.equal(project.read('node_modules/old/index.js'), `require('sys');`);
  });
});

describe('a save while the command runs', () => {
  /** The program loads price.js, and runs `inProof` once that has been rewritten. */
  const projectThat = (inProof, files) =>
    ownProject({
      'price.js': OLD_CALL,
      'main.js': `const fs = require('fs'); require('./price');
        if (fs.readFileSync('price.js', 'utf8').includes('Buffer.from')) { ${inProof} }`,
      ...files,
    });
  const SAVE = `fs.appendFileSync('price.js', ${JSON.stringify(WORK)});`;

  it('is kept by a roll-back', async () => {
    const project = projectThat(`${SAVE} process.exitCode = 1;`);
    assert.deepEqual(copiesNamedIn((await project.fix()).stderr), [NEW_CALL + WORK]);
    assert.equal(project.read('price.js'), OLD_CALL);
  });

  it('is kept by an undo, though a later round has rewritten the file again', async () => {
    const added = `// NEW WORK\\nrequire('util')._extend({}, {});`;
    const saveOnce = `if (!fs.readFileSync('price.js', 'utf8').includes('WORK')) fs.appendFileSync('price.js', "${added}");`;
    const project = projectThat('', {
      'main.js': `const fs = require('fs');
        if (fs.readFileSync('price.js', 'utf8').includes('Buffer.from')) { ${saveOnce} } require('./price');`,
    });
    await project.fix();
    assert.match(project.read('price.js'), /Object\.assign/);
    assert.ok(copiesNamedIn((await project.undo()).stderr).some(hasWork));
    assert.equal(project.read('price.js'), OLD_CALL);
  });

  it('stays in a file that the failed step has not written', async () => {
    const project = projectThat(`require('./later');`, {
      'later.js': `require('util')._extend({}, {});
        if (!fs.readFileSync(__filename, 'utf8').startsWith('req')) { ${SAVE} process.exitCode = 1; }`.replaceAll(
        'fs.',
        `require('fs').`,
      ),
    });
    const { stderr } = await project.fix();
    assert.match(stderr, /Tried and undone:\n {2}Use Object\.assign/);
    assert.deepEqual([project.read('price.js'), copiesNamedIn(stderr)], [NEW_CALL + WORK, []]);
  });

  it('that deletes the file is not taken back', async () => {
    const project = projectThat(`fs.rmSync('price.js'); process.exitCode = 1;`);
    const { stderr } = await project.fix();
    assert.match(stderr, /price\.js has been deleted, and stays so/);
    assert.deepEqual([fs.readdirSync(project.root), copiesNamedIn(stderr)], [['main.js'], [OLD_CALL]]);
  });

  it('is not made up where there was none', async () => {
    const project = projectThat('');
    const reports = (await project.fix()).stderr + (await project.undo()).stderr;
    assert.deepEqual([project.read('price.js'), copiesNamedIn(reports)], [OLD_CALL, []]);
  });
});
