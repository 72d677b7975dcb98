// What stands above a printed stack: the error's name and message, among much else.
import type { Frame } from '../protocol/frames';
import { parsePlace } from '../protocol/stackText';

export interface ErrorHead {
  readonly name: string;
  /** Its first lines. */
  readonly message: string;
  /** It is the `cause` of the error that was printed before it. */
  readonly isCause: boolean;
  /** For an error that nothing caught, the line that Node shows above it, unless that only throws it on. */
  readonly thrownAt?: Frame;
}

const MOST_MESSAGE_LINES = 8;

/** A logger or a runner may put a label before the name. A line of an assertion's diff has none. */
const LABEL = /(?![\s+-]|Expected|Received)[^'"`]{0,120}?(?:[:\]] +|\b(?:ERROR|error|Uncaught) +)/.source;
const NAME = /\[?([\w$]*(?:Error|Exception))(?: \[[\w:.-]+\])?/.source;
const NAME_AND_MESSAGE = new RegExp(`^\\s*(?:(\\[cause\\]: |Caused by: )|${LABEL})??${NAME}(?:: (.*))?$`);
/** Jest's title of a failed test. It prints a plain `Error` below that with no name. */
const JEST_TITLE = /^\s*● (?!Console$)/;
/** Where the text that can belong to one error starts, in Jest, Mocha, Vitest, and the two formats of node:test. */
const START_OF_REPORT = /^\s*(?:● |\d+\) |FAIL |test at |not ok |Cause:$|console\.\w+$|\(node:\d+\) )/;
const LINE_OF_CODE = /^\s*(?:>\s*)?\d*\s*\|(?: |$)/;

/** node:test prints no stack for a test that timed out, or that was left waiting. It has the test's place above it. */
export function stacklessFailure([place = '', title = '', reason = '']: readonly string[]):
  (ErrorHead & { frames: Frame[] }) | undefined {
  const frame = place.startsWith('test at ') ? parsePlace(place.slice('test at '.length)) : undefined;
  const message = /^\s+'(.*)'$/.exec(reason)?.[1];
  return frame && message && /^[✖⚠]/.test(title)
    ? { name: 'Error', message, isCause: false, frames: [frame] }
    : undefined;
}

/** Undefined for a stack that is no error's, such as that of a warning or of `console.trace`. */
export function errorAbove(lines: readonly string[]): ErrorHead | undefined {
  const start = Math.max(0, lastIndexIn(lines, START_OF_REPORT));
  const [title = '', ...below] = lines.slice(start);
  if (/^\s*not ok /.test(title) && below.at(-1)?.endsWith('stack: |-')) return errorInTap(below);

  const isJestsCause = title.trim() === 'Cause:';
  const at = lastIndexIn(lines, NAME_AND_MESSAGE);
  const [, cause, name, firstLine = ''] = (at >= start && NAME_AND_MESSAGE.exec(lines[at] ?? '')) || [];
  if (name === undefined) {
    const isJests = isJestsCause || JEST_TITLE.test(title);
    return isJests ? { name: 'Error', message: messageOf(below), isCause: isJestsCause } : undefined;
  }
  return {
    name,
    message: messageOf([firstLine, ...lines.slice(at + 1)]),
    isCause: isJestsCause || cause !== undefined,
    thrownAt: placeAbove(lines.slice(Math.max(0, at - 5), at)),
  };
}

const lastIndexIn = (lines: readonly string[], pattern: RegExp) =>
  lines.map((line) => pattern.test(line)).lastIndexOf(true);

function messageOf(lines: readonly string[]): string {
  const texts = lines.filter((line) => line.trim() !== '' && !LINE_OF_CODE.test(line));
  return texts
    .slice(0, MOST_MESSAGE_LINES)
    .map((line) => line.trim())
    .join('\n');
}

/** Node prints a file and a line, the code there, and a caret if the line is short. */
function placeAbove(lines: readonly string[]): Frame | undefined {
  const at = lastIndexIn(lines, /^(?:file:\/\/|\/|[a-z]:\\).*:\d+$/i);
  const [, file, line] = /^(.*):(\d+)$/.exec(lines[at] ?? '') ?? [];
  const column = Math.max(0, lines[at + 2]?.search(/\^/) ?? 0) + 1;
  const onlyThrows = /^\s*throw\b/.test(lines[at + 1]?.slice(column - 1) ?? '');
  return file === undefined || onlyThrows ? undefined : { file, line: Number(line), column };
}

/** In TAP, an error is a block of YAML. */
function errorInTap(lines: readonly string[]): ErrorHead {
  const valueOf = (key: string): string | undefined => {
    const at = lines.findIndex((line) => line.trimStart().startsWith(`${key}: `));
    const [, indent = '', value] = /^(\s*)\w+: (.*)$/.exec(lines[at] ?? '') ?? [];
    if (value !== '|-') return value?.replace(/^(['"`])(.*)\1$/, '$2');
    const rest = lines.slice(at + 1);
    const end = rest.findIndex((line) => line !== '' && !line.startsWith(`${indent} `));
    return messageOf(rest.slice(0, end));
  };
  return { name: valueOf('name') ?? 'Error', message: valueOf('error') ?? '', isCause: false };
}
