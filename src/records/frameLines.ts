// The ways in which Node and the test runners print a frame.
import type { Frame } from '../protocol/frames';
import { parseFrame, parsePlace } from '../protocol/stackText';

export interface FrameLine {
  readonly frame: Frame;
  /** What a tool has put before each line of this output, as in `api:test:`. */
  readonly prefix: string;
}

/** Node's `at`, or Vitest's arrow. `util.inspect` may open the error's properties after the last frame. */
const MARKED = /^(\S.{0,99}?)?\s+(at|❯) (.+?)(?: \{|,)?$/;

export function frameOnLine(line: string, isInTap: boolean): FrameLine | undefined {
  if (!/:\d+:\d+/.test(line)) return undefined;
  const [, prefix = '', mark, text = ''] = MARKED.exec(line) ?? [];
  // A sentence can end on a place too, as "test at a.js:1:1" does. A frame is indented.
  const isSentence = prefix !== '' && !line.startsWith('  ', prefix.length);
  if (mark && !isSentence) {
    const frame = mark === 'at' ? parseFrame(` at ${text}`) : vitestFrame(text);
    return frame && { frame, prefix };
  }
  const frame = isInTap ? parseFrame(` at ${line.trim()}`) : undefined;
  return frame && { frame, prefix: '' };
}

/** As in `Object.go node_modules/a/index.js:1:52`, where the name is left out if there is none. */
function vitestFrame(text: string): Frame | undefined {
  return parsePlace(text.replace(/^(?:(?:new|async|get|set) )?[\w$.<>#]+(?: \[as \S+\])? (?=\S)/, ''));
}

/** A line inside a stack that names no place. */
export const isGapInStack = (line: string): boolean =>
  /\s(?:at|❯) |\.\.\. \d+ lines matching|\(<anonymous>\)$|\(index \d+\)$/.test(line) &&
  !/^\s*test at/.test(line);
