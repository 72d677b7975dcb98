// A target has to be later than the Node that the command runs.
import { spawnSync } from 'node:child_process';
import { isNodeProgram } from '../protocol/nodeOptions';
import type { Origin } from '../protocol/records';
import { majorOf } from '../protocol/removals';
import { UsageError, type Options } from './options';
import { launcherOf } from '../baseline/launchers';

/** Only a command that is Node itself tells its version in advance. A script may choose another than the one on the PATH. */
export function refuseTargetUnlessLaterThanProgram({ target, command: [program] }: Options): void {
  if (target === undefined || !isNodeProgram(program)) return;
  const { stdout } = spawnSync(program, ['--version'], { encoding: 'utf8' }) as { stdout: string | null };
  if (stdout) refuseUnlessLater(target, [stdout.trim()]);
}

export function refuseTargetUnlessLaterThanRun({ target }: Options, processes: readonly Origin[]): void {
  if (target === undefined) return;
  refuseUnlessLater(
    target,
    processes.flatMap(({ node, script }) => (node && !launcherOf(script) ? node : [])),
  );
}

function refuseUnlessLater(target: number, versions: readonly string[]): void {
  if (versions.length > 0 && versions.every((version) => majorOf(version) >= target))
    throw new UsageError(
      `--target ${target} is not later than the command's Node, which is ${versions[0]}. Run it on an older one`,
    );
}
