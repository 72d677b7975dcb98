import { diffArrays } from 'diff';
import type { Site } from '../syntax/sites';
import type { Position } from '../protocol/frames';
import { splitLines } from '../protocol/text';

/** Past this, the changed part of a file counts as one change. */
const DIFF_MS = 30;

/** A run of lines, from 0 and with exclusive ends, and what became of it. */
interface Hunk {
  readonly from: readonly [number, number];
  readonly to: readonly [number, number];
  readonly same: boolean;
}

const squeezed = (text: string) => text.replace(/\s/g, '');
const isCommentedOut = (before: string) => /(?:^|\s)\/\/|\/\*(?!.*\*\/)/.test(before);

/**
 * Carries positions from the text in which they were found to the text as it is now. It compares the two
 * and keeps no history, so typing, undo, a formatter and a checkout are all the same case.
 */
export class Edits {
  private readonly before: readonly string[];
  private readonly after: readonly string[];
  private readonly hunks: readonly Hunk[];

  constructor(before: string, after: string) {
    this.before = splitLines(before);
    this.after = splitLines(after);
    this.hunks = hunksOf(this.before, this.after);
  }

  /** Undefined if the line has changed. */
  line(line: number): number | undefined {
    const hunk = this.hunkAt(line - 1);
    return hunk?.same ? line + hunk.to[0] - hunk.from[0] : undefined;
  }

  /** Undefined if the call has been changed, deleted or commented out. */
  site(site: Site): Site | undefined {
    const line = this.line(site.line);
    const now = line === undefined ? this.search(site) : { line, column: site.column };
    if (!now) return undefined;

    const lines = this.after.slice(now.line - 1, now.line + 2 * splitLines(site.call).length);
    const isWhole = squeezed(lines.join('\n').slice(now.column - 1)).startsWith(squeezed(site.call));
    return isWhole ? { ...site, ...now, endColumn: now.column + site.endColumn - site.column } : undefined;
  }

  /** Looks among the lines that replaced the site's, then in the whole file, and accepts only a sure answer. */
  private search(site: Site): Position | undefined {
    const code = this.before[site.line - 1]?.slice(site.column - 1, site.endColumn - 1);
    const hunk = this.hunkAt(site.line - 1);
    if (!code || !hunk) return undefined;

    const [old, now] = [placesOf(code, this.before, hunk.from), placesOf(code, this.after, hunk.to)];
    if (old.length === now.length)
      return now[old.findIndex((p) => p.line === site.line && p.column === site.column)];
    const everywhere = placesOf(code, this.after, [0, this.after.length]);
    const isUnique =
      everywhere.length === 1 && placesOf(code, this.before, [0, this.before.length]).length === 1;
    return isUnique ? everywhere[0] : undefined;
  }

  private hunkAt(index: number): Hunk | undefined {
    return this.hunks.find(({ from }) => from[0] <= index && index < from[1]);
  }
}

function placesOf(code: string, lines: readonly string[], [start, end]: Hunk['from']): Position[] {
  const places: Position[] = [];
  for (let index = start; index < end; index++) {
    const text = lines[index] ?? '';
    for (let at = -1; (at = text.indexOf(code, at + 1)) >= 0;) {
      const before = text.slice(0, at);
      const isInsideName =
        /[\w$]/.test(before.slice(-1)) || (/\w$/.test(code) && /[\w$]/.test(text.charAt(at + code.length)));
      if (!isInsideName && !isCommentedOut(before)) places.push({ line: index + 1, column: at + 1 });
    }
  }
  return places;
}

function hunksOf(before: readonly string[], after: readonly string[]): Hunk[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

  const [removed, added] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  const changes = diffArrays(removed, added, { timeout: DIFF_MS }) ?? [
    { count: removed.length, removed: true, added: false },
    { count: added.length, removed: false, added: true },
  ];

  const hunks: Hunk[] = [];
  let [from, to] = [0, 0];
  const unchanged = (count: number) => ({ count, removed: false, added: false });
  for (const change of [unchanged(head), ...changes, unchanged(tail)]) {
    const same = !change.added && !change.removed;
    const joined = !same && hunks.at(-1)?.same === false ? hunks.pop() : undefined;
    const start = { from: joined?.from[0] ?? from, to: joined?.to[0] ?? to };
    if (!change.added) from += change.count;
    if (!change.removed) to += change.count;
    hunks.push({ from: [start.from, from], to: [start.to, to], same });
  }
  return hunks;
}
