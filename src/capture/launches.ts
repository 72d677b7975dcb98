import * as vscode from 'vscode';
import { signatureOf, type WarningLine } from './console/terminalLine';
import { forOneRun, type LaunchConfig } from './debug/launchConfig';
import { CommandHistory, type TerminalCommand } from './terminal/commandHistory';
import { hasOwnAgent, isRunning, openTerminal, runAsTask, stopCommand } from './terminal/commandRuns';

const MOST_REMEMBERED = 100;

/** The source of the tasks that carry out remedies. */
export const REMEDY_SOURCE = 'Find a Fix';

/** A way in which a program was started, and can be again. */
export interface Launch {
  /** The name of the configuration, or the command line. */
  readonly label: string;
  /** A command is shown before it is run, as the editor can be wrong about which it was. */
  readonly isCommand: boolean;
  /** Running it again stops it first. */
  readonly isRunning: boolean;
  /** With a target, that one run is checked for a later Node, and has pending deprecations. */
  runAgain(target?: number): Promise<void>;
}

export interface LaunchesHost {
  /** What a new terminal has to add to `NODE_OPTIONS` in order to be captured. */
  terminalOptions(target?: number): string;
  isLive(session: vscode.DebugSession): boolean;
  endRunOf(session: vscode.DebugSession): Promise<void>;
}

type Lookup = () => Launch | undefined;

/** Remembers how each run was started. */
export class Launches implements vscode.Disposable {
  private readonly history = new CommandHistory((command) =>
    this.setLatest(command.startedAt, () => this.launchOf(command)),
  );
  private readonly byRun = new Map<string, Lookup>();
  private latest: { readonly time: number; readonly lookUp: Lookup } | undefined;

  constructor(private readonly host: LaunchesHost) {}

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
    const runAgain = (target?: number) => runAsTask({ line, cwd }, this.host.terminalOptions(target));
    return { label: line, isCommand: true, isRunning: false, runAgain };
  }

  openCapturedTerminal(like: vscode.Terminal): void {
    openTerminal(this.host.terminalOptions(), like);
  }

  debugRunStarted(key: string, session: vscode.DebugSession): void {
    // An attach starts nothing, and could pass no flag.
    if ((session.configuration as LaunchConfig).request === 'launch')
      this.remember(key, () => this.launchOfSession(session));
  }

  terminalRunStarted(key: string): void {
    const time = Date.now();
    const lookUp = () => {
      const command = this.history.runningAt(time);
      return command && this.launchOf(command, true);
    };
    // The install that carries out a remedy is no launch of the user's.
    if (this.history.runningAt(time)?.task?.task.source !== REMEDY_SOURCE) this.remember(key, lookUp);
  }

  dispose(): void {
    this.history.dispose();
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

  private launchOfSession(session: vscode.DebugSession): Launch {
    const config = session.configuration as LaunchConfig;
    return {
      label: session.name,
      isCommand: false,
      isRunning: this.host.isLive(session),
      runAgain: async (target) => {
        if (this.host.isLive(session)) await vscode.debug.stopDebugging(session);
        // A new run replaces only one that has ended.
        await this.host.endRunOf(session);
        const again = forOneRun(config, target) as vscode.DebugConfiguration;
        await vscode.debug.startDebugging(session.workspaceFolder, again, { noDebug: config.noDebug });
      },
    };
  }

  private launchOf(command: TerminalCommand, wasCaptured = false): Launch {
    const { line, task, terminal, cwd } = command;
    return {
      label: line,
      isCommand: true,
      isRunning: isRunning(command),
      runAgain: async (target) => {
        await stopCommand(command, this.history);
        if (task || target) return runAsTask(command, this.host.terminalOptions(target));
        const isAsItWas =
          (wasCaptured || hasOwnAgent(terminal)) &&
          terminal &&
          !terminal.exitStatus &&
          this.history.isLastInItsTerminal(command);
        const chosen = isAsItWas ? terminal : openTerminal(this.host.terminalOptions(), terminal, cwd);
        chosen.show();
        chosen.sendText(line);
      },
    };
  }
}
