import * as path from 'node:path';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { causeOf, fold } from '../../protocol/messages';
import type { Origin } from '../../protocol/records';
import type { Log, ReportHandle, RunSink } from '../../protocol/runs';
import type { RecordedMessages } from '../../records/recordedMessages';
import { parsePrinted, StderrSplitter, type Printed } from './consoleText';

const IDLE_MS = 50;

interface Sighting {
  readonly printed: Printed;
  readonly origin: Origin;
  count: number;
  varied?: boolean;
}

export interface ConsoleHost {
  readonly sink: RunSink;
  readonly recorded: RecordedMessages;
  readonly log: Log;
  readonly cwd?: string;
  /** An agent writes before Node prints, so after this its records tell what it has seen. */
  drainAgents(): Promise<void>;
}

/** js-debug names the session of a process `main.js [123]`, and that of a worker `[worker 2]`. */
export function originOfSession(name: string): Origin {
  const worker = /^\[?worker (\d+)/i.exec(name)?.[1];
  if (worker) return { thread: Number(worker) };
  const [, script, pid] = /^(.*?) ?\[(\d+)\]$/.exec(name) ?? [];
  return { thread: 0, pid: Number(pid) || undefined, script: Number(pid) ? script : undefined };
}

/** Reports the warnings on a run's console that no agent has reported. */
export class ConsoleSource {
  private readonly splitter = new StderrSplitter((printed) => this.sight(printed, { pid: printed.pid }));
  private readonly debugged = new Set<number>();
  private readonly reported = new Map<string, { readonly handle: ReportHandle; readonly total: Sighting }>();
  private pending = new Map<string, Sighting>();
  private settling = Promise.resolve();
  private ended = false;
  private idle: NodeJS.Timeout | undefined;

  constructor(private readonly host: ConsoleHost) {}

  sessionStarted({ pid }: Origin): void {
    if (pid) this.debugged.add(pid);
  }

  /** One console call in a debugged thread, with the place that js-debug links it to. */
  message(text: string, session: Origin, link: Frame | undefined): void {
    const printed = parsePrinted(text);
    if (!printed) return;
    if (session.pid && printed.pid && session.pid !== printed.pid) {
      // A parent is passing on a child's output, so the link is to the parent's logging.
      if (!this.debugged.has(printed.pid)) this.sight(printed, { pid: printed.pid });
      return;
    }
    const isTrace = !link || printed.frames.some(({ line }) => line === link.line);
    this.sight(isTrace ? printed : { ...printed, frames: [link] }, { ...session, pid: printed.pid });
  }

  /** Raw stderr, as `outputCapture: "std"` gives it. */
  chunk(text: string): void {
    this.splitter.push(text);
    this.idle = this.idle?.refresh() ?? setTimeout(() => this.splitter.idle(), IDLE_MS);
  }

  async end(): Promise<void> {
    clearTimeout(this.idle);
    this.splitter.end();
    this.ended = true;
    await this.settling;
  }

  private sight(printed: Printed, origin: Origin): void {
    if (this.ended || this.host.recorded.has(origin, printed.message)) return;
    const { type, code, message, frames } = printed;
    const key = JSON.stringify([origin.pid, origin.thread, type, code, fold(message), frames]);
    const known = this.pending.get(key);
    if (known) {
      add(known, { printed, origin, count: 1 });
      return;
    }
    if (this.pending.size === 0) {
      this.settling = this.settling
        .then(() => this.settle())
        .catch((error: unknown) => this.host.log(`Could not read the console: ${causeOf(error)}`));
    }
    if (this.pending.size < LIMITS.sites) this.pending.set(key, { printed, origin, count: 1 });
    else this.host.sink.notice('sitesCut');
  }

  private async settle(): Promise<void> {
    const sightings = this.pending;
    this.pending = new Map();
    await this.host.drainAgents();
    for (const [key, sighting] of sightings) {
      if (!this.host.recorded.has(sighting.origin, sighting.printed.message)) this.report(key, sighting);
    }
  }

  private report(key: string, sighting: Sighting): void {
    const { sink, cwd } = this.host;
    const { type, code, message, declaredBy } = sighting.printed;
    const atLeast = type === 'DeprecationWarning';
    const known = this.reported.get(key);
    if (known) {
      add(known.total, sighting);
      known.handle.tally({ count: known.total.count, varied: known.total.varied, atLeast });
    } else {
      const { origin, count, varied } = sighting;
      const report = {
        type,
        code,
        message,
        stack: { frames: framesOf(sighting.printed, cwd), declaredBy },
        origin,
        source: 'console',
      } as const;
      const handle = sink.report(report, { count, varied, atLeast });
      if (this.reported.size < LIMITS.sites) this.reported.set(key, { handle, total: sighting });
      sink.notice('consoleOnly');
    }
  }
}

/** depd's paths are relative. */
function framesOf({ frames, declaredBy }: Printed, cwd: string | undefined): readonly Frame[] {
  if (!declaredBy || !cwd) return frames;
  return frames.map((frame) =>
    frame.file.includes(':/') ? frame : { ...frame, file: path.resolve(cwd, frame.file) },
  );
}

function add(total: Sighting, more: Sighting): void {
  total.count += more.count;
  if (more.varied || more.printed.message !== total.printed.message) total.varied = true;
}
