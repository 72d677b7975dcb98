import type { Stack } from '../protocol/frames';
import { LIMITS } from '../protocol/limits';
import {
  PROMPT_REPEATS,
  type AgentRecord,
  type Command,
  type Notice,
  type Origin,
  type Tally,
} from '../protocol/records';
import { majorOf } from '../protocol/removals';
import type { Log, PausePoint, ReportHandle, RunSink } from '../protocol/runs';
import { NO_PROCESS } from '../protocol/unwatched';
import { parseRecord } from '../protocol/validate';
import type { RecordedMessages } from './recordedMessages';
import type { UnsettledAwaits } from './unsettledAwaits';

const NEWLINE = 10;
const MOST_COMPLAINTS = 10;
const DROPS_MESSAGES: readonly Notice[] = ['messagesCut', 'sitesCut', 'bytesCut'];

export interface StreamHost {
  readonly recorded: RecordedMessages;
  readonly awaits: UnsettledAwaits;
  readonly log: Log;
  /** With no origin, the stream's first record could not be read. */
  sinkFor(origin: Origin | undefined, command: Command | undefined): RunSink | undefined;
}

/** Passes on whether a thread is to pause, and where. */
export type Answer = (ticket: string, origin: Origin, point: PausePoint | undefined) => void;

/** Reads one thread's records, from chunks that may end anywhere, and reports them to its run. */
export class RecordStream {
  origin: Origin | undefined;
  private sink: RunSink | undefined;
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private complaints = 0;
  private loaded: Stack['loaded'];
  private packages: readonly string[] = [];
  private required: Stack['required'];
  private readonly stacks = new Map<number, Stack>();
  private readonly reports = new Map<number, ReportHandle>();
  /** The last tally of each report whose further repeats come in batches. */
  private readonly batched = new Map<number, Tally>();
  private isBatchOpen = false;

  constructor(
    private readonly name: string,
    private readonly host: StreamHost,
    private readonly answer: Answer,
  ) {}

  push(chunk: Buffer): void {
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      this.keep(chunk.subarray(start, end));
      const line = Buffer.concat(this.partial).toString();
      const size = this.partialBytes;
      [this.partial, this.partialBytes] = [[], 0];
      if (size > LIMITS.recordBytes) this.reject(`it has ${size} bytes, over the limit`);
      else if (line) this.read(line);
    }
    this.keep(Buffer.from(chunk.subarray(start)));
  }

  end(): void {
    if (this.partialBytes > 0) this.reject('it was cut off (the process was killed, or the disk is full)');
    [this.partial, this.partialBytes] = [[], 0];
    if (!this.isBatchOpen) return;
    for (const [id, tally] of this.batched) this.reports.get(id)?.tally({ ...tally, atLeast: true });
  }

  private keep(bytes: Buffer): void {
    this.partialBytes += bytes.length;
    if (this.partialBytes > LIMITS.recordBytes) this.partial = [];
    else if (bytes.length > 0) this.partial.push(bytes);
  }

  private read(line: string): void {
    const record = parseRecord(line);
    if (typeof record === 'string') this.reject(record);
    else if (record.kind === 'process') {
      const { pid, thread, node, script, cwd, packageScript, target, command } = record;
      this.origin = { pid, thread, node, script, cwd, packageScript, target };
      this.sink = this.host.sinkFor(this.origin, command);
      this.sink?.started?.(this.origin);
      if (target !== undefined && target > majorOf(node ?? '')) this.sink?.checking(target);
    } else if (!this.origin) this.reject('its stream has no valid first record');
    else if (this.sink) this.deliver(record, this.origin, this.sink);
  }

  private deliver(record: Exclude<AgentRecord, { kind: 'process' }>, origin: Origin, sink: RunSink): void {
    switch (record.kind) {
      case 'stack':
        this.loaded = record.loaded ?? this.loaded;
        this.required = record.required ?? this.required;
        if (record.packages?.length) this.packages = [...this.packages, ...record.packages];
        this.stacks.set(record.id, {
          ...record,
          loaded: this.loaded,
          packages: record.packages && this.packages,
          required: record.listeners && this.required,
        });
        break;
      case 'warning': {
        const { type, code, message, detail, atLeast, hiddenCallers, isUnreported } = record;
        // A warning whose stack was unreadable is still a warning.
        const stack = this.stacks.get(record.stack) ?? { frames: [] };
        const report = { type, code, message, detail, stack, origin, source: 'agent', isUnreported } as const;
        const handle = sink.report(report, { count: 1, atLeast, hiddenCallers });
        this.reports.set(record.id, handle);
        this.host.awaits.reported(sink, report, handle);
        this.host.recorded.add(origin, message);
        break;
      }
      case 'count':
        this.reports.get(record.id)?.tally(record);
        if (record.count >= PROMPT_REPEATS) this.batched.set(record.id, record);
        this.isBatchOpen = false;
        break;
      case 'batch':
        this.isBatchOpen = true;
        break;
      case 'ask':
        void Promise.resolve(this.reports.get(record.id)?.pausePoint()).then((point) =>
          this.answer(record.ticket, origin, point),
        );
        break;
      case 'notice':
        if (DROPS_MESSAGES.includes(record.notice)) this.host.recorded.addEverything(origin);
        sink.notice(record.notice);
        break;
      case 'caveat':
        if (origin.target !== undefined) sink.checking(origin.target, record);
        break;
      case 'loaded':
        sink.loaded?.(record.name);
        break;
      case 'fault':
        this.host.log(origin.pid === NO_PROCESS ? record.cause : `In process ${origin.pid}: ${record.cause}`);
    }
  }

  private reject(reason: string): void {
    if (++this.complaints <= MOST_COMPLAINTS) this.host.log(`Skipped a record of ${this.name}: ${reason}.`);
    (this.sink ?? this.host.sinkFor(undefined, undefined))?.notice('badRecords');
  }
}
