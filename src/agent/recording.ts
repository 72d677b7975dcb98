import { Callers } from './callers/callers';
import { Debugging, handOverToDebugger } from './debugger/debugging';
import type { Guard } from './observe/guard';
import type { Occurrence, OccurrenceSink } from './observe/occurrence';
import { Outbox, type Membership } from './record/outbox';
import { Recorder } from './record/recorder';
import type { EditorLink } from './record/recordFolder';
import { RemoteLink } from './record/remoteLink';
import type { Counter } from './record/tallies';

/** One thread's part in one run, from its first record on. */
export class Recording {
  readonly outbox: Outbox;
  readonly recorder: Recorder;
  /** Where the observer's occurrences go. */
  readonly sink: OccurrenceSink;
  readonly callers: Callers;
  private debugging: Debugging | undefined;

  constructor(
    private readonly link: EditorLink,
    membership: Membership,
    private readonly guard: Guard,
  ) {
    this.outbox = new Outbox(link, membership);
    const watchCallers = (occurrence: Occurrence, counter: Counter) => this.watchCallers(occurrence, counter);
    const recorder = (this.recorder = new Recorder(this.outbox, () => this.findHelp(), watchCallers, guard));
    this.callers = new Callers(recorder, guard);
    this.sink = {
      record: (occurrence) =>
        this.callers.hasRecorded(occurrence) ? undefined : recorder.record(occurrence),
      notice: (notice) => recorder.notice(notice),
      fault: (cause) => recorder.fault(cause),
    };
  }

  /** The thread is exiting. */
  finish(): void {
    this.callers.finish();
    this.recorder.growth.finish();
    this.recorder.tallies.write();
    this.outbox.flushNow();
    if (this.link instanceof RemoteLink || this.link.isDebugged()) handOverToDebugger(this.outbox);
  }

  /** The run no longer listens. */
  stop(): void {
    this.debugging?.end();
    this.callers.stop();
    this.recorder.growth.stop();
  }

  private watchCallers(occurrence: Occurrence, counter: Counter): boolean {
    if (!this.link.control.everySite) return false;
    const help = this.findHelp();
    return help && this.callers.needsBreakpoint(occurrence)
      ? help.watchLaterCalls(occurrence, counter)
      : this.callers.watch(occurrence, counter);
  }

  /** A session changes how a program runs, so there is one only beside the user's own debugger. */
  private findHelp(): Debugging | undefined {
    if (!this.link.isDebugged()) return undefined;
    if (!this.debugging || this.debugging.isOver) {
      this.debugging = new Debugging(this.link, this.outbox, this.recorder, this.guard);
    }
    return this.debugging;
  }
}
