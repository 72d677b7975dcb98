// Reads errors from what a program prints. A test runner catches them, so no hook of the agent's sees them.
import type { Frame } from '../protocol/frames';
import { LIMITS } from '../protocol/limits';
import { withoutColours } from '../protocol/text';
import { errorAbove, stacklessFailure, type ErrorHead } from './errorHeads';
import { frameOnLine, isGapInStack, type FrameLine } from './frameLines';

const LINES_ABOVE = 400;
const LONGEST_LINE = 2000;

export interface PrintedError extends ErrorHead {
  /** A path is as it was printed, and so may be relative. */
  readonly frames: readonly Frame[];
}

/** Takes the text of one stream, in chunks that may end anywhere. */
export class ErrorReader {
  private partial = '';
  private above: string[] = [];
  private stack: { readonly head: ErrorHead | undefined; readonly frames: Frame[] } | undefined;

  constructor(private readonly onError: (error: PrintedError) => void) {}

  push(chunk: string): void {
    const lines = `${this.partial}${chunk}`.split('\n');
    this.partial = (lines.pop() ?? '').slice(0, LONGEST_LINE);
    for (const line of lines) this.read(withoutColours(line.slice(0, LONGEST_LINE)).trimEnd());
  }

  end(): void {
    this.push('\n');
    this.endStack();
  }

  private read(line: string): void {
    const isInTap = this.above.at(-1)?.endsWith('stack: |-') === true;
    const found = frameOnLine(line, isInTap);
    if (found) this.addFrame(found);
    else if (!this.stack || !isGapInStack(line)) {
      this.endStack();
      if (this.above.push(line) > 2 * LINES_ABOVE) this.above = this.above.slice(-LINES_ABOVE);
      const failure = line.endsWith("'") ? stacklessFailure(this.above.slice(-3)) : undefined;
      if (failure) this.onError(failure);
    }
  }

  private addFrame({ frame, prefix }: FrameLine): void {
    if (!this.stack) {
      const ofSameTask = this.above.filter((line) => line.startsWith(prefix));
      this.stack = { head: errorAbove(ofSameTask.map((line) => line.slice(prefix.length))), frames: [] };
    }
    if (this.stack.frames.length < LIMITS.frames) this.stack.frames.push(frame);
  }

  private endStack(): void {
    if (!this.stack) return;
    const { head, frames } = this.stack;
    [this.stack, this.above] = [undefined, []];
    if (head) this.onError({ ...head, frames });
  }
}
