import spawn from 'cross-spawn';
import { lineOf } from '../change/shell';
import { toolEnvironment } from '../registry/tool';
import type { Command } from '../types';
import { endTree } from './processTree';

const KEPT_OUTPUT = 64 * 1024;
const SHOWN_LINES = 4;

/** It costs one step, and the others go on. */
export class StepFailure extends Error {}

/** Its message names the command, and has what that said of the cause. */
export class InstallFailure extends StepFailure {}

/** No step is to blame for it, and packages may have been cut short. */
export class DiskFull extends InstallFailure {}

/** Runs one command of a change, with the user's own settings. It never returns while the command may still write. */
export function install(
  command: Command,
  cwd: string,
  signal?: AbortSignal,
  onStart?: (pid: number) => void,
): Promise<void> {
  const [program, ...args] = command;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(program, args, {
      cwd,
      env: toolEnvironment(),
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    if (child.pid !== undefined) onStart?.(child.pid);
    const stop = () => endTree(child);
    signal?.addEventListener('abort', stop);
    let output = '';
    let isDiskFull = false;
    function keep(text: string): void {
      output = (output + text).slice(-KEPT_OUTPUT);
      isDiskFull ||= /\bENOSPC: no space|No space left on device/.test(output);
    }
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', keep);
    const fail = () => reject(new InstallFailure(`${lineOf(command) ?? program} failed: ${causeIn(output)}`));
    child.on('error', (error) => {
      keep(`\n${error.message}`);
      fail();
    });
    child.on('close', (code) => {
      signal?.removeEventListener('abort', stop);
      // npm only warns of a file that it could not write, and exits with 0.
      if (isDiskFull) reject(new DiskFull('the disk is full'));
      else if (code === 0) resolve();
      else fail();
    });
  });
}

/** The first lines that speak of an error, or else the last ones. */
function causeIn(output: string): string {
  const lines = output
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
  const errors = lines.filter((line) => /\berr(?:or)?\b|ERR_/i.test(line));
  return (errors.length > 0 ? errors.slice(0, SHOWN_LINES) : lines.slice(-SHOWN_LINES)).join(' ');
}
