import * as vscode from 'vscode';
import { isNodeProgram } from '../protocol/nodeOptions';
import { signatureOf, type WarningLine } from './console/terminalLine';
import type { DebugRun } from './debug/debugRun';
import { forOneRun, plainCommandOf, type LaunchConfig } from './debug/launchConfig';
import { CommandHistory, hasFailed, type TerminalCommand } from './terminal/commandHistory';
import { isRunning, openTerminal, runAsTask } from './terminal/commandRuns';
import { Reruns, type Rerun, type RerunHost } from './terminal/rerun';

const MOST_REMEMBERED = 100;

/** A launch that our command can repeat, on any Node. */
export interface PlainCommand {
  readonly words: readonly string[];
  readonly cwd: vscode.Uri;
  readonly env?: Readonly<Record<string, string | null | undefined>>;
}

/** A way in which a program was started, and can be again. */
export interface Launch {
  /** The name of the configuration, or the command line. */
  readonly label: string;
  /** A command is shown before it is run, as the editor can be wrong about which it was. */
  readonly isCommand: boolean;
  /** Running it again stops it first. */
  readonly isRunning: boolean;
  /** The binary that a configuration names, if that is Node. */
  readonly node?: string;
  /** Set if it came to its end by itself, and needs neither a shell nor the debugger. */
  readonly plain?: PlainCommand;
  /** With a target, that one run is checked for a later Node, and has pending deprecations. */
  runAgain(target?: number): Promise<Rerun | undefined>;
}

/** A typed command has started, or has printed these warnings. */
export interface TerminalNews {
  readonly command: string;
  readonly terminal: vscode.Terminal;
  readonly warnings: readonly WarningLine['printed'][];
}

export interface LaunchesHost extends RerunHost {
  isLive(session: vscode.DebugSession): boolean;
  endRunOf(session: vscode.DebugSession): Promise<void>;
}

/** A run replaces the last one of the configuration with the same name in the same folder. */
export const runKeyOf = (folder: vscode.Uri | undefined, name: string): string =>
  `${folder?.toString() ?? ''}\n${name}`;

type Lookup = () => Launch | undefined;

/** Remembers how each run was started. */
export class Launches implements vscode.Disposable {
  private readonly starts = new vscode.EventEmitter<TerminalNews>();
  private readonly prints = new vscode.EventEmitter<TerminalNews>();
  readonly onDidStartCommand = this.starts.event;
  readonly onDidPrintWarnings = this.prints.event;
  private readonly history = new CommandHistory({
    started: ({ line, terminal }) => terminal && this.starts.fire({ command: line, terminal, warnings: [] }),
    printed: (command, warnings) => this.printed(command, warnings),
  });
  private readonly reruns: Reruns;
  private readonly byRun = new Map<string, Lookup>();
  private terminalRuns: { readonly time: number; readonly onFailure: () => void }[] = [];
  private latest: { readonly time: number; readonly lookUp: Lookup } | undefined;

  constructor(private readonly host: LaunchesHost) {
    this.reruns = new Reruns(this.history, host);
    this.history.onDidEnd(() => this.tellFailures());
  }

  get last(): Launch | undefined {
    return this.latest?.lookUp();
  }

  ofRun(key: string): Launch | undefined {
    return this.byRun.get(key)?.();
  }

  async thatPrinted(printed: WarningLine['printed'], terminal: vscode.Terminal): Promise<Launch | undefined> {
    const command = await this.history.thatPrinted(signatureOf(printed), terminal);
    return command && this.launchOf(command);
  }

  /** A command that has not been run yet, such as a script of package.json. */
  ofCommand(line: string, cwd: vscode.Uri): Launch {
    const runAgain = async (target?: number) => {
      await runAsTask({ line, cwd }, this.host.terminalOptions(target));
      return undefined;
    };
    return { label: line, isCommand: true, isRunning: false, runAgain };
  }

  openCapturedTerminal(like: vscode.Terminal): void {
    openTerminal(this.host.terminalOptions(), like);
  }

  debugRunStarted(key: string, session: vscode.DebugSession, run: Pick<DebugRun, 'endedBy'>): void {
    // An attach starts nothing, and could pass no flag.
    if ((session.configuration as LaunchConfig).request === 'launch')
      this.remember(key, () => this.launchOfSession(session, run.endedBy === 'itself'));
  }

  /** Calls `onFailure` if the run's command turns out to have failed. */
  terminalRunStarted(key: string, onFailure: () => void): void {
    const time = Date.now();
    this.terminalRuns = [...this.terminalRuns.slice(-MOST_REMEMBERED), { time, onFailure }];
    this.tellFailures();
    const lookUp = () => {
      const command = this.history.runningAt(time);
      return command && this.launchOf(command);
    };
    this.remember(key, lookUp);
  }

  dispose(): void {
    vscode.Disposable.from(this.history, this.starts, this.prints).dispose();
  }

  /** Where there is an agent, its records were written first. They are read before anyone hears of the printed text. */
  private printed(command: TerminalCommand, warnings: TerminalNews['warnings']): void {
    const { line, terminal, startedAt } = command;
    if (warnings.some(({ pid }) => pid !== undefined))
      this.setLatest(startedAt, () => this.launchOf(command));
    if (terminal) void this.host.drain().then(() => this.prints.fire({ command: line, terminal, warnings }));
  }

  /** The editor hears of a command's end, and of its first record, in either order. */
  private tellFailures(): void {
    const failed = this.terminalRuns.filter(({ time }) => hasFailed(this.history.runningAt(time)));
    this.terminalRuns = this.terminalRuns.filter((run) => !failed.includes(run));
    for (const { onFailure } of failed) onFailure();
  }

  private remember(key: string, lookUp: Lookup): void {
    this.byRun.delete(key);
    this.byRun.set(key, lookUp);
    this.setLatest(Date.now(), lookUp);
    for (const old of [...this.byRun.keys()].slice(0, -MOST_REMEMBERED)) this.byRun.delete(old);
  }

  private setLatest(time: number, lookUp: Lookup): void {
    if (time >= (this.latest?.time ?? 0)) this.latest = { time, lookUp };
  }

  private launchOfSession(session: vscode.DebugSession, hasEndedByItself: boolean): Launch {
    const config = session.configuration as LaunchConfig;
    const plain = hasEndedByItself ? plainCommandOf(config) : undefined;
    return {
      label: session.name,
      isCommand: false,
      isRunning: this.host.isLive(session),
      node: isNodeProgram(config.runtimeExecutable ?? '')
        ? (config.runtimeExecutable ?? undefined)
        : undefined,
      plain: plain && { ...plain, cwd: vscode.Uri.file(plain.cwd) },
      runAgain: async (target) => {
        if (this.host.isLive(session)) await vscode.debug.stopDebugging(session);
        // A new run replaces only one that has ended.
        await this.host.endRunOf(session);
        const again = forOneRun(config, target) as vscode.DebugConfiguration;
        await vscode.debug.startDebugging(session.workspaceFolder, again, { noDebug: config.noDebug });
        return undefined;
      },
    };
  }

  private launchOf(command: TerminalCommand): Launch {
    const runAgain = (target?: number) => this.reruns.start(command, target);
    return { label: command.line, isCommand: true, isRunning: isRunning(command), runAgain };
  }
}
