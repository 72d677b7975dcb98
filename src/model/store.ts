import type { Locate, Location } from '../locate/types';
import { oneLine } from '../protocol/plainText';
import type { Tally } from '../protocol/records';
import type { Report, ReportHandle, RunSink, RunStart } from '../protocol/runs';
import { errorsThatStay, isEndedBy } from './checkedRuns';
import type { Mute } from './mutes';
import { PausedWarnings } from './pausedWarnings';
import { PauseRules } from './pauses';
import { addTally, Run, type RunWarning } from './run';
import { renamed, Sources } from './sources';
import { viewOf, type View } from './view';

/** Ended runs that raised nothing are kept only to tell what is new in their next run. */
const MOST_EMPTY_RUNS = 100;

export interface StoreEvents {
  changed(): void;
  pausesChanged(): void;
}

/** The warnings of all runs. */
export class Store {
  readonly pauses: PauseRules;
  private readonly sources = new Sources();
  private runs: Run[] = [];
  private currentMutes: readonly Mute[] = [];
  private cached: View | undefined;
  private judge = (view: View) => view;
  /** It differs after each change in the runs, but not after an edit of a file. */
  revision = 0;

  constructor(
    private readonly locate: Locate,
    private readonly events: StoreEvents,
  ) {
    this.pauses = new PauseRules(() => {
      events.pausesChanged();
      events.changed();
    });
  }

  get view(): View {
    if (!this.cached) {
      this.cached = this.judge(viewOf(this.runs, this.sources, this.currentMutes));
      this.sources.keepOnly(this.cached.files);
    }
    return this.cached;
  }

  /** Whether there are reports that the view does not have yet. */
  get isLocating(): boolean {
    return this.runs.some(({ unlocated }) => unlocated > 0);
  }

  get mutes(): readonly Mute[] {
    return this.currentMutes;
  }

  setMutes(mutes: readonly Mute[]): void {
    this.currentMutes = mutes;
    this.cached = undefined;
    this.pauses.changed();
  }

  /** `judge` adds a baseline's verdicts to each view. */
  setJudge(judge: (view: View) => View): void {
    this.judge = judge;
    this.viewChanged();
  }

  /** Oldest first. Whoever changes their entries calls `changed`. */
  get allRuns(): readonly Run[] {
    return this.runs;
  }

  /** Takes a run that has ended elsewhere, in place of the ended ones with its key. */
  addRun(run: Run): void {
    this.runs = [...this.runs.filter(({ ended, start }) => !ended || start.key !== run.start.key), run];
    this.changed();
  }

  removeRuns(key: string): void {
    this.runs = this.runs.filter(({ start }) => start.key !== key);
    this.changed();
  }

  /** Whether its call is still in the code. */
  isStanding(location: Location): boolean {
    return this.sources.follow(location) !== undefined;
  }

  startRun(start: RunStart): RunSink {
    const replaced = this.runs.filter((run) => run.ended && run.start.key === start.key);
    const previous = replaced.length > 0 ? new Set(replaced.flatMap((run) => run.known)) : undefined;
    const empty = this.runs.filter((run) => run.ended && run.entries.size === 0).slice(0, -MOST_EMPTY_RUNS);
    const run = new Run(start, previous);
    const paused = new PausedWarnings();
    this.runs = [
      ...this.runs.filter((other) => !replaced.includes(other) && !empty.includes(other)),
      ...errorsThatStay(replaced),
      run,
    ];
    this.changed();
    return {
      report: (report, tally) => this.report(run, report, tally, paused),
      notice: (notice) => {
        if (run.notices.has(notice)) return;
        run.notices.add(notice);
        this.changed();
      },
      started: ({ node }) => void (run.node = node),
      checking: (target, caveat) => {
        run.check ??= { target, caveats: new Map() };
        if (caveat) run.check.caveats.set(caveat.name, caveat);
        this.changed();
      },
      end: () => {
        run.ended = true;
        this.runs = this.runs.filter((other) => !isEndedBy(other, run));
        this.changed();
      },
    };
  }

  clear(): void {
    this.runs = this.runs.filter(({ ended }) => !ended);
    this.runs.forEach((run) => run.clear());
    this.changed();
  }

  /** `null` is a deleted file. */
  fileChanged(file: string, content: string | Uint8Array | null): void {
    if (this.sources.set(file, content)) this.viewChanged();
  }

  fileRenamed(from: string, to: string): void {
    for (const run of this.runs) {
      for (const entry of run.entries.values()) entry.location = renamed(entry.location, from, to);
    }
    this.changed();
  }

  private report(run: Run, report: Report, first: Tally, paused: PausedWarnings): ReportHandle {
    let latest = first;
    let counted: Tally = { count: 0 };
    let location: Location | undefined;
    let entry: RunWarning | undefined;

    const count = () => {
      if (!location || location.isDismissed) return;
      // After "Clear", a warning that goes on comes back, and counts from there.
      if (!entry || run.entries.get(entry.id) !== entry)
        entry = latest.count > counted.count ? run.entryFor(report, location) : undefined;
      if (entry) addTally(entry, latest, counted);
      // A report can be taken back for a better one.
      if (entry?.count === 0) run.entries.delete(entry.id);
      counted = latest;
      this.changed();
    };
    run.unlocated++;
    const located = this.locate({ ...report, context: run.start.context }).then((found) => {
      run.unlocated--;
      location = this.sources.intern(found);
      if (found.isDismissed) this.changed();
      count();
      return location;
    });

    return {
      tally: (tally) => {
        latest = tally;
        count();
      },
      pausePoint: async () => {
        const found = await located;
        const text = found.text ?? report;
        const isMuted = this.currentMutes.some((mute) => mute.matches({ ...text, ...found }));
        const isWanted = this.pauses.wants(text) && !isMuted && !found.isDismissed;
        if (!isWanted || !paused.add(text, found)) return undefined;
        const reason = oneLine(`${text.code ?? text.type}: ${text.message}`);
        return { reason, file: found.site?.file, line: found.site?.line };
      },
    };
  }

  changed(): void {
    this.revision++;
    this.viewChanged();
  }

  private viewChanged(): void {
    this.cached = undefined;
    this.events.changed();
  }
}
