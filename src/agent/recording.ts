import type { Command } from '../protocol/records';
import { Debugging, handOverToDebugger } from './debugger/debugging';
import type { Guard } from './observe/guard';
import { Outbox } from './record/outbox';
import { Recorder } from './record/recorder';
import type { EditorLink } from './record/recordFolder';
import { RemoteLink } from './record/remoteLink';

/** One thread's part in one run, from its first record on. */
export class Recording {
  readonly outbox: Outbox;
  readonly recorder: Recorder;
  private debugging: Debugging | undefined;

  constructor(
    private readonly link: EditorLink,
    command: Command | undefined,
    private readonly guard: Guard,
  ) {
    this.outbox = new Outbox(link, command);
    this.recorder = new Recorder(this.outbox, () => this.findHelp(), guard);
  }

  /** The thread is exiting. */
  finish(): void {
    this.recorder.tallies.write();
    this.outbox.flushNow();
    if (this.link instanceof RemoteLink || this.link.isDebugged()) handOverToDebugger(this.outbox);
  }

  /** The run no longer listens. */
  stop(): void {
    this.debugging?.end();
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
