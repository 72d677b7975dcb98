import * as fs from 'node:fs';
import * as path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { answerFile, CONTROL_FILE, RECORDS_EXTENSION, type Control, type Verdict } from '../protocol/channel';
import { hasShortName } from '../protocol/fileNames';
import { LIMITS } from '../protocol/limits';
import { causeOf } from '../protocol/messages';
import type { Origin } from '../protocol/records';
import type { PausePoint } from '../protocol/runs';
import { RecordStream, type Answer, type StreamHost } from './recordStream';
import { removeFolder, writeControl } from './windowFolder';

/** Small enough that reading one never holds up the extension host. */
const CHUNK_BYTES = 128 * 1024;

export interface InboxHost extends StreamHost {
  /** A thread is about to be told to pause. */
  expectPause(origin: Origin, point: PausePoint): void;
  /** For an agent that cannot read the answer's file. */
  answered?(ticket: string, verdict: Verdict): void;
}

interface Followed {
  readonly stream: RecordStream;
  offset: number;
}

/** File watchers can miss events, or stay silent, so a folder is also read this often. */
export const POLL_MS = 500;

/** A record folder: follows the files that agents append to, and passes the editor's words back. */
export class Inbox {
  private readonly followed = new Map<string, Followed>();
  private readonly ignored = new Set<string>();
  private readonly changed = new Set<string>();
  private reading: Promise<void> | undefined;
  private watcher: fs.FSWatcher | undefined;
  private bytes = 0;
  private closed = false;

  /** With no `control`, the folder has been made already, and its run has begun. */
  constructor(
    readonly folder: string,
    private host: InboxHost,
    control?: Control,
  ) {
    if (control) {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.setControl(control);
    }
    // The run may have deleted it by now, which `drain` reports.
    if (fs.existsSync(folder)) this.watch();
  }

  streams(): [name: string, stream: RecordStream][] {
    return [...this.followed].map(([name, { stream }]) => [name, stream]);
  }

  /** Resolves once all that was written before the call has been reported. */
  drain(): Promise<void> {
    const files = this.list();
    this.noticeDeletions(files);
    return this.read(files);
  }

  /** Takes bytes that came through the debugger, as `name:base64`. */
  receive(packet: string): void {
    const [, name, data] = /^([\w-]+):([\w+/=]*)/.exec(packet) ?? [];
    if (name && data && !this.ignored.has(name)) this.push(this.follow(name), Buffer.from(data, 'base64'));
  }

  setControl(control: Control): void {
    this.attempt('write to', () => writeControl(this.folder, control));
  }

  /** Deletes the records of a thread that has ended. */
  retire(name: string): void {
    const followed = this.followed.get(name);
    followed?.stream.end();
    this.bytes -= followed?.offset ?? 0;
    this.followed.delete(name);
    this.attempt('clean', () => fs.rmSync(this.fileOf(name), { force: true }));
  }

  /** A restart keeps its folder, to which the old processes may still write. */
  startOver(host: InboxHost): void {
    for (const name of [...this.followed.keys(), ...this.list().map(streamName)]) {
      if (name === undefined) continue;
      this.ignored.add(name);
      this.retire(name);
    }
    this.host = host;
  }

  close(): void {
    this.watcher?.close();
    this.followed.forEach(({ stream }) => stream.end());
    this.attempt('remove', () => removeFolder(this.folder));
    this.closed = true;
  }

  /** The watcher only makes reading prompt. Whoever owns the inbox also drains it at intervals. */
  private watch(): void {
    const onError = (error: unknown) =>
      this.host.log(`Cannot watch ${this.folder}, so it is polled: ${causeOf(error)}`);
    try {
      const long = longPath(this.folder);
      // Some watchers name no file, or a wrong one.
      const isNamed = (file: string | null): file is string =>
        file !== null && this.followed.has(streamName(file) ?? '');
      this.watcher = fs.watch(long, (_, file) => void this.read(isNamed(file) ? [file] : this.list()));
      this.watcher.on('error', onError);
    } catch (error) {
      onError(error);
    }
  }

  private readonly answer: Answer = (ticket, origin, point) => {
    const verdict = point ? 'pause' : 'go';
    if (point) this.host.expectPause(origin, point);
    this.attempt('write to', () => fs.writeFileSync(path.join(this.folder, answerFile(ticket, verdict)), ''));
    this.host.answered?.(ticket, verdict);
  };

  /** A program that empties its temporary folder takes ours with it, and its agent then finds the run ended. */
  private noticeDeletions(files: readonly string[]): void {
    const wasRead = [...this.followed].flatMap(([name, { offset }]) =>
      offset > 0 ? name + RECORDS_EXTENSION : [],
    );
    const present = new Set(files);
    const isWhole = [CONTROL_FILE, ...wasRead].every((file) => present.has(file));
    if (!isWhole && !this.closed) this.host.sinkFor(undefined, undefined)?.notice('recordsDeleted');
  }

  private list(): string[] {
    return (fs.existsSync(this.folder) && this.attempt('list', () => fs.readdirSync(this.folder))) || [];
  }

  private read(files: readonly string[]): Promise<void> {
    for (const name of files.map(streamName)) if (name && !this.ignored.has(name)) this.changed.add(name);
    if (this.changed.size > 0) this.reading ??= Promise.resolve().then(() => this.readChanged());
    return this.reading ?? Promise.resolve();
  }

  private async readChanged(): Promise<void> {
    // A file with more to read goes to the back, so a flood in one process does not delay another.
    for (const name of this.changed) {
      this.changed.delete(name);
      const size = this.attempt('read', () => this.readChunk(name)) ?? 0;
      if (size === CHUNK_BYTES) this.changed.add(name);
      if (size > 0) await nextTurn();
    }
    this.reading = undefined;
  }

  private readChunk(name: string): number {
    const file = this.fileOf(name);
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile() || this.ignored.has(name)) return 0;
    const followed = this.follow(name);
    if (stats.size <= followed.offset) return 0;

    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, stats.size - followed.offset));
    const fd = fs.openSync(file, 'r');
    try {
      const size = fs.readSync(fd, chunk, 0, chunk.length, followed.offset);
      followed.offset += size;
      this.push(followed, chunk.subarray(0, size));
      return size;
    } finally {
      fs.closeSync(fd);
    }
  }

  private push({ stream }: Followed, chunk: Buffer): void {
    this.bytes += chunk.length;
    if (this.bytes <= LIMITS.bytesPerRun) stream.push(chunk);
    else this.host.sinkFor(undefined, undefined)?.notice('bytesCut');
  }

  private follow(name: string): Followed {
    const followed = this.followed.get(name) ?? {
      stream: new RecordStream(name, this.host, this.answer),
      offset: 0,
    };
    this.followed.set(name, followed);
    return followed;
  }

  private fileOf(name: string): string {
    return path.join(this.folder, name + RECORDS_EXTENSION);
  }

  private attempt<T>(verb: string, work: () => T): T | undefined {
    try {
      return this.closed ? undefined : work();
    } catch (error) {
      this.host.log(`Could not ${verb} the record folder: ${causeOf(error)}`);
      return undefined;
    }
  }
}

/** With some versions of libuv, watching a path with a short name in it aborts the whole process. `%TEMP%` often has one. */
function longPath(folder: string): string {
  const long = fs.realpathSync.native(folder);
  if (process.platform === 'win32' && hasShortName(long))
    throw new Error('its short name cannot be expanded');
  return long;
}

const streamName = (file: string) =>
  file.endsWith(RECORDS_EXTENSION) ? file.slice(0, -RECORDS_EXTENSION.length) : undefined;
