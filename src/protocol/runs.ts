import type { Stack } from './frames';
import type { Notice, Origin, Tally, WarningText } from './records';
import type { Caveat } from './removals';

/** What is needed to find a run's files. */
export interface RunContext {
  /** Folders whose code is the user's. */
  readonly roots: readonly string[];
  readonly cwd?: string;
  readonly program?: string;
  /** The name of its configuration in launch.json. */
  readonly launchName?: string;
  readonly localRoot?: string;
  readonly remoteRoot?: string;
  readonly sourceMapPathOverrides?: Readonly<Record<string, string>>;
}

export interface RunStart {
  /** A run replaces the ended runs with the same key. */
  readonly key: string;
  readonly label: string;
  readonly context: RunContext;
  /** Set for a run that the editor did not watch itself. */
  readonly source?: 'report' | 'fix' | 'check';
  /** For a run that was kept from an earlier window, the time of its last new warning. */
  readonly restoredFrom?: number;
  /** What such a run could not see, or what was lost of it, in sentences. */
  readonly notes?: readonly string[];
}

/** The occurrences of one message, on one stack, in one thread. */
export interface Report extends WarningText {
  readonly stack: Stack;
  readonly origin: Origin;
  readonly source: 'agent' | 'console';
  /** Node kept quiet about these calls, having warned of an earlier one. */
  readonly isUnreported?: boolean;
}

export interface ReportHandle {
  tally(tally: Tally): void;
  /** Whether to pause for it and, if so, the frame to select. */
  pausePoint(): Promise<PausePoint | undefined>;
}

export interface PausePoint {
  /** The warning, on one line. */
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
}

/** Where capture delivers a run. */
export interface RunSink {
  report(report: Report, tally: Tally): ReportHandle;
  notice(notice: Notice): void;
  /** A process is being checked for a later Node, and may have met something that the check cannot see into. */
  checking(target: number, caveat?: Caveat): void;
  /** A process has begun to write records. */
  started?(origin: Origin): void;
  /** Only the runs of a fix tell of each package. */
  loaded?(name: string): void;
  end(): void;
}

export type Log = (line: string) => void;
