// Runs real programs with the built agent, and passes their records through capture, locate and model.
const path = require('node:path');
const { Files } = require('../../src/project/files');
const { locate } = require('../../src/locate/locate');
const { Project } = require('../../src/project/project');
const { blameLabel } = require('../../src/report/words/labels');
const { Store } = require('../../src/model/store');
const { joinOptions, requireOption } = require('../../src/protocol/nodeOptions');
const { ourOptions } = require('../../src/records/environment');
const { Inbox } = require('../../src/records/inbox');
const { RecordedMessages } = require('../../src/records/recordedMessages');
const { UnsettledAwaits, awaitPlaceReader } = require('../../src/records/unsettledAwaits');
const { WindowFolder } = require('../../src/records/windowFolder');
const { nodeBinary } = require('../host/tools');
const { execute } = require('./execute');
const { temporaryFolder } = require('./files');

const AGENT = path.resolve(__dirname, '../../dist/agent.js');

/** Asks V8 for async stacks, as a debugger does. */
const ASYNC_STACKS = `
  const session = new (require('inspector').Session)();
  session.connect();
  session.post('Runtime.enable');
  session.post('Runtime.setAsyncCallStackDepth', { maxDepth: 32 });
`;

function storeWithLocator(log = []) {
  const files = new Files((line) => log.push(line));
  const find = async (request) => {
    files.refresh();
    return locate(new Project(files, request.context), request);
  };
  return new Store(find, { changed() {}, pausesChanged() {} });
}

/** The variable by which the agent knows that js-debug started the process. */
const DEBUGGED = { VSCODE_INSPECTOR_OPTIONS: '' };

/** The option that preloads the agent for a record folder. */
const preloadFor = (folder, kind = 'launch', agent = AGENT, { target, ...more } = {}) =>
  ourOptions({ agent, target }, { kind, folder, ...more });

/** Runs a program with the agent. `debugged` tells it what the editor does when it debugs a process, and `isCommand` what the command does. */
async function capture(cwd, args = ['main.js'], options = {}) {
  const {
    node = 24,
    asyncStacks,
    debugged = Boolean(asyncStacks),
    kind,
    isCommand,
    target,
    nodeOptions,
    context,
    env,
    agent = AGENT,
    beforeReading,
    log = [],
  } = options;
  const { store = storeWithLocator(log) } = options;
  const sink = store.startRun({ key: cwd, label: 'test', context: { roots: [cwd], cwd, ...context } });
  const host = {
    recorded: new RecordedMessages(),
    awaits: new UnsettledAwaits(),
    log: (line) => log.push(line),
    sinkFor: () => sink,
  };
  const window = new WindowFolder(temporaryFolder());
  const inbox = new Inbox(window.newRecordFolder(), host, { everySite: true, pause: 0 });
  // Reading only afterwards shows that nothing depends on a living process.
  inbox.watcher.close();

  const debuggers = asyncStacks && path.join(temporaryFolder({ 'async.js': ASYNC_STACKS }), 'async.js');
  const variables = {
    NODE_OPTIONS: joinOptions(
      preloadFor(inbox.folder, kind, agent, { isCommand, target }),
      debuggers && requireOption(debuggers),
      nodeOptions,
    ),
    RECORD_FOLDER: inbox.folder,
    ...(debugged && DEBUGGED),
    ...(typeof env === 'function' ? env(inbox.folder) : env),
  };
  const result = await execute(nodeBinary(node), args, cwd, variables, (child) => {
    // Node takes far longer to start than this does.
    if (debugged) window.setDebugged(child.pid, true);
  });
  await beforeReading?.(inbox.folder);
  await inbox.drain();
  if (options.readsStderr) awaitPlaceReader(host.awaits)(result.stderr);
  await new Promise(setImmediate);
  inbox.close();
  sink.end();

  const { warnings, notices } = store.view;
  const placeOf = ({ site, rule }) =>
    site ? `${path.relative(cwd, site.file).replaceAll('\\', '/')}:${site.line}` : rule;
  return {
    ...result,
    warnings,
    log,
    notices: [...notices],
    /** `file:line`, and the package where there is one. */
    sites: warnings.map((warning) => [placeOf(warning), blameLabel(warning)].filter(Boolean).join(' ')),
    counts: warnings.map((warning) => `${placeOf(warning)} ${warning.atLeast ? '≥' : '×'}${warning.count}`),
  };
}

/** Writes the files, and runs them. */
const captured = (files, args, options) => capture(temporaryFolder(files), args, options);

/** Runs one file, whose warnings Node does not print. */
const quietly = (source, options) => captured({ 'main.js': source }, ['--no-warnings', 'main.js'], options);

module.exports = { AGENT, DEBUGGED, capture, captured, execute, preloadFor, quietly, storeWithLocator };
