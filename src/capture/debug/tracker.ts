import * as path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type * as vscode from 'vscode';
import { LAST_RECORDS } from '../../protocol/channel';
import type { Frame } from '../../protocol/frames';
import { causeOf } from '../../protocol/messages';
import type { Origin } from '../../protocol/records';
import type { Log } from '../../protocol/runs';
import { originOfSession } from '../console/consoleSource';
import type { Attachment } from './attachment';
import type { DebugRun } from './debugRun';
import { withCapture, type LaunchConfig } from './launchConfig';
import { PauseFocus, type ExpectedPauses } from './pauseFocus';

type Message = Partial<DebugProtocol.Request & DebugProtocol.Response & DebugProtocol.Event>;

export const configOf = (session: vscode.DebugSession) => session.configuration as LaunchConfig;

/** js-debug prints this for a launch in its own console that fails. */
export const exitCodeIn = (output: string): number | undefined =>
  Number(/^Process exited with code (\d+)\s*$/.exec(output)?.[1]) || undefined;

/** Follows one session of a run: its root, or one process or worker. */
export class Tracker implements vscode.DebugAdapterTracker {
  /** Undefined for the root, which stands for no thread. */
  private readonly origin: Origin | undefined;
  private readonly focus: PauseFocus;
  private attachment: Attachment | undefined;

  constructor(
    private readonly session: vscode.DebugSession,
    private readonly run: DebugRun,
    private readonly needsAgent: boolean,
    pauses: ExpectedPauses,
    private readonly log: Log,
  ) {
    const { __pendingTargetId: target, name = '' } = configOf(session);
    const origin = (this.origin = target === undefined ? undefined : originOfSession(name));
    this.focus = new PauseFocus(() => origin && pauses.take(origin));
    if (origin) run.console.sessionStarted(origin);
    // js-debug holds the process until this session has started.
    this.setDebugged(true);
  }

  onWillReceiveMessage(message: Message): void {
    this.guard(() => {
      const { command } = message;
      const isStop = !this.origin && (command === 'terminate' || command === 'disconnect');
      // The editor also disconnects once the program has ended by itself.
      if (isStop) this.run.endedBy ??= 'user';
      if (command === 'stackTrace')
        this.focus.requestingStack(message.arguments as DebugProtocol.StackTraceArguments);
      else if (command === 'disconnect') this.attachment?.tell({ kind: 'detach' });
      else if (command === 'restart' && !this.origin)
        this.restart(message.arguments as { arguments?: LaunchConfig });
      else if ((command === 'attach' || command === 'launch') && this.needsAgent) this.attach();
    });
  }

  onDidSendMessage(message: Message): void {
    this.guard(() => {
      if (message.event === 'output') this.output(message.body as DebugProtocol.OutputEvent['body']);
      else if (message.event === 'terminated' && !this.origin) this.run.endedBy ??= 'itself';
      else if (message.event === 'stopped')
        this.focus.stopped(message.body as DebugProtocol.StoppedEvent['body']);
      else if (message.command === 'stackTrace' && message.success) {
        this.focus.stack((message.body as DebugProtocol.StackTraceResponse['body']).stackFrames);
      }
    });
  }

  onWillStopSession(): void {
    if (this.attachment) this.run.detach(this.attachment);
    this.setDebugged(false);
  }

  private setDebugged(hasSession: boolean): void {
    const pid = this.origin?.pid;
    if (pid) this.guard(() => this.run.setDebugged(pid, hasSession));
  }

  private attach(): void {
    this.attachment = this.run.attach(async (code) => {
      // Only the clipboard context gives a long string whole. js-debug hides `.cdp` scripts.
      const args = { expression: `${code}\n//# sourceURL=node-warnings.cdp\n`, context: 'clipboard' };
      const response = (await this.session.customRequest('evaluate', args)) as { result: string };
      return response.result;
    });
  }

  private restart(request: { arguments?: LaunchConfig } | undefined): void {
    this.run.restart();
    this.run.endedBy = undefined;
    const config = request?.arguments;
    // The envFile may have changed, and a configuration resolved anew names a folder that is not followed.
    if (config?.__nodeWarnings)
      Object.assign(config, withCapture(config, this.run.folder, config.__nodeWarnings.options));
  }

  private output(body: DebugProtocol.OutputEvent['body']): void {
    if (body.output.startsWith(LAST_RECORDS)) {
      this.run.receive(body.output.slice(LAST_RECORDS.length));
      body.output = '';
      return;
    }
    const { category, output } = body;
    if (category === 'stdout' || category === 'stderr')
      this.run.errors.read(`${this.session.id} ${category}`, output);
    if (category !== 'stderr') return;
    if (this.origin) this.run.console.message(output, this.origin, linkOf(body));
    else if (exitCodeIn(output)) this.run.failed();
    else this.run.stderr(output);
  }

  private guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.log(`Could not follow the debug session: ${causeOf(error)}`);
    }
  }
}

function linkOf({ source, line, column = 1 }: DebugProtocol.OutputEvent['body']): Frame | undefined {
  const file = source?.path;
  return file && line && path.isAbsolute(file) ? { file, line, column, mapped: true } : undefined;
}
