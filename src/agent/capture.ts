import { isNodeDeprecation } from '../protocol/messages';
import type { Command, WarningText } from '../protocol/records';
import type { CallSite } from './callSites';
import { Emissions } from './emissions';
import { hasDebugger } from './inspect';
import { LaterCalls, type SetWarned } from './laterCalls';
import type { Link } from './link';
import type { Guard, Occurrence } from './occurrence';
import { Outbox } from './outbox';
import { PauseGate, pauseInCall, pauseNow } from './pause';
import { Recorder } from './recorder';
import { isDeprecateWrapper } from './stacks';
import type { Entry } from './tallies';

/** One thread's part in one run. */
export class Capture {
  readonly emissions: Emissions = new Emissions(this);
  readonly recorder: Recorder;
  private readonly gate: PauseGate;
  private readonly laterCalls: LaterCalls;

  constructor(
    private readonly link: Link,
    command: Command | undefined,
    guard: Guard,
  ) {
    const outbox = new Outbox(link.folder, command);
    this.recorder = new Recorder(outbox);
    this.gate = new PauseGate(link, outbox);
    this.laterCalls = new LaterCalls({
      guard,
      occurred: (occurrence, setWarned) => this.calledAgain(occurrence, setWarned),
      stopped: (entries) => {
        for (const entry of entries) {
          entry.atLeast = true;
          this.recorder.tallies.update(entry);
        }
      },
    });
  }

  occurred(occurrence: Occurrence): void {
    if (this.record(occurrence)) pauseNow();
  }

  /** Returns false if it is not a repeat of the last occurrence. */
  repeated(text: WarningText, sitesUpTo: (depth: number) => readonly CallSite[]): boolean {
    const entry = this.recorder.recordRepeat(text, sitesUpTo);
    if (entry && this.gate.shouldPause(entry)) pauseNow();
    return entry !== undefined;
  }

  exit(): void {
    this.recorder.tallies.write();
    this.recorder.outbox.close();
  }

  close(): void {
    this.laterCalls.stopAll();
  }

  private calledAgain(occurrence: Occurrence, setWarned: SetWarned | undefined): void {
    if (this.record(occurrence) && setWarned) pauseInCall(occurrence.message, setWarned);
  }

  /** Returns whether to pause. */
  private record(occurrence: Occurrence): boolean {
    const entry = this.recorder.record(occurrence, (fresh) => this.isPartial(occurrence, fresh));
    return entry !== undefined && this.gate.shouldPause(entry);
  }

  private isPartial(occurrence: Occurrence, entry: Entry): boolean {
    const { type, code, once } = occurrence;
    if (type !== 'DeprecationWarning') return false;
    if (!once && !isNodeDeprecation(code) && !isDeprecateWrapper(occurrence)) return false;
    return !(this.link.control.everySite && hasDebugger() && this.laterCalls.watch(occurrence, entry));
  }
}
