// Starts the user's command with the agent, and with a folder for its records.
import * as fs from 'node:fs';
import { causeOf } from '../protocol/messages';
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
  const ending = runChild(options.command, { ...child, env });
  // What a SIGKILL left of an earlier run.
  window?.sweep().catch(() => undefined);
  return { ...watching, ending };
}
