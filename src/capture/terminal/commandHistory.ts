import * as vscode from 'vscode';
import { signaturesIn } from '../console/terminalLine';
import { isOn } from '../switches';
import { onCommandEnd, onCommandStart, type ShellExecution } from './shellEvents';

const MOST_COMMANDS = 100;
const MOST_SIGNATURES = 1000;
const LONGEST_UNTRUSTED = 60;
/** A chunk of output can end in the middle of a signature. */
const OVERLAP = 150;
/** The editor hears of a command, and of its first record, by different ways and in either order. */
const SLACK_MS = 2000;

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
  /** Who printed warnings while it ran. */
  readonly signatures: Set<string>;
}

/** The window's last commands. Their output is only searched for who printed a warning, and is not kept. */
export class CommandHistory implements vscode.Disposable {
  private readonly commands: TerminalCommand[] = [];
  private readonly running = new WeakMap<ShellExecution | vscode.TaskExecution, TerminalCommand>();
  private readonly subscriptions: vscode.Disposable;
  private readonly endings = new vscode.EventEmitter<TerminalCommand>();
  readonly onDidEnd = this.endings.event;

  /** `onWarning` hears of each command that turns out to run Node. */
  constructor(private readonly onWarning: (command: TerminalCommand) => void) {
    this.subscriptions = vscode.Disposable.from(
      this.endings,
      onCommandStart(({ terminal, execution }) => this.typed(terminal, execution)),
      onCommandEnd(({ execution }) => this.ended(execution)),
      vscode.tasks.onDidStartTaskProcess(({ execution, processId }) =>
        this.add(execution, { line: lineOfTask(execution.task), task: execution, processId }),
      ),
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
    const around = this.commands.filter(
      ({ startedAt, endedAt = Infinity }) => startedAt < time + SLACK_MS && endedAt > time - SLACK_MS,
    );
    return around.filter(({ startedAt }) => startedAt <= time).at(-1) ?? around[0];
  }

  /** If so, its terminal is still in the same folder, and nothing else runs there. */
  isLastInItsTerminal(command: TerminalCommand): boolean {
    return (
      command.endedAt !== undefined &&
      this.commands.filter(({ terminal }) => terminal === command.terminal).at(-1) === command
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async typed(terminal: vscode.Terminal, execution: ShellExecution): Promise<void> {
    const { commandLine, cwd } = execution;
    if (!isOn('enabled') || !isFitToRepeat(commandLine)) return;
    const command = this.add(execution, { line: commandLine.value.trim(), cwd, terminal });
    let tail = '';
    for await (const chunk of execution.read()) {
      const output = tail + chunk;
      tail = output.slice(-OVERLAP);
      if (!output.includes('(node:') && !output.includes('deprecated')) continue;
      if (command.signatures.size === 0 && output.includes('(node:')) this.onWarning(command);
      for (const signature of signaturesIn(output))
        if (command.signatures.size < MOST_SIGNATURES) command.signatures.add(signature);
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

  private ended(execution: ShellExecution | vscode.TaskExecution): void {
    const command = this.running.get(execution);
    if (!command) return;
    command.endedAt = Date.now();
    this.endings.fire(command);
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
