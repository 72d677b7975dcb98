import type { Control } from '../protocol/channel';
import type { Log, RunSink, RunStart } from '../protocol/runs';
import type { AgentFile } from './agentFile';
import type { Coverage } from './coverage';
import type { ExpectedPauses } from './pauseFocus';
import type { WindowFolder } from './windowFolder';

/** What the runs of one window share. */
export interface Services {
  readonly log: Log;
  readonly agent: AgentFile;
  readonly window: WindowFolder;
  readonly coverage: Coverage;
  readonly pauses: ExpectedPauses;
  control(): Control;
  workspaceFolders(): string[];
  startRun(start: RunStart): RunSink;
  /** Reads every record folder of the window, as a debugger can attach to a process of another run. */
  drainAll(): Promise<void>;
}

/** File watchers can miss events, so a folder is also read this often while something runs. */
export const POLL_MS = 500;
