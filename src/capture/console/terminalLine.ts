import { parseDepd } from '../../protocol/depd';
import { withoutColours } from '../../protocol/text';
import { parsePrinted, type Printed } from './consoleText';

/** depd's line on a terminal, once that has taken the colours out. */
const DEPD = /^((?:@[\w.-]+\/)?[\w.-]+ deprecated .*?) (?:\S+|\S*[\\/].*):\d+:\d+\s*$/;
/** A link of an extension would cover those that the editor makes of addresses and paths. */
const OTHER_LINK = /\s\(?(?:\w+:\/\/|(?:[a-z]:)?[\\/]\S|\S+:\d+:\d+)/i;
const HEAD = /\(node:\d+\)|\S+ deprecated /;

/** The part of a terminal's line that is a warning. */
export interface WarningLine {
  readonly printed: Pick<Printed, 'pid' | 'type' | 'code' | 'message'>;
  readonly startIndex: number;
  readonly length: number;
}

export function warningIn(line: string): WarningLine | undefined {
  const onTerminal = parseDepd(line) ? undefined : DEPD.exec(line)?.[1];
  const printed = parsePrinted(line) ?? (onTerminal && { type: 'DeprecationWarning', message: onTerminal });
  if (!printed) return undefined;
  const startIndex = Math.max(0, line.search(HEAD));
  const text = line.slice(startIndex).trimEnd();
  return { printed, startIndex, length: OTHER_LINK.exec(text)?.index ?? text.length };
}

/** What in a command's output shows who printed a warning: a process id, or the name that depd prints. */
export function signaturesIn(output: string): string[] {
  const found = withoutColours(output).matchAll(/\(node:(\d+)\)|(?<![\w.-])([\w.-]+) deprecated /g);
  return [...found].map(([, pid, name]) => pid ?? name ?? '');
}

export const signatureOf = ({ pid, message }: WarningLine['printed']): string =>
  pid === undefined ? (/[\w.-]+(?= )/.exec(message)?.[0] ?? '') : String(pid);
