import type { Frame } from './frames';
import { LIMITS } from './limits';

const FRAME_LINE = /^\s+at (?:async )?(.+)$/;
const PLACE = /^(.+):(\d+):(\d+)$/;
const STARTS_WITH_PATH = /^(?:[\\/]|[a-z]:[\\/]|[a-z][\w+.-]+:\/\/|node:)/i;

export const isFrameLine = (line: string): boolean => FRAME_LINE.test(line);

export function parsePlace(text: string): Frame | undefined {
  const [, file, line, column] = PLACE.exec(text) ?? [];
  return file ? { file, line: Number(line), column: Number(column) } : undefined;
}

/** Parses one `    at name (file:line:column)`. Native and `eval` frames name no file, and give nothing. */
export function parseFrame(line: string): Frame | undefined {
  const text = FRAME_LINE.exec(line)?.[1];
  if (!text || text.includes('(eval at ') || text.startsWith('eval at ')) return undefined;
  if (!text.endsWith(')')) return parsePlace(text);

  // Names and paths can both hold " (", so prefer the opening that a path follows.
  const openings = [...text.matchAll(/ \(/g)].map(({ index }) => index);
  const opening = openings.find((index) => STARTS_WITH_PATH.test(text.slice(index + 2))) ?? openings[0];
  if (opening === undefined) return undefined;
  const place = parsePlace(text.slice(opening + 2, -1));
  return place && { ...place, name: text.slice(0, opening) };
}

/** What follows the message in an Error's `stack`, since a message may quote another stack. */
export function afterMessage(stack: string, message: string): string {
  const at = message ? stack.indexOf(message) : -1;
  return at < 0 ? stack : stack.slice(at + message.length);
}

/** The first run of frames in the text. A later one belongs to a cause. */
export function parseFrames(text: string): Frame[] {
  const lines = text.split(/\r?\n/);
  const start = lines.findIndex(isFrameLine);
  if (start < 0) return [];
  const end = lines.findIndex((line, index) => index > start && !isFrameLine(line));
  return lines
    .slice(start, end < 0 ? undefined : end)
    .slice(0, LIMITS.frames)
    .flatMap((line) => parseFrame(line) ?? []);
}
