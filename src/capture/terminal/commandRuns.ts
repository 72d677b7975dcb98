// Runs a terminal's command, or a task, again with the agent.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { destinationsIn, withOptions } from '../../records/environment';
import type { CommandHistory, TerminalCommand } from './commandHistory';

const STOP_MS = 10_000;

type Env = Readonly<Record<string, string | null | undefined>>;

/** A server has to give up its port first. */
export async function stopCommand(command: TerminalCommand, history: CommandHistory): Promise<void> {
  if (!isRunning(command)) return;
  await new Promise<void>((resolve) => {
    const done = () => {
      clearTimeout(timer);
      listening.dispose();
      resolve();
    };
    const timer = setTimeout(done, STOP_MS);
    const listening = history.onDidEnd((ended) => ended === command && done());
    if (command.task) command.task.terminate();
    else command.terminal?.sendText('\x03', false);
  });
}

export const isRunning = ({ endedAt, terminal }: TerminalCommand): boolean =>
  endedAt === undefined && terminal?.exitStatus === undefined;

function envWith(options: string, env: Env | undefined): Record<string, string> {
  const existing = env?.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? '';
  return {
    ...(env as Record<string, string>),
    ...(options && { NODE_OPTIONS: withOptions(existing, options) }),
  };
}

/** Whether it is a debug terminal, or one that `openTerminal` gave the agent. */
export function hasOwnAgent(terminal: vscode.Terminal | undefined): boolean {
  const { env } = (terminal?.creationOptions ?? {}) as vscode.TerminalOptions;
  return destinationsIn(env?.NODE_OPTIONS ?? '').length > 0;
}

/** A debug terminal's variables lead to a debugger that ends with it, so they are not copied. */
function shellOf(
  terminal: vscode.Terminal | undefined,
): Pick<vscode.TerminalOptions, 'shellPath' | 'shellArgs' | 'env' | 'cwd'> {
  const { shellPath, shellArgs, env, cwd } = (terminal?.creationOptions ?? {}) as vscode.TerminalOptions;
  return { shellPath, shellArgs, cwd, env: hasOwnAgent(terminal) ? undefined : env };
}

/** Opens a terminal like another, whose `NODE_OPTIONS` has these options too. */
export function openTerminal(
  options: string,
  like: vscode.Terminal | undefined,
  cwd?: vscode.Uri,
): vscode.Terminal {
  const shell = shellOf(like);
  const terminal = vscode.window.createTerminal({
    ...shell,
    name: 'Node Warnings',
    iconPath: new vscode.ThemeIcon('warning'),
    cwd: cwd ?? shell.cwd,
    env: envWith(options, shell.env),
    // Its record folder goes with the window.
    isTransient: true,
  });
  terminal.show();
  return terminal;
}

type Runnable = Pick<TerminalCommand, 'line' | 'cwd'> & Partial<Pick<TerminalCommand, 'task' | 'terminal'>>;

/** The command that each of our tasks repeats. The task itself has the options of its one run. */
const repeated = new WeakMap<vscode.Task, Runnable>();

/** A task's variables last for one run, where a terminal's would stay. */
export async function runAsTask(given: Runnable, options: string): Promise<void> {
  const command = (given.task && repeated.get(given.task.task)) ?? given;
  const { task, line, cwd, terminal } = command;
  const original = task?.task;
  const execution = original ? withEnv(original.execution, options) : inShell(line, cwd, terminal, options);
  if (!execution)
    throw new Error('its task is run by another extension, whose environment cannot be changed');
  const type = execution instanceof vscode.ProcessExecution ? 'process' : 'shell';
  const copy = new vscode.Task(
    { type },
    original?.scope ?? vscode.TaskScope.Workspace,
    original?.name ?? line,
    'Node Warnings',
    execution,
  );
  repeated.set(copy, command);
  await vscode.tasks.executeTask(copy);
}

function withEnv(
  execution: vscode.Task['execution'],
  added: string,
): vscode.ShellExecution | vscode.ProcessExecution | undefined {
  if (!(execution instanceof vscode.ShellExecution || execution instanceof vscode.ProcessExecution))
    return undefined;
  const options = { ...execution.options, env: envWith(added, execution.options?.env) };
  if (execution instanceof vscode.ProcessExecution)
    return new vscode.ProcessExecution(execution.process, execution.args, options);
  return execution.commandLine === undefined
    ? new vscode.ShellExecution(execution.command, execution.args, options)
    : new vscode.ShellExecution(execution.commandLine, options);
}

/** An interactive shell has the aliases, and the Node of a version manager, that the terminal had. */
function inShell(
  line: string,
  cwd: vscode.Uri | undefined,
  terminal: vscode.Terminal | undefined,
  options: string,
): vscode.ShellExecution {
  const { shellPath = vscode.env.shell, env, cwd: firstCwd } = shellOf(terminal);
  // The editor does not know the folder yet when a terminal's first command starts.
  const folder = cwd ?? firstCwd;
  const isPosix = /^(?:bash|zsh|fish)$/.test(path.basename(shellPath));
  const shell = isPosix ? { executable: shellPath, shellArgs: ['-i', '-c'] } : {};
  return new vscode.ShellExecution(line, {
    ...shell,
    cwd: typeof folder === 'string' ? folder : folder?.fsPath,
    env: envWith(options, env),
  });
}
