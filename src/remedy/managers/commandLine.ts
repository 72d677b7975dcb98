import * as path from 'node:path';
import { lineOf } from '../../protocol/shellWords';
import type { Change, Command } from '../types';

/** The whole change as one line, for a shell that is in the folder `from`. */
export function commandOf(
  { installation: { root }, commands }: Change,
  from = root,
  platform = process.platform,
): string | undefined {
  const way = path.relative(from, root).replaceAll(path.sep, '/');
  const goThere: Command[] = way ? [['cd', way.startsWith('-') ? `./${way}` : way]] : [];
  const lines = [...goThere, ...commands].map((command) => lineOf(command, platform));
  return lines.includes(undefined) ? undefined : lines.join(' && ');
}
