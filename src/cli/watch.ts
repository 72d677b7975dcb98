import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Locate } from '../locate/types';
import type * as LocatorModule from '../locate/worker';
import { Store } from '../model/store';
import type { Notice, Origin } from '../protocol/records';
import type { Log, Report, RunContext, RunSink } from '../protocol/runs';
import { NO_PROCESS } from '../protocol/unwatched';
import { Inbox, POLL_MS } from '../records/inbox';
import { RecordedMessages } from '../records/recordedMessages';
import { UnsettledAwaits } from '../records/unsettledAwaits';
import type { Trial } from '../upgrade/types';
import type { Ending } from './child';
import { launch, type Launch } from './launch';
import { needsEveryTask, type Options } from './options';
import { reportRefusedFlags } from './refusedFlags';
import { watchedOf, type Watched } from '../baseline/gaps';
import { launcherOf } from '../baseline/launchers';
import type { ProjectFolders } from '../project/folders';

interface WatchedRun extends Ending {
  /** Those in which the agent ran. */
  readonly processes: readonly Origin[];
}

export interface Outcome extends WatchedRun {
  readonly store: Store;
  /** With `--try-node`, the rest is about today's run, but the store also has what the later Node adds. */
  readonly trial?: Trial;
  /** In a fix, the names of the packages that were loaded. */
  readonly loaded: ReadonlySet<string>;
  /** Our own faults, and input that was skipped. */
  readonly log: readonly string[];
}

/** Where the warnings of a command come together. */
export class Collector {
  readonly store: Store;
  readonly sink: RunSink;
  readonly context: RunContext;
  readonly locate: Locate;
  private readonly lines = new Set<string>();
  private readonly loaded = new Set<string>();
  readonly log: Log = (line) => void this.lines.add(line);

  constructor({ command }: Options, { cwd, root }: ProjectFolders) {
    this.context = { roots: [root], cwd };
    this.locate = lazyLocate(this.log);
    this.store = new Store(this.locate, { changed: () => undefined, pausesChanged: () => undefined });
    const sink = this.store.startRun({ key: '', label: command.join(' '), context: this.context });
    this.sink = { ...sink, loaded: (name) => void this.loaded.add(name) };
  }

  async outcomeOf({ hasStarted, exitCode, processes }: WatchedRun): Promise<Outcome> {
    // The last reports are still being located.
    await nextTurn();
    this.sink.end();
    return { hasStarted, exitCode, processes, store: this.store, loaded: this.loaded, log: [...this.lines] };
  }
}

export async function watchCommand(
  options: Options,
  project: ProjectFolders,
  launched: Launch = launch(options, { env: process.env }),
): Promise<Outcome> {
  const collector = new Collector(options, project);
  const run = await follow(launched, collector);
  reportRefusedFlags(collector.sink, { command: options.command, cwd: project.cwd, exitCode: run.exitCode });
  return collector.outcomeOf(run);
}

interface Watching {
  readonly sink: RunSink;
  readonly log: Log;
  readonly awaits?: UnsettledAwaits;
}

/** Reads the records of a command as they come, until it ends. */
export async function follow(
  { ending, folder, whyUnwatched }: Launch,
  watching: Watching,
): Promise<WatchedRun> {
  const { sink, log, awaits = new UnsettledAwaits() } = watching;
  const processes: Origin[] = [];
  function sinkFor(origin: Origin | undefined): RunSink {
    if (origin?.thread === 0 && origin.pid !== NO_PROCESS) processes.push(origin);
    // A launcher's own Node and its own deprecations hide nothing of the project's.
    const isHarmless = (notice: string) =>
      /^deprecat|^depd|^targetNotLater/.test(notice) && launcherOf(origin?.script) !== undefined;
    return {
      ...sink,
      report: (report, tally) => sink.report(withStarters(report, processes), tally),
      notice: (notice) => (isHarmless(notice) ? undefined : sink.notice(notice)),
    };
  }

  if (whyUnwatched) log(`The command ran unwatched, as ${whyUnwatched}`);
  const host = { log, recorded: new RecordedMessages(), awaits, expectPause: () => undefined, sinkFor };
  const inbox = folder === undefined ? undefined : new Inbox(folder, host);
  const polling = setInterval(() => void inbox?.drain(), POLL_MS);
  const ended = await ending;
  clearInterval(polling);
  await inbox?.drain();
  inbox?.close();
  return { ...ended, processes };
}

/** A process gets its flags from the one that started it, so their place may be in that one's files. */
function withStarters(report: Report, processes: readonly Origin[]): Report {
  const { suspicion, loaded = [] } = report.stack;
  if (suspicion?.sighting !== 'flag') return report;
  const scripts = processes.flatMap(({ script }) => script ?? []);
  return { ...report, stack: { ...report.stack, loaded: [...loaded, ...scripts] } };
}

/** How much of a run was watched. */
export function watchedIn(
  { processes, trial }: Outcome,
  notices: ReadonlySet<Notice>,
  options: Options,
): Watched {
  const command = { program: options.command[0], runsEveryTask: needsEveryTask(options) };
  const watched = watchedOf(processes, notices, command);
  return { ...watched, gaps: [...new Set([...watched.gaps, ...(trial?.gaps ?? [])])] };
}

/** A command that raises nothing never loads the locator. */
function lazyLocate(log: Log): Locate {
  let locate: Locate | undefined;
  return (request) => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads on first use
    locate ??= (require('../locate/worker') as typeof LocatorModule).locateInThisThread(log);
    return locate(request);
  };
}
