// A target, or a Node to try, has to be later than the Node that the command runs.
import { launcherOf } from '../baseline/launchers';
import { isNodeProgram } from '../protocol/nodeOptions';
import type { Origin } from '../protocol/records';
import { majorOf } from '../protocol/removals';
import { compareVersions, nodeAt } from '../upgrade/installedNodes';
import { UsageError, type Options } from './options';

const isCheck = ({ target, laterNode }: Options) => target !== undefined || laterNode !== undefined;

/** Only a command that is Node itself tells its version in advance. A script may choose another than the one on the PATH. */
export function refuseUnlessLaterThanProgram(options: Options): void {
  const [program] = options.command;
  const node = isCheck(options) && isNodeProgram(program) ? nodeAt(program) : undefined;
  if (node) refuseUnlessLater(options, [node.version]);
}

export function refuseUnlessLaterThanRun(options: Options, processes: readonly Origin[]): void {
  if (!isCheck(options)) return;
  refuseUnlessLater(
    options,
    processes.flatMap(({ node, script }) => (node && !launcherOf(script) ? node : [])),
  );
}

function refuseUnlessLater({ target = 0, laterNode }: Options, versions: readonly string[]): void {
  const isOlder = (version: string) =>
    laterNode ? compareVersions(version, laterNode.version) < 0 : majorOf(version) < target;
  if (versions.length === 0 || versions.some(isOlder)) return;
  const subject = laterNode ? `The Node to try, ${laterNode.version},` : `--target ${target}`;
  throw new UsageError(
    `${subject} is not later than the command's Node, which is ${versions[0]}. Run it on an older one`,
  );
}
