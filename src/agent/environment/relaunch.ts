// Node reads its options before any preload runs, so the only way to give it more is to start it again.
import type { ChildProcess, Serializable } from 'node:child_process';
import { builtin } from '../preload/builtins';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGHUP', 'SIGTERM', 'SIGUSR2'] as const;
/** A terminal sends these to the child by itself. */
const KEYBOARD_SIGNALS: readonly string[] = ['SIGINT', 'SIGQUIT'];

type Execve = (file: string, args: readonly string[], env: NodeJS.ProcessEnv) => never;

/**
 * Starts the same command with these NODE_OPTIONS. Where it can, the new Node takes this one's place and
 * process id, and the call never returns. Otherwise this process stays as its parent, and the caller has to
 * throw, so that the program does not run here too.
 */
export function relaunch(options: string): void {
  const [, ...operands] = process.argv;
  const separator = /^-./.test(operands[0] ?? '') ? ['--'] : [];
  const args = [...process.execArgv, ...separator, ...operands];
  const env = { ...process.env, NODE_OPTIONS: options };

  const execve = Reflect.get(process, 'execve') as Execve | undefined;
  // Only the three standard streams outlive an execve, and an IPC channel is a fourth.
  if (execve && process.platform !== 'win32' && !process.send)
    execve(process.execPath, [process.argv0, ...args], env);

  // The child needs the port of an `--inspect`.
  (process as { _debugEnd?: () => void })._debugEnd?.();
  const child = builtin('child_process').spawn(process.execPath, args, {
    env,
    argv0: process.argv0,
    stdio: process.send ? [0, 1, 2, 'ipc'] : [0, 1, 2],
  });
  standInFor(child);
  process.setUncaughtExceptionCaptureCallback(() => undefined);
}

/** Passes signals and messages on, and ends as the child does. */
function standInFor(child: ChildProcess): void {
  const hasKeyboard = process.platform === 'win32' || builtin('tty').isatty(0) || builtin('tty').isatty(2);
  for (const signal of FORWARDED_SIGNALS) {
    process.on(signal, () => (hasKeyboard && KEYBOARD_SIGNALS.includes(signal)) || child.kill(signal));
  }
  if (process.send) {
    process.on('message', (message, handle) => child.send(message as Serializable, handle));
    child.on('message', (message, handle) => process.send?.(message, handle));
    process.on('disconnect', () => child.connected && child.disconnect());
    child.on('disconnect', () => process.connected && process.disconnect());
  }
  child.on('close', (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exit(code ?? 1);
  });
}
