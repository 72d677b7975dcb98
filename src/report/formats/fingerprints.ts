// The `primaryLocationLineHash` by which GitHub code scanning knows an alert again after an edit. Its upload action
// works the same value out, and warns of one that differs, so this follows the description of that action's hash.
import { splitLines } from '../../protocol/text';

/** A line's hash covers so many characters from its start, without blanks. */
const WINDOW = 100;
const BASE = 37n;
const END_OF_FILE = '\uffff';

/** Gives the fingerprint of a line of the text, counted from 1. */
export function fingerprinter(text: string): (line: number) => string | undefined {
  const lines = splitLines(text.replace(/[ \t]/g, ''));
  const whole = lines.join('\n') + END_OF_FILE;
  const copies = new Map<string, number>();
  let offset = 0;
  const windows = lines.map((line) => {
    const window = whole.slice(offset, offset + WINDOW);
    const copy = (copies.get(window) ?? 0) + 1;
    copies.set(window, copy);
    offset += line.length + 1;
    return { window, copy };
  });
  return (line) => {
    const found = windows[line - 1];
    return found && `${hashOf(found.window.padEnd(WINDOW, '\0'))}:${found.copy}`;
  };
}

function hashOf(window: string): string {
  let hash = 0n;
  for (let index = 0; index < window.length; index++)
    hash = BigInt.asUintN(64, hash * BASE + BigInt(window.charCodeAt(index)));
  return hash.toString(16);
}
