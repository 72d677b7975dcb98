// Drives the real editor through the public `vscode` API.
const fs = require('node:fs');
const path = require('node:path');
const vscode = require('vscode');
const { nodeBinary } = require('../host/tools');
const { writeFiles } = require('./files');
const { becomes, until } = require('./wait');

const host = JSON.parse(process.env.TEST_HOST);
const command = vscode.commands.executeCommand;
const live = new Set();
const changedSettings = new Map();
const wholeFolders = new Set();
let projects = 0;

/** Every message of every Node debug session since the last reset. */
const messages = [];
const forgetMessages = () => void messages.splice(0);

vscode.debug.onDidStartDebugSession((session) => live.add(session));
vscode.debug.onDidTerminateDebugSession((session) => live.delete(session));
vscode.debug.registerDebugAdapterTrackerFactory('*', {
  createDebugAdapterTracker: (session) => ({
    onDidSendMessage: (message) => messages.push({ session, message }),
  }),
});

const events = (name) =>
  messages
    .filter(({ message }) => message.event === name)
    .map(({ session, message }) => ({ session, ...message.body }));
const output = () =>
  events('output')
    .filter(({ category }) => category !== 'telemetry')
    .map((event) => event.output)
    .join('');

const diagnostics = () =>
  vscode.languages
    .getDiagnostics()
    .flatMap(([uri, list]) =>
      list
        .filter(({ source }) => source === 'node-warnings')
        .map((diagnostic) => Object.assign(diagnostic, { uri })),
    );

class Project {
  /**
   * With `isWholeFolder`, it is the workspace folder itself, which is emptied after the test. Such a test opens no
   * document, as an editor with no file watcher would keep its text for the next test.
   */
  constructor(files, folderIndex = 0, { isWholeFolder = false } = {}) {
    this.workspaceFolder = vscode.workspace.workspaceFolders[folderIndex];
    this.name = `p${++projects}`;
    this.folder = writeFiles(
      path.join(this.workspaceFolder.uri.fsPath, isWholeFolder ? '' : this.name),
      files,
    );
    if (isWholeFolder) wholeFolders.add(this.folder);
  }

  path = (name) => path.join(this.folder, name);
  uri = (name) => vscode.Uri.file(this.path(name));
  write = (files) => writeFiles(this.folder, files);
  open = (name) => vscode.window.showTextDocument(this.uri(name));

  config({ program = 'main.js', node = 24, ...rest } = {}) {
    const common = {
      type: 'node',
      request: 'launch',
      name: this.name,
      cwd: this.folder,
      runtimeExecutable: nodeBinary(node),
    };
    return { ...common, ...(program && { program: this.path(program) }), ...rest };
  }

  /** Resolves once it has started. `ended` resolves when it has ended. */
  async start(options) {
    const config = this.config(options);
    const ended = sessionEnd(config.name);
    if (!(await vscode.debug.startDebugging(this.workspaceFolder, config, { noDebug: config.noDebug }))) {
      throw new Error(`${config.name} did not start`);
    }
    return { ended };
  }

  async run(options) {
    await (
      await this.start(options)
    ).ended;
  }

  /** The squiggles in this project, as `file:line message`. */
  squiggles = () =>
    diagnostics()
      .filter(({ uri }) => uri.fsPath.startsWith(this.folder + path.sep))
      .map(
        ({ uri, range, message }) =>
          `${path.relative(this.folder, uri.fsPath).replaceAll('\\', '/')}:${range.start.line + 1} ${message}`,
      )
      .sort();

  shows = (...expected) => becomes(this.squiggles, expected.sort());

  /** The `file:line` of each squiggle, where the message is Node's own. */
  marks = (...expected) => becomes(() => this.squiggles().map((line) => line.split(' ')[0]), expected.sort());

  breakAt(name, line) {
    vscode.debug.addBreakpoints([
      new vscode.SourceBreakpoint(new vscode.Location(this.uri(name), new vscode.Position(line - 1, 0))),
    ]);
  }

  /** The extension's hover at the start of a line's squiggle, as the text that is shown. */
  async hover(name, line) {
    const { range } = await until(() =>
      diagnostics().find((d) => d.uri.fsPath === this.path(name) && d.range.start.line === line - 1),
    );
    await vscode.workspace.openTextDocument(this.uri(name));
    const hovers = await command('vscode.executeHoverProvider', this.uri(name), range.start);
    const parts = hovers
      .flatMap(({ contents }) => contents)
      .filter(({ value }) => value.includes('Why this line'));
    return parts.map(({ value }) => value.replace(/\\(\W)/g, '$1')).join('\n');
  }

  async actions(name, line) {
    const document = await vscode.workspace.openTextDocument(this.uri(name));
    const actions = await command(
      'vscode.executeCodeActionProvider',
      document.uri,
      document.lineAt(line - 1).range,
      'quickfix',
    );
    return actions.filter(
      (action) =>
        action.diagnostics?.some(({ source }) => source === 'node-warnings') ||
        /^(Replace with|Find a Fix|Open |Mute|Copy)/.test(action.title),
    );
  }
}

function sessionEnd(name) {
  return new Promise((resolve) => {
    const listener = vscode.debug.onDidTerminateDebugSession((session) => {
      if (session.parentSession || session.configuration.name !== name) return;
      listener.dispose();
      resolve();
    });
  });
}

