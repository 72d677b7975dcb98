// Starts the user's command with the agent, and with a folder for its records.
import * as fs from 'node:fs';
import { causeOf } from '../protocol/messages';
import { destinationOf } from '../protocol/preload';
import { unwatchedRecords } from '../protocol/unwatched';
import { WindowFolder, writeControl } from '../records/windowFolder';
import { runChild, type ChildOptions, type Ending } from './child';
import { environmentFor } from './environment';
import type { Options } from './options';

/** A command that has been started. */
export interface Launch {
  readonly ending: Promise<Ending>;
  /** Where its records go. It has either this or `whyUnwatched`. */
  readonly folder?: string;
  readonly whyUnwatched?: string;
}

let window: WindowFolder | undefined;

/** A folder that is removed however this process ends. */
export function newTemporaryFolder(): string {
  if (!window) process.once('exit', () => window?.dispose());
  window ??= new WindowFolder();
  window.ensure();
  const folder = window.newRecordFolder();
  fs.mkdirSync(folder, { mode: 0o700 });
  return folder;
}

export function launch(options: Options, child: ChildOptions): Launch {
  let { env } = child;
  let watching: Omit<Launch, 'ending'>;
  try {
    const folder = newTemporaryFolder();
    writeControl(folder, { everySite: true, pause: 0 });
    env = environmentFor(options, folder, env);
    watching = { folder };
  } catch (error) {
    watching = { whyUnwatched: `there is no folder for records: ${causeOf(error)}` };
  }
  tellOuterRuns();
  const ending = runChild(options.command, { ...child, env });
  removeWhatKilledRunsLeft();
  return { ...watching, ending };
}

function removeWhatKilledRunsLeft(): void {
  try {
    window?.sweepNow();
  } catch {
    // The next run tries again.
  }
}

/** A process reports to one run. If another `node-warnings` watches this one, it must not take that for silence. */
function tellOuterRuns(): void {
  const preloads = (process as { _preload_modules?: string[] })._preload_modules ?? [];
  const outerRuns = preloads
    .flatMap((preload) => destinationOf(preload) ?? [])
    .filter(({ isCommand }) => isCommand);
  for (const { folder } of outerRuns) {
    const { file, text } = unwatchedRecords(folder, 'it reports to another node-warnings inside the command');
    try {
      fs.writeFileSync(file, text);
    } catch {
      // That run has ended.
    }
  }
}
