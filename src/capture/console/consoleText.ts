import { parseDepd } from '../../protocol/depd';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { clip } from '../../protocol/messages';
import type { WarningText } from '../../protocol/records';
import { isFrameLine, parseFrames } from '../../protocol/stackText';
import { splitLines, withoutColours } from '../../protocol/text';

export interface Printed extends WarningText {
  readonly pid?: number;
  /** depd's name for the package. */
  readonly declaredBy?: string;
  readonly frames: readonly Frame[];
}

// Tools that run several programs put a label in front of each line.
const HEADER = /^.{0,40}?\(node:(\d+)\) (?:\[([^\]]{1,200})\] )?([^:[]{1,200}?)(?: \[\w+\])?(?:: (.*))?$/s;
const HINT = /^\(Use `.+ --trace-\w+ \.\.\.` to show where/;
const LONGEST_LINE = 4 * LIMITS.messageLength;

/** Parses one warning as Node or depd prints it, with or without a trace. */
export function parsePrinted(text: string): Printed | undefined {
  if (!text.includes('(node:') && !text.includes('deprecated')) return undefined;
  const [head = '', ...rest] = splitLines(withoutColours(text).trimEnd());
  const [, pid, code, type, message] = HEADER.exec(head.slice(0, LONGEST_LINE)) ?? [];
  if (!type || (message === undefined && !/^\w*Warning$/.test(type))) return parseDepdLine(text);

  // Node adds the hint only where it prints no trace, so any frames are then part of the message.
  const hint = rest.findIndex((line) => HINT.test(line));
  const trace = hint < 0 ? rest.findIndex(isFrameLine) : -1;
  const end = Math.max(hint, trace);
  return {
    pid: Number(pid),
    type,
    code,
    message: clip([message ?? '', ...rest.slice(0, end < 0 ? undefined : end)].join('\n')),
    frames: trace < 0 ? [] : parseFrames(rest.slice(trace).join('\n')),
  };
}

function parseDepdLine(text: string): Printed | undefined {
  const line = parseDepd(text);
  return (
    line && {
      type: 'DeprecationWarning',
      message: clip(line.message),
      declaredBy: line.namespace,
      frames: line.site ? [line.site] : [],
    }
  );
}

/**
 * Finds warnings in raw stderr, whose chunks can end anywhere. Nothing marks the end of a message there,
 * so a warning is its first line and the frames that follow it directly.
 */
export class StderrSplitter {
  private partial = '';
  private block: string[] = [];

  constructor(private readonly onWarning: (printed: Printed) => void) {}

  push(chunk: string): void {
    const lines = chunk.split('\n');
    lines[0] = this.partial + (lines[0] ?? '');
    this.partial = (lines.pop() ?? '').slice(0, LONGEST_LINE);
    for (const line of lines) this.line(line.slice(0, LONGEST_LINE).replace(/\r$/, ''));
  }

  /** Nothing has come for a while. Half a line may still be half a frame. */
  idle(): void {
    if (!this.partial) this.finishBlock();
  }

  end(): void {
    if (this.partial) this.push('\n');
    this.finishBlock();
  }

  private line(line: string): void {
    if (this.block.length > 0 && isFrameLine(withoutColours(line))) {
      if (this.block.length <= LIMITS.frames) this.block.push(line);
      return;
    }
    this.finishBlock();
    this.block = [line];
  }

  private finishBlock(): void {
    const printed = parsePrinted(this.block.join('\n'));
    this.block = [];
    if (printed) this.onWarning(printed);
  }
}
