import { RECORDS_EXTENSION } from '../../protocol/channel';
import { clip } from '../../protocol/messages';
import { VERSION, type AgentRecord, type Command } from '../../protocol/records';
import { isBuiltinLoaded } from '../observe/loads';
import { builtin, bytesOf, newBytes, now, stringify, workingDirectory } from '../preload/builtins';
import { onRealDisk } from './disk';
import type { EditorLink } from './recordFolder';

const RETRY_MS = 1000;
const DRAIN_BYTES = 256 * 1024;
const { pid, version: node } = process;

/** What a thread knows of its run from start-up. */
export interface Membership {
  readonly command?: Command;
  readonly target?: number;
}

/** One thread's stream of records. What cannot be written waits, to be retried or drained. */
export class Outbox {
  readonly name: string;
  readonly fileName: string;
  private waiting: Buffer[] = [];
  private failedAt = -Infinity;

  constructor(
    private readonly link: EditorLink,
    { command, target }: Membership,
  ) {
    // Every worker has that module already. In the main thread, loading it would take milliseconds.
    const thread = isBuiltinLoaded('internal/worker') ? builtin('worker_threads').threadId : 0;
    // Process ids are reused within a long run.
    this.name = `${pid}-${thread}-${Math.round(now() * 1000).toString(36)}`;
    this.fileName = this.name + RECORDS_EXTENSION;
    const script = process.argv[1] && clip(process.argv[1]);
    const cwd = onRealDisk(workingDirectory);
    const packageScript = process.env.NODE_RUN_SCRIPT_NAME ?? process.env.npm_lifecycle_event;
    this.add({
      kind: 'process',
      version: VERSION,
      pid,
      thread,
      node,
      script,
      cwd,
      packageScript,
      target,
      command,
    });
  }

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** Returns the record's size. The caller keeps the total within the limits. */
  add(record: AgentRecord): number {
    const line = bytesOf(`${stringify(record)}\n`);
    this.waiting.push(line);
    return line.length;
  }

  /** Synchronous, so that records survive `process.exit()` and SIGKILL, and arrive while paused. */
  flush(): void {
    if (now() - this.failedAt >= RETRY_MS) this.flushNow();
  }

  /** Tries even if the last try has just failed. */
  flushNow(): void {
    if (this.isEmpty) return;
    const rest = this.link.write(this.fileName, this.takeAll());
    if (rest.length === 0) return;
    this.failedAt = now();
    this.waiting = [rest];
  }

  /** The stream's name and its next bytes, in a form that no preview in js-debug alters. */
  drain(most = DRAIN_BYTES): string {
    const all = this.takeAll();
    if (all.length > most) this.waiting = [all.subarray(most)];
    return `${this.name}:${all.subarray(0, most).toString('base64')}`;
  }

  private takeAll(): Buffer {
    const parts = this.waiting.splice(0);
    if (parts.length === 1) return parts[0] as Buffer;
    // `Buffer.concat` calls methods that the program may be spying on.
    const all = newBytes(parts.reduce((size, { length }) => size + length, 0));
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  }
}
