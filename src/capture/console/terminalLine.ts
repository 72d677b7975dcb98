import { parseDepd } from '../../protocol/depd';
import { splitLines, withoutColours } from '../../protocol/text';
import { parsePrinted, type Printed } from './consoleText';

/** depd's line on a terminal, once that has taken the colours out. */
const DEPD = /^((?:@[\w.-]+\/)?[\w.-]+ deprecated .*?) (?:\S+|\S*[\\/].*):\d+:\d+\s*$/;
/** A link of an extension would cover those that the editor makes of addresses and paths. */
const OTHER_LINK = /\s\(?(?:\w+:\/\/|(?:[a-z]:)?[\\/]\S|\S+:\d+:\d+)/i;
const LONGEST_LINE = 8000;
/** The sequences by which a shell reports a command, or sets a title. */
// eslint-disable-next-line no-control-regex -- they start and end with a control character
const SHELL_MARKS = /\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/g;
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

/** Finds the warnings in a command's raw output, whose chunks can end anywhere. */
export function newWarningReader(): (chunk: string) => WarningLine['printed'][] {
  let partial = '';
  return (chunk) => {
    const output = partial + chunk;
    const end = output.lastIndexOf('\n') + 1;
    partial = output.slice(end).slice(0, LONGEST_LINE);
    const whole = output.slice(0, end);
    if (!whole.includes('(node:') && !whole.includes('deprecated')) return [];
    return splitLines(withoutColours(whole.replace(SHELL_MARKS, ''))).flatMap(
      (line) => warningIn(line)?.printed ?? [],
    );
  };
}

/** What shows who printed a warning: a process id, or the name that depd prints. */
export const signatureOf = ({ pid, message }: WarningLine['printed']): string =>
  pid === undefined ? (/[\w.-]+(?= )/.exec(message)?.[0] ?? '') : String(pid);
