// A site is followed by comparing its file as it was with the file as it is. No copy of the user's code is kept for
// that: only the lines that have a site, and a hash of each of the others.
import { shortHash } from '../protocol/shortHash';
import { splitLines } from '../protocol/text';

/** Starts a line of which only the hash is known. It matches no line of a file. */
const LOST = '\0';

/** The hashes of a text's lines, with spaces between them. */
export const outlineOf = (text: string): string =>
  splitLines(text)
    .map((line) => (line.startsWith(LOST) ? line.slice(1) : shortHash(line)))
    .join(' ');

/** The text that an outline was made from, as far as its lines are among the known ones. */
export function textOf(outline: string, knownLines: readonly string[]): string {
  const byHash = new Map(knownLines.map((line) => [shortHash(line), line]));
  return outline
    .split(' ')
    .map((hash) => byHash.get(hash) ?? LOST + hash)
    .join('\n');
}