/** The `count`th stop since the last reset, with its stack. */
async function stop(count = 1) {
  const { session, threadId, ...event } = await until(() => events('stopped')[count - 1]);
  const { stackFrames } = await session.customRequest('stackTrace', { threadId, levels: 50 });
  // On a remote host, a response that has been through the workbench holds URIs.
  for (const { source } of stackFrames)
    if (source?.path?.startsWith('vscode-remote:'))
      source.path = vscode.Uri.file(vscode.Uri.parse(source.path).path).fsPath;
  return {
    ...event,
    session,
    frames: stackFrames,
    send: (request) => session.customRequest(request, { threadId }),
  };
}

async function configure(key, value, target = vscode.ConfigurationTarget.Workspace) {
  changedSettings.set(`${key} ${target}`, [key, target]);
  await vscode.workspace.getConfiguration().update(key, value, target);
}

/** The exact count of each warning, as the SARIF export gives it. */
async function exported() {
  const file = path.join(host.home, 'export.sarif');
  await command('nodeWarnings.export', vscode.Uri.file(file));
  return JSON.parse(fs.readFileSync(file, 'utf8'));
}

async function counts() {
  const { results } = (await exported()).runs[0];
  return results
    .map(
      ({ message, occurrenceCount, properties }) =>
        `${message.text} ${properties.atLeast ? '≥' : '×'}${occurrenceCount}`,
    )
    .sort();
}

async function reset() {
  await until(async () => {
    await Promise.all(
      [...live]
        .filter((s) => !s.parentSession)
        .map((s) => vscode.debug.stopDebugging(s).then(null, () => {})),
    );
    return live.size === 0;
  });
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  vscode.window.terminals.forEach((terminal) => terminal.dispose());
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await command('workbench.action.revertAndCloseActiveEditor');
  }
  if (vscode.workspace.getConfiguration('nodeWarnings').get('mute').length > 0)
    await configure('nodeWarnings.mute', undefined);
  for (const [key, target] of changedSettings.values())
    await vscode.workspace.getConfiguration().update(key, undefined, target);
  changedSettings.clear();
  const workbench = [
    'workbench.action.closeAllEditors',
    'workbench.action.closeQuickOpen',
    'workbench.action.closePanel',
    'notifications.clearAll',
  ];
  for (const id of [...workbench, 'nodeWarnings.stopPausing', 'nodeWarnings.clear']) await command(id);
  await command('nodeWarnings.groupBy', 'type');
  await becomes(() => diagnostics().length, 0);
  for (const folder of wholeFolders)
    for (const name of fs.readdirSync(folder))
      fs.rmSync(path.join(folder, name), { recursive: true, maxRetries: 5 });
  wholeFolders.clear();
  forgetMessages();
}

const extension = vscode.extensions.getExtension('node-warnings.node-warnings');

// The benchmark times the activation itself.
before(() => host.suite === 'bench' || extension.activate());
afterEach(reset);

/** An expression that gives a program its own record folder. */
const RECORD_FOLDER = `Buffer.from(/node-warnings\\.\\w+\\.([\\w-]+)/.exec(process.env.NODE_OPTIONS)[1], 'base64url').toString()`;

/** Runs a command as a task in a captured terminal. Resolves once it has started; `ended` gives its exit code. */
async function startTask(p, file, args, env) {
  await configure('nodeWarnings.captureTerminals', true);
  await until(async () => {
    const probe = p.path('captured');
    await (
      await executeTask(p, nodeBinary(24), [
        '-e',
        `fs.writeFileSync('captured', process.env.NODE_OPTIONS ?? '')`,
      ])
    ).ended;
    return fs.readFileSync(probe, 'utf8').includes('node-warnings');
  });
  return executeTask(p, file, args, env);
}

let tasks = 0;

async function executeTask(p, file, args, env) {
  const name = `task ${++tasks}`;
  const ended = new Promise((resolve) => {
    const listener = vscode.tasks.onDidEndTaskProcess(({ execution, exitCode }) => {
      if (execution.task.name !== name) return;
      listener.dispose();
      resolve(exitCode);
    });
  });
  const execution = new vscode.ProcessExecution(file, args, { cwd: p.folder, env });
  await vscode.tasks.executeTask(
    new vscode.Task({ type: 'process', name }, p.workspaceFolder, name, 'test', execution),
  );
  return { ended };
}

/** Types a command in a terminal with shell integration: a new one in the project, unless one is given. */
async function typeInTerminal(p, line, terminal = vscode.window.createTerminal({ cwd: p.folder })) {
  terminal.show();
  const shell = await until(() => terminal.shellIntegration);
  // A program can warn before the editor has reported its start, which no person is quick enough to see.
  let hasStarted = false;
  const listener = vscode.window.onDidStartTerminalShellExecution((event) => {
    hasStarted ||= event.terminal === terminal;
  });
  shell.executeCommand(line);
  await until(() => hasStarted).finally(() => listener.dispose());
  return terminal;
}

const project = (...args) => new Project(...args);

module.exports = {
  RECORD_FOLDER,
  command,
  configure,
  counts,
  diagnostics,
  events,
  exported,
  extension,
  forgetMessages,
  host,
  live,
  output,
  project,
  sessionEnd,
  startTask,
  stop,
  typeInTerminal,
};
