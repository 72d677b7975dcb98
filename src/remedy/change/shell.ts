import * as path from 'node:path';
import type { Change, Step } from '../types';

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

/** A step as it is typed. Undefined if one of its words cannot be quoted. */
export function lineOf(step: Step, platform = process.platform): string | undefined {
  const words = step.map((word) => quoted(word, platform));
  return words.includes(undefined) ? undefined : words.join(' ');
}

/** The whole change as one command, for a shell that is in the folder `from`. */
export function commandOf(
  { cwd, steps }: Change,
  from = cwd,
  platform = process.platform,
): string | undefined {
  const way = path.relative(from, cwd).replaceAll(path.sep, '/');
  const goThere: Step[] = way ? [['cd', way.startsWith('-') ? `./${way}` : way]] : [];
  const lines = [...goThere, ...steps].map((step) => lineOf(step, platform));
  return lines.includes(undefined) ? undefined : lines.join(' && ');
}
