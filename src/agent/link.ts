import { answerFile, CONTROL_FILE, type Control, type Verdict } from '../protocol/channel';
import { existsSync, mayUse, now, parse, readBytes } from './preload/builtins';

const CONTROL_FRESH_MS = 20;
const QUIET: Control = { everySite: false, pause: 0 };

/** What the editor tells this thread: through the record folder or, with none, through the debugger. */
export class Link {
  private readAt = -Infinity;
  private open = true;
  private told: { readonly ticket: string; readonly verdict: Verdict } | undefined;

  constructor(
    readonly folder: string | undefined,
    private current: Control = QUIET,
  ) {}

  /** False once the editor has deleted the folder, which it does when the run ends. */
  isOpen(): boolean {
    this.refresh();
    return this.open;
  }

  get control(): Control {
    this.refresh();
    return this.current;
  }

  set control(control: Control) {
    this.current = control;
  }

  tell(ticket: string, verdict: Verdict): void {
    this.told = { ticket, verdict };
  }

  verdict(ticket: string): Verdict | undefined {
    if (this.told?.ticket === ticket) return this.told.verdict;
    const { folder } = this;
    const verdicts = folder ? (['pause', 'go'] as const) : [];
    return verdicts.find((verdict) => existsSync(`${folder}/${answerFile(ticket, verdict)}`));
  }

  private refresh(): void {
    if (!this.folder || now() - this.readAt < CONTROL_FRESH_MS) return;
    this.readAt = now();
    this.open = mayUse(this.folder);
    const text = this.open && readBytes(`${this.folder}/${CONTROL_FILE}`, 1024)?.toString();
    this.current = text ? (parse(text) as Control) : QUIET;
  }
}
