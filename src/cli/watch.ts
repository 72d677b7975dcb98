import * as path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as BatchModule from '../locate/batch';
import type { Locate } from '../locate/types';
import { Store } from '../model/store';
import { COMMAND_VARIABLE } from '../protocol/channel';
import { causeOf } from '../protocol/messages';
import { refusesPreload } from '../protocol/nodeOptions';
import type { Log } from '../protocol/runs';
import { AgentFile } from '../records/agentFile';
import { keyIn, ourOptions, withOptions } from '../records/environment';
import { Inbox, POLL_MS } from '../records/inbox';
import { RecordedMessages } from '../records/recordedMessages';
import { UnsettledAwaits } from '../records/unsettledAwaits';
import { WindowFolder } from '../records/windowFolder';
import { runChild, type Ending } from './child';
import type { Options } from './options';
import type { ProjectFolders } from '../project/folders';

export interface Outcome extends Ending {
  readonly store: Store;
  /** Whether the agent ran in any process. */
  readonly wasWatched: boolean;
  /** Our own faults, and input that was skipped. */
  readonly log: readonly string[];
}

/** Runs the command with the agent. Its records are read as they come, and removed however this process ends. */
export async function watchCommand(options: Options, { cwd, root }: ProjectFolders): Promise<Outcome> {
  const lines = new Set<string>();
  const log: Log = (line) => void lines.add(line);
  const store = new Store(lazyLocate(log), { changed: () => undefined, pausesChanged: () => undefined });
  const sink = store.startRun({ key: '', label: options.command.join(' '), context: { roots: [root], cwd } });
  let wasWatched = false;

  const window = new WindowFolder();
  process.once('exit', () => window.dispose());
  let inbox: Inbox | undefined;
  try {
    window.ensure();
    const host = {
      log,
      recorded: new RecordedMessages(),
      awaits: new UnsettledAwaits(),
      expectPause: () => undefined,
      sinkFor: () => ((wasWatched = true), sink),
    };
    inbox = new Inbox(window.newRecordFolder(), host, { everySite: false, pause: 0 });
  } catch (error) {
    log(`The command ran unwatched, as there is no folder for records: ${causeOf(error)}`);
  }

  const ending = runChild(options.command, inbox ? environmentFor(options, inbox.folder) : process.env);
  // What a SIGKILL left of an earlier run.
  window.sweep().catch(() => undefined);
  const polling = setInterval(() => void inbox?.drain(), POLL_MS);
  const { hasStarted, exitCode } = await ending;
  clearInterval(polling);
  await inbox?.drain();
  inbox?.close();
  await nextTurn();
  return { hasStarted, exitCode, store, wasWatched, log: [...lines] };
}

function environmentFor({ command, pendingDeprecations }: Options, folder: string): NodeJS.ProcessEnv {
  const key = keyIn(process.env, 'NODE_OPTIONS');
  const existing = process.env[key] ?? '';
  const agent = refusesPreload([...command, existing].join(' ')) ? undefined : agentFile();
  // As in a terminal, the first process makes itself known even if it raises nothing.
  const options = withOptions(
    existing,
    ourOptions({ agent, pendingDeprecations }, { kind: 'terminal', folder }),
  );
  return { ...process.env, [key]: options || undefined, [COMMAND_VARIABLE]: undefined };
}

function agentFile(): string {
  const bundle = path.join(__dirname, 'agent.js');
  try {
    return new AgentFile(bundle).install();
  } catch {
    // Containers often have no home to write to. The copy matters only to a daemon that outlives this package.
    return bundle;
  }
}

/** A command that raises nothing never loads the locator. */
function lazyLocate(log: Log): Locate {
  let locate: Locate | undefined;
  return (request) => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads on first use
    locate ??= (require('../locate/batch') as typeof BatchModule).locateInThisThread(log);
    return locate(request);
  };
}
