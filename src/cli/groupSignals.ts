// Ctrl+C reaches the whole process group, and so the user's command too, which may take a second one as "quit at once".
// `kill` reaches this process alone. Node cannot tell the two apart, but an idle process in the same group can:
// it dies of the first kind only.
import { spawn } from 'node:child_process';
import { Socket } from 'node:net';

/** Returns a function that says whether the SIGINT or SIGQUIT that has just come went to the whole group. */
export function groupSignalTest(): () => Promise<boolean> {
  // On Windows, only the console sends them.
  if (process.platform === 'win32') return () => Promise.resolve(true);
  let ask = startBystander();
  return async () => {
    const wasHit = await ask();
    if (wasHit) ask = startBystander();
    return wasHit;
  };
}

/** The bystander echoes what it is sent, and ends when this process does. */
function startBystander(): () => Promise<boolean> {
  const bystander = spawn('/bin/sh', ['-c', 'ulimit -c 0; while read -r line; do echo; done'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {},
  });
  const hasDied = new Promise<boolean>((resolve) => {
    bystander.once('exit', () => resolve(true));
    // With no shell, a terminal is the likeliest sender.
    bystander.once('error', () => resolve(process.stdin.isTTY));
  });
  bystander.stdin.on('error', () => undefined);
  bystander.unref();
  for (const pipe of bystander.stdio) if (pipe instanceof Socket) pipe.unref();

  return () => {
    const hasAnswered = new Promise<boolean>((resolve) =>
      bystander.stdout.once('data', () => resolve(false)),
    );
    bystander.stdin.write('\n');
    // The answer may come after the user's command has ended.
    bystander.ref();
    return Promise.race([hasDied, hasAnswered]).finally(() => bystander.unref());
  };
}
