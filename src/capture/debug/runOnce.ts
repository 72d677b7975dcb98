// Runs a configuration without debugging, so that no breakpoint holds it up, and waits for its end.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { exitCodeIn } from './tracker';

const KEPT_OUTPUT = 1000;
const MARK = '__nodeWarningsOnce';
let launches = 0;

export interface Ending {
  readonly wasStopped: boolean;
  /** Undefined for a command in a terminal. A process that a signal has ended counts as 0, as js-debug is silent on it. */
  readonly exitCode: number | undefined;
  readonly lastOutput: string;
}

/** It is stopped when the signal aborts. Resolves with nothing if it did not start. */
export async function runOnce(
  folder: vscode.WorkspaceFolder,
  config: vscode.DebugConfiguration,
  signal: AbortSignal,
): Promise<Ending | undefined> {
  const mark = ++launches;
  const isOurs = (session: vscode.DebugSession) =>
    !session.parentSession && session.configuration[MARK] === mark;
  const ending = {
    wasStopped: false,
    exitCode: config.type === 'node-terminal' ? undefined : 0,
    lastOutput: '',
  };
  let root: vscode.DebugSession | undefined;
  let hasTerminated = false;
  function stopIfDue(): void {
    if (signal.aborted && root) void vscode.debug.stopDebugging(root);
  }
  // The user can stop it too.
  function onWillReceiveMessage({ command = '' }: Partial<DebugProtocol.Request>): void {
    ending.wasStopped ||= !hasTerminated && ['terminate', 'disconnect'].includes(command);
  }
  function onDidSendMessage({ event, body }: Partial<DebugProtocol.OutputEvent>): void {
    hasTerminated ||= event === 'terminated';
    if (event !== 'output' || !body || body.category === 'telemetry') return;
    ending.lastOutput = (ending.lastOutput + body.output).slice(-KEPT_OUTPUT);
    ending.exitCode = exitCodeIn(body.output) ?? ending.exitCode;
  }

  const listeners = [
    vscode.debug.registerDebugAdapterTrackerFactory('*', {
      createDebugAdapterTracker(session) {
        if (isOurs(session)) root = session;
        return isOurs(session.parentSession ?? session)
          ? { onWillReceiveMessage, onDidSendMessage }
          : undefined;
      },
    }),
  ];
  const ended = new Promise<void>((resolve) => {
    listeners.push(vscode.debug.onDidTerminateDebugSession((session) => isOurs(session) && resolve()));
  });
  try {
    // js-debug tells of a failure only where it reads the console.
    const marked = {
      ...config,
      console: 'internalConsole',
      outputCapture: 'console',
      noDebug: true,
      [MARK]: mark,
    };
    if (signal.aborted || !(await vscode.debug.startDebugging(folder, marked, { noDebug: true })))
      return undefined;
    signal.addEventListener('abort', stopIfDue);
    stopIfDue();
    await ended;
    return { ...ending, wasStopped: ending.wasStopped || signal.aborted };
  } finally {
    signal.removeEventListener('abort', stopIfDue);
    vscode.Disposable.from(...listeners).dispose();
  }
}
