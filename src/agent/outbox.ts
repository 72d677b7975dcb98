import { LAST_RECORDS, RECORDS_EXTENSION } from '../protocol/channel';
import { clip } from '../protocol/messages';
import { VERSION, type AgentRecord, type Command } from '../protocol/records';
import { appendBytes, builtin, mayUse, now, stringify, workingDirectory } from './preload/builtins';
import { hasDebugger } from './inspect';

const RETRY_MS = 1000;
const DRAIN_BYTES = 256 * 1024;
/** js-debug cuts a console message at 10,000 characters. */
const CONSOLE_BYTES = 6000;
const { pid, version: node } = process;

/** One thread's stream of records. What cannot be written waits, to be retried or drained. */
export class Outbox {
  readonly name: string;
  private waiting: Buffer[] = [];
  private failedAt = -Infinity;

  /** Without a folder, the editor fetches the records through the debugger. */
  constructor(
    private readonly folder: string | undefined,
    command?: Command,
  ) {
    const thread = builtin('worker_threads').threadId;
    // Process ids are reused within a long run.
    this.name = `${pid}-${thread}-${Math.round(now() * 1000).toString(36)}`;
    const script = process.argv[1] && clip(process.argv[1]);
    this.add({
      kind: 'process',
      version: VERSION,
      pid,
      thread,
      node,
      script,
      cwd: workingDirectory(),
      command,
    });
  }

  /** Returns the record's size. The caller keeps the total within the limits. */
  add(record: AgentRecord): number {
    const line = Buffer.from(`${stringify(record)}\n`);
    this.waiting.push(line);
    return line.length;
  }

  /** Synchronous, so that records survive `process.exit()` and SIGKILL, and arrive while paused. */
  flush(): boolean {
    if (this.waiting.length === 0) return true;
    if (!this.folder || now() - this.failedAt < RETRY_MS || !mayUse(this.folder)) return false;

    const rest = appendBytes(`${this.folder}/${this.name}${RECORDS_EXTENSION}`, Buffer.concat(this.waiting));
    if (rest.length > 0) this.failedAt = now();
    this.waiting = rest.length > 0 ? [rest] : [];
    return rest.length === 0;
  }

  /** The stream's name and its next bytes, in a form that no preview in js-debug alters. */
  drain(most = DRAIN_BYTES): string {
    const all = this.waiting.length === 1 ? (this.waiting[0] as Buffer) : Buffer.concat(this.waiting);
    this.waiting = all.length > most ? [all.subarray(most)] : [];
    return `${this.name}:${all.subarray(0, most).toString('base64')}`;
  }

  /** At exit nobody can drain any more, so what still waits goes to the debugger's console alone. */
  close(): void {
    this.failedAt = -Infinity;
    if (this.flush() || !hasDebugger()) return;
    const { console } = builtin('inspector') as unknown as { console: { debug(text: string): void } };
    while (this.waiting.length > 0) console.debug(LAST_RECORDS + this.drain(CONSOLE_BYTES));
  }
}
