// Ctrl+C reaches the whole process group, and so the user's command too, which may take a second one as "quit at once".
// `kill` reaches this process alone. Node cannot tell the two apart, but an idle process in the same group can:
// it dies of the first kind only.
import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { statFieldsOf } from '../remedy/tools/processes';

type Question = (signal: NodeJS.Signals) => Promise<boolean>;

const KEYBOARD_SIGNALS: readonly string[] = ['SIGINT', 'SIGQUIT'];
const GROUP_FIELD = 2;

/** Returns a function that says whether the signal that has just come went to the whole group. */
export function groupSignalTest(): Question {
  // On Windows, only the console sends those.
  if (process.platform === 'win32') return (signal) => Promise.resolve(KEYBOARD_SIGNALS.includes(signal));
  let ask = startBystander();
  return async (signal) => {
    const asked = ask;
    const death = await asked();
    // With no shell, a terminal is the likeliest sender of those.
    if (death === 'noShell') return KEYBOARD_SIGNALS.includes(signal) && process.stdin.isTTY;
    if (death && ask === asked) ask = startBystander();
    return death === signal;
  };
}

/** The bystander echoes what it is sent, and ends when this process does. The function gives what it has died of. */
function startBystander(): () => Promise<string | undefined> {
  const bystander = spawn('/bin/sh', ['-c', 'ulimit -c 0; while read -r line; do echo; done'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {},
  });
  const death = new Promise<string>((resolve) => {
    bystander.once('exit', (_, signal) => resolve(signal ?? 'exit'));
    bystander.once('error', () => resolve('noShell'));
  });
  bystander.stdin.on('error', () => undefined);
  bystander.unref();
  for (const pipe of bystander.stdio) if (pipe instanceof Socket) pipe.unref();

  return () => {
    const answer = new Promise<undefined>((resolve) =>
      bystander.stdout.once('data', () => resolve(undefined)),
    );
    bystander.stdin.write('\n');
    // The answer may come after the user's command has ended.
    bystander.ref();
    return Promise.race([death, answer]).finally(() => bystander.unref());
  };
}

/** A command such as `timeout` makes a group of its own, which our group's signals miss. Only Linux tells. */
export function hasLeftGroup(pid: number): boolean {
  try {
    return process.platform === 'linux' && groupOf(pid) !== groupOf(process.pid);
  } catch {
    return false;
  }
}

const groupOf = (pid: number) => statFieldsOf(pid)[GROUP_FIELD];
