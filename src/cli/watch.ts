import type { ChildProcess } from 'node:child_process';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Locate } from '../locate/types';
import type * as LocatorModule from '../locate/worker';
import { Store } from '../model/store';
import { causeOf } from '../protocol/messages';
import type { Notice, Origin } from '../protocol/records';
import type { Log, RunSink } from '../protocol/runs';
import { NO_PROCESS } from '../protocol/unwatched';
import { Inbox, POLL_MS } from '../records/inbox';
import { RecordedMessages } from '../records/recordedMessages';
import { UnsettledAwaits } from '../records/unsettledAwaits';
import { WindowFolder } from '../records/windowFolder';
import { runChild, type Ending } from './child';
import { environmentFor } from './environment';
import { needsEveryTask, type Options } from './options';
import { reportRefusedFlags } from './refusedFlags';
import { watchedOf, type Watched } from '../baseline/gaps';
import { launcherOf } from '../baseline/launchers';
import type { ProjectFolders } from '../project/folders';

export interface Outcome extends Ending {
  readonly store: Store;
  /** Those in which the agent ran. */
  readonly processes: readonly Origin[];
  /** In a fix, the names of the packages that were loaded. */
  readonly loaded: ReadonlySet<string>;
  /** Our own faults, and input that was skipped. */
  readonly log: readonly string[];
}

const window = new WindowFolder();
process.once('exit', () => window.dispose());

/** Runs the command with the agent. Its records are read as they come, and removed however this process ends. */
export async function watchCommand(
  options: Options,
  { cwd, root }: ProjectFolders,
  onStart?: (child: ChildProcess) => void,
): Promise<Outcome> {
  const lines = new Set<string>();
  const log: Log = (line) => void lines.add(line);
  const store = new Store(lazyLocate(log), { changed: () => undefined, pausesChanged: () => undefined });
  const sink = store.startRun({ key: '', label: options.command.join(' '), context: { roots: [root], cwd } });
  const processes: Origin[] = [];
  const loaded = new Set<string>();
  function sinkFor(origin: Origin | undefined): RunSink {
    if (origin?.thread === 0 && origin.pid !== NO_PROCESS) processes.push(origin);
    // A launcher's own Node and its own deprecations hide nothing of the project's.
    const isHarmless = (notice: string) =>
      /^deprecat|^depd|^targetNotLater/.test(notice) && launcherOf(origin?.script) !== undefined;
    return {
      ...sink,
      notice: (notice) => (isHarmless(notice) ? undefined : sink.notice(notice)),
      loaded: (name) => void loaded.add(name),
    };
  }

  let inbox: Inbox | undefined;
  let { env } = process;
  try {
    window.ensure();
    const host = {
      log,
      recorded: new RecordedMessages(),
      awaits: new UnsettledAwaits(),
      expectPause: () => undefined,
      sinkFor,
    };
    inbox = new Inbox(window.newRecordFolder(), host, { everySite: true, pause: 0 });
    env = environmentFor(options, inbox.folder);
  } catch (error) {
    log(`The command ran unwatched, as there is no folder for records: ${causeOf(error)}`);
  }

  const ending = runChild(options.command, env, onStart);
  // What a SIGKILL left of an earlier run.
  window.sweep().catch(() => undefined);
  const polling = setInterval(() => void inbox?.drain(), POLL_MS);
  const { hasStarted, exitCode } = await ending;
  clearInterval(polling);
  await inbox?.drain();
  reportRefusedFlags(sink, { command: options.command, cwd, exitCode });
  inbox?.close();
  await nextTurn();
  sink.end();
  return { hasStarted, exitCode, store, processes, loaded, log: [...lines] };
}

/** How much of a run was watched. */
export const watchedIn = (
  processes: readonly Origin[],
  notices: ReadonlySet<Notice>,
  options: Options,
): Watched =>
  watchedOf(processes, notices, { program: options.command[0], runsEveryTask: needsEveryTask(options) });

/** A command that raises nothing never loads the locator. */
function lazyLocate(log: Log): Locate {
  let locate: Locate | undefined;
  return (request) => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads on first use
    locate ??= (require('../locate/worker') as typeof LocatorModule).locateInThisThread(log);
    return locate(request);
  };
}
