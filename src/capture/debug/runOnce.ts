// Runs a configuration without debugging, so that no breakpoint holds it up, and waits for its end.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { ChildProcess } from 'node:child_process';
import * as vscode from 'vscode';
import { originOfSession } from '../console/consoleSource';
import { HostChildren } from './hostChildren';
import { exitCodeIn } from './tracker';

const KEPT_OUTPUT = 1000;
const MARK = '__nodeWarningsOnce';
const DEBUGGER_LINES = /(?:Debugger attached\.|Waiting for the debugger to disconnect\.\.\.)\r?\n/g;
let launches = 0;

export interface Ending {
  readonly wasStopped: boolean;
  /** Undefined for a command in a terminal, and 0 after a signal. */
  readonly exitCode: number | undefined;
  readonly signal: string | undefined;
  readonly lastOutput: string;
}

const rootOf = (session: vscode.DebugSession): vscode.DebugSession =>
  session.parentSession ? rootOf(session.parentSession) : session;

const outputIn = ({ event, body }: Partial<DebugProtocol.OutputEvent>): string =>
  event === 'output' && body && body.category !== 'telemetry' ? body.output : '';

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
  const children = new HostChildren();
  let program: ChildProcess | undefined;
  let rawOutput = '';
  function keepRawOutput(chunk: string): void {
    rawOutput = (rawOutput + chunk).replace(DEBUGGER_LINES, '').slice(-KEPT_OUTPUT);
  }
  // The Debug Console lacks what a script's own children write, and what test runners do.
  function readProgram({ configuration }: vscode.DebugSession): void {
    const { pid } = originOfSession(configuration.name);
    if (!pid) return;
    program = children.find(pid);
    for (const stream of ['stdout', 'stderr'] as const) children.read(pid, stream, keepRawOutput);
  }
  function stopIfDue(): void {
    if (signal.aborted && root) void vscode.debug.stopDebugging(root);
  }
  // The user can stop it too.
  function onWillReceiveMessage({ command = '' }: Partial<DebugProtocol.Request>): void {
    ending.wasStopped ||= !hasTerminated && ['terminate', 'disconnect'].includes(command);
  }
  function keepOutput(message: Partial<DebugProtocol.OutputEvent>): void {
    ending.lastOutput = (ending.lastOutput + outputIn(message)).slice(-KEPT_OUTPUT);
  }
  function onDidSendMessage(message: Partial<DebugProtocol.OutputEvent>): void {
    hasTerminated ||= message.event === 'terminated';
    keepOutput(message);
    ending.exitCode = exitCodeIn(outputIn(message)) ?? ending.exitCode;
  }

  const listeners: { dispose(): unknown }[] = [
    children,
    vscode.debug.registerDebugAdapterTrackerFactory('*', {
      createDebugAdapterTracker(session) {
        if (!isOurs(rootOf(session))) return undefined;
        if (isOurs(session)) root = session;
        else if (!program) readProgram(session);
        // The session of a program's child is disconnected whenever that child ends.
        const isProgram = isOurs(session.parentSession ?? session);
        return isProgram ? { onWillReceiveMessage, onDidSendMessage } : { onDidSendMessage: keepOutput };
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
    return {
      wasStopped: ending.wasStopped || signal.aborted,
      exitCode: ending.exitCode,
      signal: program?.signalCode ?? undefined,
      lastOutput: rawOutput || ending.lastOutput,
    };
  } finally {
    signal.removeEventListener('abort', stopIfDue);
    vscode.Disposable.from(...listeners).dispose();
  }
}
