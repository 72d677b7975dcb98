// What a trial keeps of a run's output: its errors, the flags that Node refused, and its end.
import type { Frame } from '../protocol/frames';
import { splitLines, withoutColours } from '../protocol/text';
import { ErrorReader, type PrintedError } from '../records/printedErrors';

const MOST_ERRORS = 5000;
const KEPT_CHARACTERS = 8000;
const LAST_LINES = 15;
const REFUSED_FLAG =
  /: (?:bad option: (--[\w-]+)|(--[\w-]+)=?\S* is (?:not allowed in NODE_OPTIONS|an invalid negation))/g;
/** Above a crash, Node prints its line. A pipe may take only a part of a long one, and then gets nothing of the rest. */
const PLACE_OF_LONG_LINE = /^((?:file:\/\/|\/|[a-z]:\\).{1,500}):(\d+)\r?\n.{1000}/im;
const OVERLAP = 2000;

export class Output {
  /** A cause has taken the place of the error that it was printed with, and has that error's frames below its own. */
  readonly errors: PrintedError[] = [];
  readonly refusedFlags = new Set<string>();
  /** Where the last crash on a very long line was thrown. */
  longLine: Frame | undefined;
  private readonly readers: ErrorReader[] = [];
  private last = '';

  /** Returns a function that takes one stream. */
  newReader(): (chunk: string) => void {
    let previous: PrintedError | undefined;
    const reader = new ErrorReader((error) => (previous = this.add(error, previous)));
    this.readers.push(reader);
    return (chunk) => {
      reader.push(chunk);
      const recent = `${this.last.slice(-OVERLAP)}${chunk}`;
      const [, file, line] = PLACE_OF_LONG_LINE.exec(recent) ?? [];
      if (file !== undefined) this.longLine = { file, line: Number(line), column: 1 };
      for (const [, unknown, misused] of recent.slice(0, recent.lastIndexOf('\n')).matchAll(REFUSED_FLAG))
        this.refusedFlags.add(unknown ?? misused ?? '');
      this.last = `${this.last}${chunk}`.slice(-KEPT_CHARACTERS);
    };
  }

  end(): void {
    for (const reader of this.readers) reader.end();
  }

  get lastLines(): string[] {
    const lines = splitLines(withoutColours(this.last)).filter((line) => line.trim() !== '');
    return lines.slice(-LAST_LINES);
  }

  private add(error: PrintedError, previous: PrintedError | undefined): PrintedError {
    const outer = error.isCause && previous ? this.errors.lastIndexOf(previous) : -1;
    const whole = outer < 0 ? error : { ...error, frames: [...error.frames, ...(previous?.frames ?? [])] };
    if (outer >= 0) this.errors[outer] = whole;
    else if (this.errors.length < MOST_ERRORS) this.errors.push(whole);
    return whole;
  }
}
