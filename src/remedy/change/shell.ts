import * as path from 'node:path';
import type { Change, Command } from '../types';

const PLAIN = /^[\w./:=+-][\w@./:=+-]*$/;
/** Inside double quotes, sh, cmd and PowerShell take all other characters as text. */
const SPECIAL_IN_QUOTES = /["$`%!\u201c-\u201e\r\n]|\\$/;

/** Undefined on Windows for a word that cannot be quoted for both cmd and PowerShell. */
export function quoted(word: string, platform: NodeJS.Platform): string | undefined {
  if (PLAIN.test(word)) return word;
  const isSpecial = SPECIAL_IN_QUOTES.test(word);
  if (platform === 'win32') return isSpecial ? undefined : `"${word}"`;
  return isSpecial || word.includes('\\') ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

/** A command as it is typed. Undefined if one of its words cannot be quoted. */
export function lineOf(command: Command, platform = process.platform): string | undefined {
  const words = command.map((word) => quoted(word, platform));
  return words.includes(undefined) ? undefined : words.join(' ');
}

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
