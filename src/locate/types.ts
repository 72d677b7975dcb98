import type { WarningText } from '../protocol/records';
import type { Site } from '../syntax/sites';
import type { LocateRequest } from './clues/clues';
import type { SourceFrame } from './frames/sourceFrames';
import type { Leak } from './listeners/leak';
import type { Breakage } from './removals/breakage';
import type { Blame, Rule } from './rules/blame';
import type { Story } from './story';

export interface Location extends Blame, Story {
  readonly rule: Rule;
  readonly site?: Site;
  readonly frames: readonly SourceFrame[];
  readonly note?: string;
  /** Identifies the code that raised it. Similar messages from there have one cause. */
  readonly raisedAt?: string;
  readonly breakage?: Breakage;
  readonly leak?: Leak;
  /** The words for a breakage, or for a pair of warnings, which replace those of the report. */
  readonly text?: WarningText;
  /** It was only a suspicion of the agent's, and is no warning. */
  readonly isDismissed?: boolean;
}

export type Locate = (request: LocateRequest) => Promise<Location>;

/** What the locator's thread answers to a batch of requests. */
export interface Reply {
  readonly locations: readonly Location[];
  readonly log: readonly string[];
}

export const NOWHERE: Location = {
  rule: 'none',
  whose: 'unknown',
  chain: [],
  frames: [],
  blameRule: 'unsettled',
  blameReason: 'Its stack could not be read.',
};
