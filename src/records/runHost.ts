import type { Control } from '../protocol/channel';
import type { Origin } from '../protocol/records';
import type { Log, PausePoint, RunSink, RunStart } from '../protocol/runs';
import type { RecordedMessages } from './recordedMessages';
import type { UnsettledAwaits } from './unsettledAwaits';
import type { WindowFolder } from './windowFolder';

/** What any run needs of the window that it is in. */
export interface RunHost {
  readonly log: Log;
  readonly window: WindowFolder;
  readonly recorded: RecordedMessages;
  readonly awaits: UnsettledAwaits;
  readonly expectPause: (origin: Origin, point: PausePoint) => void;
  control(): Control;
  workspaceFolders(): string[];
  startRun(start: RunStart): RunSink;
}
