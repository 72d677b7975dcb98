import type { ChildProcess } from 'node:child_process';
import * as fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Locate } from '../locate/types';
import type * as LocatorModule from '../locate/worker';
import { Store } from '../model/store';
import { causeOf } from '../protocol/messages';
import type { Notice, Origin } from '../protocol/records';
import type { Log, Report, RunContext, RunSink } from '../protocol/runs';
import { NO_PROCESS } from '../protocol/unwatched';
import { Inbox, POLL_MS } from '../records/inbox';
import { RecordedMessages } from '../records/recordedMessages';
import { UnsettledAwaits } from '../records/unsettledAwaits';
import { WindowFolder } from '../records/windowFolder';
import type { Trial } from '../upgrade/types';
import { runChild, type ChildOptions, type Ending } from './child';
import { environmentFor } from './environment';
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

const window = new WindowFolder();
process.once('exit', () => window.dispose());

/** A folder that is removed however this process ends. */
export function newTemporaryFolder(): string {
  window.ensure();
  const folder = window.newRecordFolder();
  fs.mkdirSync(folder);
  return folder;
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
  onStart?: (child: ChildProcess) => void,
): Promise<Outcome> {
  const collector = new Collector(options, project);
  const { sink, log } = collector;
  const run = await runWatched(options, { sink, log, env: process.env, onStart });
  reportRefusedFlags(sink, { command: options.command, cwd: project.cwd, exitCode: run.exitCode });
  return collector.outcomeOf(run);
}

interface Watching extends ChildOptions {
  readonly sink: RunSink;
  readonly log: Log;
  readonly awaits?: UnsettledAwaits;
}

/** Runs the command with the agent, and reads its records as they come. */
export async function runWatched(options: Options, watching: Watching): Promise<WatchedRun> {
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

  let inbox: Inbox | undefined;
  let { env } = watching;
  try {
    window.ensure();
    const host = { log, recorded: new RecordedMessages(), awaits, expectPause: () => undefined, sinkFor };
    inbox = new Inbox(window.newRecordFolder(), host, { everySite: true, pause: 0 });
    env = environmentFor(options, inbox.folder, env);
  } catch (error) {
    log(`The command ran unwatched, as there is no folder for records: ${causeOf(error)}`);
  }

  const ending = runChild(options.command, { ...watching, env });
  // What a SIGKILL left of an earlier run.
  window.sweep().catch(() => undefined);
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
