import type { Stack } from './frames';
import type { Growth } from './listeners';
import type { Caveat } from './removals';

export const VERSION = 1;

/** The newest major version of Node that the tests run on. */
export const NEWEST_TESTED_NODE = 26;

export const NOTICES = [
  'deprecationsOff',
  'deprecationSilenced',
  'messageCut',
  'framesCut',
  'messagesCut',
  'stacksCut',
  'sitesCut',
  'bytesCut',
  'countsLate',
  'repeatsSampled',
  'badRecords',
  'consoleOnly',
  'remote',
  'noAgent',
  'otherRuntime',
  'childUnwatched',
  'removalsCut',
  'targetNotLater',
  'importsUnchecked',
  'runFailed',
  'depdOff',
  'deprecatedCallsCut',
  'hookFailed',
  'recordsDeleted',
] as const;

/** Something that a run could not see, or had to drop. */
export type Notice = (typeof NOTICES)[number];

export interface WarningText {
  readonly type: string;
  readonly code?: string;
  readonly message: string;
  readonly detail?: string;
}

/** Why a warning may have callers that were not seen: only its first is reported, or watching ran out of budget. */
export const HIDDEN_CALLERS = ['once', 'budget'] as const;

/** Up to this count each repeat is written at once; beyond it, in batches. */
export const PROMPT_REPEATS = 20;

export interface Tally {
  readonly count: number;
  /** Not every occurrence was counted. */
  readonly atLeast?: boolean;
  readonly hiddenCallers?: (typeof HIDDEN_CALLERS)[number];
  /** The occurrences differ in a number or an id. */
  readonly varied?: boolean;
  readonly growth?: Growth;
}

export interface Origin {
  readonly pid?: number;
  readonly thread?: number;
  readonly node?: string;
  readonly script?: string;
  readonly cwd?: string;
  /** The later Node that the process is checked for. */
  readonly target?: number;
  /** For a process on the later Node that a check has tried, the version of today's. */
  readonly triedFrom?: string;
  /** The script of package.json that led to the process. */
  readonly packageScript?: string;
}

/** One command typed in a terminal. */
export interface Command {
  readonly id: string;
  readonly cwd: string;
  readonly label: string;
}

/** One line of JSON each. A thread's stream opens with `process`; ids count within a stream. */
export type AgentRecord =
  | ({ readonly kind: 'process'; readonly version: number; readonly command?: Command } & Origin)
  | ({ readonly kind: 'stack'; readonly id: number } & Stack)
  | ({
      readonly kind: 'warning';
      readonly id: number;
      readonly stack: number;
      readonly isUnreported?: boolean;
    } & WarningText &
      Omit<Tally, 'count'>)
  | ({ readonly kind: 'count'; readonly id: number } & Tally)
  /** Repeats wait to be written, until the next `count`. */
  | { readonly kind: 'batch' }
  | { readonly kind: 'ask'; readonly id: number; readonly ticket: string }
  | ({ readonly kind: 'caveat' } & Caveat)
  | { readonly kind: 'loaded'; readonly name: string }
  | { readonly kind: 'notice'; readonly notice: Notice }
  | { readonly kind: 'fault'; readonly cause: string };

/** Stands for the messages of a site that has too many. */
export const OTHER_MESSAGES = 'Further messages from this site, too many to list';
