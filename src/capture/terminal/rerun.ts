// Runs a typed command or a task again, as near as can be to where it ran.
import * as vscode from 'vscode';
import type { CommandHistory, TerminalCommand } from './commandHistory';
import { hasOwnAgent, isOurTask, openTerminal, runAsTask, shellNameOf, stopCommand } from './commandRuns';
import { differencesOf } from './differences';
import { shellIntegrationOf } from './shellEvents';
import { lineToRepeat } from './shellLine';

export interface RerunHost {
  /** What a new terminal or a task has to add to `NODE_OPTIONS` in order to be captured. */
  terminalOptions(target?: number): string;
  /** The same for one command in a terminal, which may be older than the setting that captures all. */
  commandOptions(target?: number): string;
  /** Reads all records that have been written so far. */
  drain(): Promise<void>;
}

export interface Rerun {
  /** Resolves once the run has ended and its records have been read, with what differed from the first run. */
  readonly differences: Promise<string[]>;
}

export class Reruns {
  constructor(
    private readonly history: CommandHistory,
    private readonly host: RerunHost,
  ) {}

  async start(command: TerminalCommand, target: number | undefined): Promise<Rerun> {
    const wasStopped = await stopCommand(command, this.history);
    const commandsBetween = this.history
      .typedAfter(command)
      .map(({ line }) => line)
      .filter((line) => line !== command.line);
    const savedFiles = this.history.savedSince(command.startedAt);
    const startedAt = Date.now();
    const terminal = this.typeAgain(command, target) ?? (await this.runElsewhere(command, target));

    const isTheRerun = (other: TerminalCommand) =>
      other.startedAt >= startedAt && (terminal ? other.terminal === terminal : isOurTask(other));
    const differences = this.history.nextToEnd(isTheRerun).then(async ({ exitCode }) => {
      await this.host.drain();
      return differencesOf({
        isInNewTerminal: !command.task && terminal !== command.terminal,
        commandsBetween,
        savedFiles,
        exitCodes: [wasStopped ? undefined : command.exitCode, exitCode],
      });
    });
    return { differences };
  }

  /** Its own terminal has the variables, and the Node, that the user chose there. Undefined if that cannot be used. */
  private typeAgain(command: TerminalCommand, target: number | undefined): vscode.Terminal | undefined {
    const { terminal, line } = command;
    const shell = terminal && shellIntegrationOf(terminal);
    if (!terminal || !shell || terminal.exitStatus || this.history.isBusy(terminal)) return undefined;

    const cwd = command.cwd?.fsPath === shell.cwd?.fsPath ? undefined : command.cwd?.fsPath;
    const isCapturedAsItIs = hasOwnAgent(terminal) && target === undefined && cwd === undefined;
    const typed = isCapturedAsItIs
      ? line
      : lineToRepeat(shellNameOf(terminal), { line, cwd, options: this.host.commandOptions(target) });
    if (typed === undefined) return undefined;
    this.history.willType(typed, line);
    terminal.show();
    shell.executeCommand(typed);
    return terminal;
  }

  /** Returns the new terminal, or nothing for a task. */
  private async runElsewhere(
    command: TerminalCommand,
    target: number | undefined,
  ): Promise<vscode.Terminal | undefined> {
    const options = this.host.terminalOptions(target);
    // A terminal would keep the target for later commands.
    if (command.task || target) {
      await runAsTask(command, options);
      return undefined;
    }
    const terminal = openTerminal(options, command.terminal, command.cwd);
    terminal.sendText(command.line);
    return terminal;
  }
}
