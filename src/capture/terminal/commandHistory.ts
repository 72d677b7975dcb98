import * as vscode from 'vscode';
import { newWarningReader, signatureOf, type WarningLine } from '../console/terminalLine';
import { isOn } from '../switches';
import { likeliestCommand } from './likeliestCommand';
import { onCommandEnd, onCommandStart, type ShellExecution } from './shellEvents';

const MOST_COMMANDS = 100;
const MOST_SIGNATURES = 1000;
const LONGEST_UNTRUSTED = 60;
const MOST_SAVED = 100;

/** A command that was typed in a terminal, or a task. */
export interface TerminalCommand {
  /** What to show the user. For a typed command, it is also what to type. */
  readonly line: string;
  readonly cwd?: vscode.Uri;
  readonly terminal?: vscode.Terminal;
  readonly task?: vscode.TaskExecution;
  /** The process that a task's terminal runs. */
  readonly processId?: number;
  readonly startedAt: number;
  endedAt?: number;
  exitCode?: number;
  /** Who printed warnings while it ran. */
  readonly signatures: Set<string>;
}

/** From this code on, a shell says that a signal has ended the command, as Ctrl+C does. */
const SIGNALLED = 128;

export const hasFailed = (command: TerminalCommand | undefined): boolean =>
  command?.exitCode !== undefined && command.exitCode !== 0 && command.exitCode < SIGNALLED;

export interface HistoryListener {
  started(command: TerminalCommand): void;
  printed(command: TerminalCommand, warnings: readonly WarningLine['printed'][]): void;
}

/** The window's last commands. Their output is only searched for warnings, and the rest is not kept. */
export class CommandHistory implements vscode.Disposable {
  private readonly commands: TerminalCommand[] = [];
  private readonly running = new WeakMap<ShellExecution | vscode.TaskExecution, TerminalCommand>();
  /** The lines that we have typed, each with the command that it repeats. */
  private readonly repeats = new Map<string, string>();
  private readonly latestIn = new WeakMap<vscode.Terminal, ShellExecution | 'idle'>();
  private saved: { readonly name: string; readonly time: number }[] = [];
  private readonly subscriptions: vscode.Disposable;
  private readonly endings = new vscode.EventEmitter<TerminalCommand>();
  readonly onDidEnd = this.endings.event;

  constructor(private readonly listener: HistoryListener) {
    this.subscriptions = vscode.Disposable.from(
      this.endings,
      onCommandStart(({ terminal, execution }) => this.typed(terminal, execution)),
      onCommandEnd(({ terminal, execution, exitCode }) => {
        if (this.latestIn.get(terminal) === execution) this.latestIn.set(terminal, 'idle');
        this.ended(execution, exitCode);
      }),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => {
        const name = vscode.workspace.asRelativePath(uri);
        this.saved = [...this.saved.slice(-MOST_SAVED), { name, time: Date.now() }];
      }),
      vscode.tasks.onDidStartTaskProcess(({ execution, processId }) =>
        this.add(execution, { line: lineOfTask(execution.task), task: execution, processId }),
      ),
      vscode.tasks.onDidEndTaskProcess(({ execution, exitCode }) => this.exited(execution, exitCode)),
      vscode.tasks.onDidEndTask(({ execution }) => this.ended(execution)),
    );
  }

  async thatPrinted(signature: string, terminal: vscode.Terminal): Promise<TerminalCommand | undefined> {
    const processId = await terminal.processId;
    const newestFirst = [...this.commands].reverse();
    return (
      newestFirst.find((command) => command.task && command.processId === processId) ??
      newestFirst.find((command) => command.terminal === terminal && command.signatures.has(signature))
    );
  }

  /** The likeliest command to have started a process at this time. It may be wrong, so show it before running it. */
  runningAt(time: number): TerminalCommand | undefined {
    return likeliestCommand(this.commands, time);
  }

  isBusy(terminal: vscode.Terminal): boolean {
    return this.latestIn.get(terminal) !== 'idle';
  }

  typedAfter(command: TerminalCommand): TerminalCommand[] {
    const later = this.commands.slice(this.commands.indexOf(command) + 1);
    return later.filter(({ terminal }) => terminal !== undefined && terminal === command.terminal);
  }

  savedSince(since: number): string[] {
    return [...new Set(this.saved.filter(({ time }) => time > since).map(({ name }) => name))];
  }

  /** The typed line is then remembered as the command that it repeats. */
  willType(typed: string, command: string): void {
    this.repeats.set(typed, command);
  }

  nextToEnd(isWanted: (command: TerminalCommand) => boolean): Promise<TerminalCommand> {
    return new Promise((resolve) => {
      const listening = this.onDidEnd((command) => {
        if (!isWanted(command)) return;
        listening.dispose();
        resolve(command);
      });
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async typed(terminal: vscode.Terminal, execution: ShellExecution): Promise<void> {
    const { commandLine, cwd } = execution;
    this.latestIn.set(terminal, execution);
    const typed = commandLine.value.trim();
    const line = this.repeats.get(typed) ?? (isFitToRepeat(commandLine) ? typed : undefined);
    if (!isOn('enabled') || line === undefined) return;
    const command = this.add(execution, { line, cwd, terminal });
    this.listener.started(command);
    const read = newWarningReader();
    for await (const chunk of execution.read()) {
      const warnings = read(chunk);
      for (const printed of warnings)
        if (command.signatures.size < MOST_SIGNATURES) command.signatures.add(signatureOf(printed));
      if (warnings.length > 0) this.listener.printed(command, warnings);
    }
  }

  private add(
    execution: ShellExecution | vscode.TaskExecution,
    known: Omit<TerminalCommand, 'startedAt' | 'signatures'>,
  ): TerminalCommand {
    const command = { ...known, startedAt: Date.now(), signatures: new Set<string>() };
    this.running.set(execution, command);
    if (this.commands.push(command) > MOST_COMMANDS) this.commands.shift();
    return command;
  }

  private ended(execution: ShellExecution | vscode.TaskExecution, exitCode?: number): void {
    const command = this.running.get(execution);
    if (!command) return;
    command.endedAt = Date.now();
    command.exitCode ??= exitCode;
    this.endings.fire(command);
  }

  /** A task's exit code comes by itself, before or after its end. */
  private exited(execution: vscode.TaskExecution, exitCode: number | undefined): void {
    const command = this.running.get(execution);
    if (command) command.exitCode = exitCode;
    if (command?.endedAt !== undefined) this.endings.fire(command);
  }
}

function isFitToRepeat({ value, confidence, isTrusted }: ShellExecution['commandLine']): boolean {
  // With the lowest confidence, the editor has only guessed the command from the screen.
  const isKnown = confidence > 0 && value.trim() !== '';
  // A program can print what looks like the shell's report of a command, so the user must see all of such a one.
  const isSeenWhole = value.length <= LONGEST_UNTRUSTED && !value.includes('\n');
  // The debugger types a command for a launch, whose configuration is what to run again.
  const isDebuggers = value.includes('node-warnings-agent');
  return isKnown && (isTrusted || isSeenWhole) && !isDebuggers;
}

function lineOfTask({ execution, name }: vscode.Task): string {
  const textOf = (word: string | vscode.ShellQuotedString | undefined) =>
    typeof word === 'object' ? word.value : word;
  if (execution instanceof vscode.ProcessExecution) return [execution.process, ...execution.args].join(' ');
  if (!(execution instanceof vscode.ShellExecution)) return name;
  const { commandLine, command, args = [] } = execution as Partial<vscode.ShellExecution>;
  return commandLine ?? [command, ...args].map(textOf).join(' ');
}
