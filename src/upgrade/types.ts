import type { Location } from '../locate/types';
import type { Notice, Origin, Tally } from '../protocol/records';
import type { Report, RunSink } from '../protocol/runs';
import type { Output } from './output';

export interface LaterNode {
  readonly path: string;
  /** As in `v26.15.0`. */
  readonly version: string;
}

/** One run that a trial asks for. */
export interface RunOrder {
  /** Without it, the command runs on the Node that it finds by itself. */
  readonly node?: LaterNode;
  /** The major to check this run for, with pending deprecations. */
  readonly target?: number;
  /** Its output is not shown. */
  readonly isRepeat?: boolean;
  readonly limitMs?: number;
  readonly sink: RunSink;
  readonly output: Output;
}

export interface RunEnd {
  readonly hasStarted: boolean;
  readonly exitCode: number;
  readonly hasTimedOut: boolean;
  readonly processes: readonly Origin[];
}

/** What a front end hands to a trial. */
export interface TrialHost {
  readonly cwd: string;
  /** Gets the warnings of the first run as they come, and then what the later Node adds. */
  readonly sink: RunSink;
  readonly signal: AbortSignal;
  run(order: RunOrder): Promise<RunEnd>;
  locate(report: Report): Promise<Location>;
  /** Gets the processes of the first run, and throws if the later Node is not later than theirs. */
  checkVersions(processes: readonly Origin[]): void;
  onProgress(text: string): void;
}

/** A report of one run, which can still be taken back. */
export interface Heard {
  readonly report: Report;
  readonly tally: Tally;
  withdraw(): void;
}

export interface TrialRun extends RunEnd {
  readonly heard: readonly Heard[];
  readonly notices: ReadonlySet<Notice>;
  readonly output: Output;
}

export interface Trial {
  readonly node: LaterNode;
  /**
   * `flaky` failed once and then passed. `unsteady` then failed on today's Node too. `elsewhere` ran on another Node
   * than the later one.
   */
  readonly ending: 'passes' | 'flaky' | 'fails' | 'failsToday' | 'unsteady' | 'elsewhere' | 'interrupted';
  readonly today: RunEnd;
  readonly later?: RunEnd;
  /** The origin of the first failure, by which its warning can be found. */
  readonly first?: Origin;
  /** The last lines that the later run printed, if it failed and no error shows why. */
  readonly lastLines: readonly string[];
  /** Why the later run does not prove all, each as a clause. */
  readonly gaps: readonly string[];
  readonly notes: readonly string[];
}
