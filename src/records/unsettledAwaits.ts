// An agent can tell that its process ends on an unsettled top-level await, but not on which. Node prints
// the place straight to stderr at the same moment. This brings the two together, whichever arrives first.
import type { Frame } from '../protocol/frames';
import { UNSETTLED_AWAIT } from '../protocol/messages';
import type { Report, ReportHandle, RunSink } from '../protocol/runs';
import { withoutColours } from '../protocol/text';

const WAITS_FOR_MS = 3000;
const KEPT_CHARACTERS = 20_000;
/** The place, the line of code, and a caret under the `await`. */
const PRINTED = new RegExp(`Warning: ${UNSETTLED_AWAIT} at (\\S.*):(\\d+)\\r?\\n.*\\r?\\n([ \\t]*)\\^`);

interface Unplaced {
  readonly sink: RunSink;
  readonly report: Report;
  readonly handle: ReportHandle;
}

export class UnsettledAwaits {
  private unplaced: { readonly value: Unplaced; readonly at: number } | undefined;
  private place: { readonly value: Frame; readonly at: number } | undefined;

  /** Takes note of a report, if it is of this kind. */
  reported(sink: RunSink, report: Report, handle: ReportHandle): void {
    if (report.message !== UNSETTLED_AWAIT) return;
    this.unplaced = { value: { sink, report, handle }, at: Date.now() };
    this.pair();
  }

  printed(place: Frame): void {
    this.place = { value: place, at: Date.now() };
    this.pair();
  }

  /** Replaces the report with one that has the place. */
  private pair(): void {
    const { unplaced, place } = this;
    if (!unplaced || !place || Math.abs(unplaced.at - place.at) > WAITS_FOR_MS) return;
    this.unplaced = this.place = undefined;
    const { sink, report, handle } = unplaced.value;
    handle.tally({ count: 0 });
    sink.report({ ...report, stack: { ...report.stack, frames: [place.value] } }, { count: 1 });
  }
}

/** Returns a function that takes a program's output, in chunks that may end anywhere. */
export function awaitPlaceReader(awaits: Pick<UnsettledAwaits, 'printed'>): (chunk: string) => void {
  let kept = '';
  return (chunk) => {
    kept += chunk;
    const start = kept.lastIndexOf(`Warning: ${UNSETTLED_AWAIT}`);
    // Only enough for the start of the text to be split between chunks.
    kept = start < 0 ? kept.slice(-100) : kept.slice(start, start + KEPT_CHARACTERS + 1);
    const [, file, line, indent = ''] = (start >= 0 && PRINTED.exec(withoutColours(kept))) || [];
    if (file !== undefined || kept.length > KEPT_CHARACTERS) kept = '';
    if (file !== undefined) awaits.printed({ file, line: Number(line), column: indent.length + 1 });
  };
}
