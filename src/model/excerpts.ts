// The line of code that a report shows for a site. Open Report finds the site again by it.
import { oneLine } from '../protocol/plainText';
import { splitLines } from '../protocol/text';
import type { Site } from './warning';

const REACH = 60;
const LONGEST_CALL = 200;

const linesBySnapshot = new WeakMap<object, readonly string[]>();

export function excerptOf({ snapshot, line, column }: Site): string {
  const lines = linesBySnapshot.get(snapshot) ?? splitLines(snapshot.text);
  linesBySnapshot.set(snapshot, lines);
  return excerptOfLine(lines[line - 1] ?? '', column);
}

/** The line or, of a long one, the part around the column. */
export function excerptOfLine(text: string, column: number): string {
  const start = Math.max(0, column - 1 - REACH);
  return oneLine(`${start > 0 ? '…' : ''}${text.slice(start, start + 4 * REACH)}`, 2 * REACH);
}

/** What the squiggle covers. */
export const callOnLine = ({ call, column, endColumn }: Site): string =>
  call.slice(0, Math.min(endColumn - column, LONGEST_CALL));
