import * as path from 'node:path';
import { lineOf } from '../../protocol/shellWords';
import { isCommand, type Change, type Command } from '../types';

/** The whole change as one line, for a shell that is in the folder `from`. Undefined if it cannot be typed. */
export function commandOf(
  { installation: { root }, actions }: Change,
  from = root,
  platform = process.platform,
): string | undefined {
  const way = path.relative(from, root).replaceAll(path.sep, '/');
  const goThere: Command[] = way ? [['cd', way.startsWith('-') ? `./${way}` : way]] : [];
  const commands = [...goThere, ...actions.map((action) => (isCommand(action) ? action : action.typed))];
  const lines = commands.map((command) => command && lineOf(command, platform));
  return lines.includes(undefined) ? undefined : lines.join(' && ');
}
