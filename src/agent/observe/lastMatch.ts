// Every regular expression that matches overwrites `RegExp.$1` and its kin: ours, and those of the Node
// functions and stack formatters that we call. They cannot be assigned, so an equal match is made again.
/* eslint-disable @typescript-eslint/no-deprecated -- old as they are, programs still read them */

export interface LastMatch {
  readonly input: string;
  readonly before: string;
  readonly match: string;
  readonly after: string;
  /** `$1` to `$9`, and `lastParen`. */
  readonly groups: readonly string[];
}

const Statics = RegExp;

export function lastMatch(): LastMatch {
  const { input, leftContext, lastMatch: match, rightContext, $1, $2, $3, $4, $5, $6, $7, $8, $9 } = Statics;
  const groups = [$1, $2, $3, $4, $5, $6, $7, $8, $9, Statics.lastParen];
  return { input, before: leftContext, match, after: rightContext, groups };
}

export function restoreLastMatch({ input, before, match, after, groups }: LastMatch): void {
  const isIntact =
    Statics.input === input &&
    Statics.lastMatch === match &&
    Statics.leftContext.length === before.length &&
    Statics.$1 === groups[0] &&
    Statics.lastParen === groups[9];
  if (isIntact) return;

  // The program can assign `input`, which is then no longer the text that was matched.
  const isSubject = input.length === before.length + match.length + after.length;
  const subject = isSubject ? input : before + match + after;
  const captures = groups.map((group) => captureOf(group, subject, before.length));
  const again = new Statics(`${captures.join('')}[^]{${match.length}}`, 'y');
  again.lastIndex = before.length;
  again.exec(subject);
  Reflect.set(Statics, 'input', input);
}

/** A pattern that captures `group` from the position `start`, and consumes nothing. */
function captureOf(group: string, subject: string, start: number): string {
  const capture = `([^]{${group.length}})`;
  const ahead = subject.indexOf(group, start);
  if (ahead >= 0) return `(?=[^]{${ahead - start}}${capture})`;
  // It came from a lookbehind.
  return `(?<=(?=${capture})[^]{${start - subject.lastIndexOf(group, start)}})`;
}
