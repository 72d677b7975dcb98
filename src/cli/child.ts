import { spawn as spawnDirectly } from 'node:child_process';
import * as os from 'node:os';
import * as tty from 'node:tty';
import type crossSpawn from 'cross-spawn';

const SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGHUP', 'SIGTERM', 'SIGUSR2'] as const;
/** As in a shell. */
const EXIT_CODES = { notFound: 127, cannotRun: 126, signalBase: 128 };

export interface Ending {
  readonly hasStarted: boolean;
  readonly exitCode: number;
}

/** Runs a command with our own standard streams, and outlives the signals that end it. */
export function runChild(
  [program, ...args]: readonly [string, ...string[]],
  env: NodeJS.ProcessEnv,
): Promise<Ending> {
  const isWindows = process.platform === 'win32';
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only Windows needs it, for commands such as npm.cmd
  const spawn = isWindows ? (require('cross-spawn') as typeof crossSpawn) : spawnDirectly;
  const child = spawn(program, args, { env, stdio: 'inherit' });

  // A terminal sends Ctrl+C to the command by itself, and many commands take a second one as "quit at once".
  const hasKeyboard = isWindows || [0, 1, 2].some((fd) => tty.isatty(fd));
  const isFromKeyboard = (signal: string) => hasKeyboard && (signal === 'SIGINT' || signal === 'SIGQUIT');
  for (const signal of SIGNALS) process.on(signal, () => isFromKeyboard(signal) || child.kill(signal));

  return new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      resolve({
        hasStarted: true,
        exitCode: signal ? EXIT_CODES.signalBase + os.constants.signals[signal] : (code ?? 1),
      });
    });
    child.once('error', ({ code, message }: NodeJS.ErrnoException) => {
      const isMissing = code === 'ENOENT';
      process.stderr.write(
        `node-warnings: ${isMissing ? 'command not found' : `cannot run (${code ?? message})`}: ${program}\n`,
      );
      resolve({ hasStarted: false, exitCode: isMissing ? EXIT_CODES.notFound : EXIT_CODES.cannotRun });
    });
  });
}
