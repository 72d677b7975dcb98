import { lineOf } from '../../protocol/shellWords';
import { runTool } from '../tools/tool';
import type { Command } from '../types';

const SHOWN_LINES = 4;

/** It costs one step, and the others go on. */
export class StepFailure extends Error {}

/** Its message names the command, and has what that said of the cause. */
export class InstallFailure extends StepFailure {}

/** No step is to blame for it, and packages may have been cut short. */
export class DiskFull extends InstallFailure {}

/** Runs one command of a change. */
export async function install(
  command: Command,
  cwd: string,
  signal?: AbortSignal,
  onStart?: (pid: number) => void,
): Promise<void> {
  const { isOk, stdout, stderr, error } = await runTool(command, cwd, signal, onStart);
  const output = [stdout, stderr, error?.message].join('\n');
  // npm only warns of a file that it could not write, and exits with 0.
  if (/\bENOSPC: no space|No space left on device/.test(output)) throw new DiskFull('the disk is full');
  if (!isOk) throw new InstallFailure(`${lineOf(command) ?? command[0]} failed: ${causeIn(output)}`);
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
