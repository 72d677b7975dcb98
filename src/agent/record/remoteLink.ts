import type { Control, Verdict } from '../../protocol/channel';
import type { EditorLink } from './recordFolder';

/** The link of a process that shares no disk with the editor, which calls in through the debugger instead. */
export class RemoteLink implements EditorLink {
  private told: { readonly ticket: string; readonly verdict: Verdict } | undefined;

  constructor(
    public control: Control,
    private readonly debugging: boolean,
  ) {}

  isOpen(): boolean {
    return true;
  }

  isDebugged(): boolean {
    return this.debugging && !('permission' in process);
  }

  tell(ticket: string, verdict: Verdict): void {
    this.told = { ticket, verdict };
  }

  verdict(ticket: string): Verdict | undefined {
    return this.told?.ticket === ticket ? this.told.verdict : undefined;
  }

  /** Records wait until the editor drains them. */
  write(_: string, bytes: Buffer): Buffer {
    return bytes;
  }
}
