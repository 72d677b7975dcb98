import { spawn as spawnDirectly, type ChildProcess, type IOType } from 'node:child_process';
import * as os from 'node:os';
import type crossSpawn from 'cross-spawn';
import { groupSignalTest, hasLeftGroup } from './groupSignals';
import { inheritedFiles } from './inheritedFiles';

const PASSED_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGHUP', 'SIGTERM', 'SIGUSR2'] as const;
/** As in a shell. */
const EXIT_CODES = { notFound: 127, cannotRun: 126, signalBase: 128 };

const exitCodeOf = (signal: NodeJS.Signals) => EXIT_CODES.signalBase + os.constants.signals[signal];

export interface Ending {
  readonly hasStarted: boolean;
  readonly exitCode: number;
}

/** `--fix` runs the command several times, and the signals go to the latest. */
let latest: ChildProcess | undefined;
let inherited: ReturnType<typeof inheritedFiles> | undefined;

function passSignalsOn(): void {
  const wentToGroup = groupSignalTest();
  async function passOn(signal: NodeJS.Signals): Promise<void> {
    const child = latest;
    const isForGroup = await wentToGroup(signal);
    if (child?.pid && (!isForGroup || hasLeftGroup(child.pid))) child.kill(signal);
    const isCtrlC = isForGroup && signal === 'SIGINT';
    if (isCtrlC) process.off('exit', dieOfInterruptToo).on('exit', dieOfInterruptToo);
  }
  for (const signal of PASSED_SIGNALS) process.on(signal, () => void passOn(signal));
}

/** After Ctrl+C, bash goes on with its script unless the command has died of that. No exit code stands for it. */
function dieOfInterruptToo(exitCode: number): void {
  if (latest?.signalCode === 'SIGINT' && exitCode === exitCodeOf('SIGINT'))
    process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
}

export type Streams = readonly [stdin: IOType, stdout: IOType | number, stderr: IOType | number];

export interface ChildOptions {
  readonly env: NodeJS.ProcessEnv;
  /** Our own streams, unless this says otherwise. */
  readonly stdio?: Streams;
  readonly onStart?: (child: ChildProcess) => void;
}

/** Runs a command, and outlives the signals that end it. */
export function runChild(
  [program, ...args]: readonly [string, ...string[]],
  { env, stdio = ['inherit', 'inherit', 'inherit'], onStart }: ChildOptions,
): Promise<Ending> {
  const isWindows = process.platform === 'win32';
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only Windows needs it, for commands such as npm.cmd
  const spawn = isWindows ? (require('cross-spawn') as typeof crossSpawn) : spawnDirectly;
  // Later there are more descriptors of our own.
  inherited ??= inheritedFiles();
  const child = spawn(program, args, { env, stdio: [...stdio, ...inherited] });
  if (!latest) passSignalsOn();
  latest = child;
  onStart?.(child);

  return new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      resolve({
        hasStarted: true,
        exitCode: signal ? exitCodeOf(signal) : (code ?? 1),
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
