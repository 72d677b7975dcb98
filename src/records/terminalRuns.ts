import * as path from 'node:path';
import type { Command, Origin } from '../protocol/records';
import type { RunSink } from '../protocol/runs';
import { Inbox, POLL_MS } from './inbox';
import type { RunHost } from './runHost';
import { isAlive } from './windowFolder';

const REMEMBERED_RUNS = 20;

interface TerminalRun {
  readonly sink: RunSink;
  readonly pids: Set<number>;
}

/**
 * The runs of the window's terminals, which share one record folder. Each command is a run, and ends
 * when its processes have.
 */
export class TerminalRuns {
  readonly inbox: Inbox;
  private readonly runs = new Map<string, TerminalRun>();
  /** A child can outlive its command, and must not then start a run that replaces the command's own. */
  private readonly ended = new Map<string, RunSink>();
  private readonly polling: NodeJS.Timeout;
  private latest: RunSink | undefined;

  constructor(private readonly host: RunHost) {
    const { window, recorded, awaits, log, expectPause } = host;
    window.ensure();
    this.inbox = new Inbox(
      path.join(window.path, 'terminals'),
      {
        recorded,
        awaits,
        log,
        sinkFor: (origin, command) => (origin && command ? this.join(origin, command) : this.latest),
        expectPause,
      },
      host.control(),
    );
    this.polling = setInterval(() => void this.reap(), POLL_MS);
  }

  dispose(): void {
    clearInterval(this.polling);
    this.inbox.close();
    this.runs.forEach(({ sink }) => sink.end());
  }

  private join({ pid }: Origin, { id, cwd, label }: Command): RunSink {
    let run = this.runs.get(id);
    if (!run) {
      // The last run of the same command is replaced only if it is known to have ended.
      for (const { pids, sink } of this.runs.values()) if (![...pids].some(isAlive)) sink.end();
      const context = { roots: this.host.workspaceFolders(), cwd };
      const sink = this.ended.get(id) ?? this.host.startRun({ key: `${cwd}\n${label}`, label, context });
      run = { sink, pids: new Set() };
      this.runs.set(id, run);
    }
    if (pid) run.pids.add(pid);
    return (this.latest = run.sink);
  }

  private async reap(): Promise<void> {
    // A stream's name starts with its process id. What has died before the drain has no more to write.
    const dead = this.inbox.streams().filter(([name]) => !isAlive(parseInt(name, 10)));
    const ended = [...this.runs].filter(([, { pids }]) => ![...pids].some(isAlive));
    await this.inbox.drain();

    for (const [name] of dead) this.inbox.retire(name);
    for (const [id, { sink, pids }] of ended) {
      if ([...pids].some(isAlive)) continue;
      sink.end();
      this.runs.delete(id);
      this.ended.set(id, sink);
    }
    for (const id of [...this.ended.keys()].slice(0, -REMEMBERED_RUNS)) this.ended.delete(id);
  }
}
