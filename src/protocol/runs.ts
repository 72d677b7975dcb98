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
  readonly file?: string;
  readonly line?: number;
}

/** Where capture delivers a run. */
export interface RunSink {
  report(report: Report, tally: Tally): ReportHandle;
  notice(notice: Notice): void;
  /** A process is being checked for a later Node, and may have met something that the check cannot see into. */
  checking(target: number, caveat?: Caveat): void;
  /** Only the runs of a fix tell of each package. */
  loaded?(name: string): void;
  end(): void;
}

export type Log = (line: string) => void;
