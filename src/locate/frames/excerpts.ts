import type { Excerpt, Position } from '../../protocol/frames';

/** Shorter lines, such as `});`, say too little to be looked for elsewhere. */
const DISTINCT_LENGTH = 8;

/** Type stripping blanks types out, and may put a semicolon or a bracket in their place. */
function startsAsRan(text: string, ran: string): boolean {
  if (text.startsWith(ran)) return true;
  if (text.length < ran.trimEnd().length || !/\s\s/.test(ran)) return false;
  for (let i = 0; i < ran.length; i++) if (ran[i] !== text[i] && !/[\s;()]/.test(ran.charAt(i))) return false;
  return true;
}

function fits(line: string, at: number, [before, after]: Excerpt): boolean {
  return (
    at >= before.length && startsAsRan(line.slice(at - before.length, at + after.length), before + after)
  );
}

/**
 * Where the code that ran is in the file now: in the same place, in the one place that it can have
 * moved to, or nowhere.
 */
export function findExcerpt(lines: readonly string[], at: Position, excerpt: Excerpt): Position | undefined {
  const [before, after] = excerpt;
  const { line, column } = at;
  const text = lines[line - 1];
  if (text !== undefined && fits(text, column - 1, excerpt)) return { line, column };

  // A byte-order mark, or a test runner's wrapper, shifts the first line.
  for (let i = -1; line === 1 && text && after && (i = text.indexOf(after, i + 1)) >= 0;) {
    if (before.endsWith(text.slice(Math.max(0, i - before.length), i))) return { line, column: i + 1 };
  }

  const head = before.trimStart();
  const whole = (head + after).trimEnd();
  if (whole.length < DISTINCT_LENGTH) return undefined;
  const holders = lines.flatMap((candidate, index) => (candidate.includes(whole) ? index : []));
  const [index] = holders;
  if (index === undefined || holders.length > 1) return undefined;
  const holder = lines[index] ?? '';
  const start = holder.indexOf(whole);
  return /\/[/*]\s*$/.test(holder.slice(0, start))
    ? undefined
    : { line: index + 1, column: start + head.length + 1 };
}
