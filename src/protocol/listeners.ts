// What the agent says of an emitter that has too many listeners.
import type { Frame } from './frames';

/** Listeners with the same source text or, under a debugger, from the same place. */
export interface ListenerGroup {
  readonly count: number;
  /** Of a bound function, the name of the one that was bound. */
  readonly name: string;
  /** The start of its source. A bound or native function has none. */
  readonly text?: string;
  readonly isBound?: boolean;
  /** It has the listener that went over the limit, which the warning's stack added. */
  readonly isLast?: boolean;
  /** Where the function is written. Only a debugger can tell. */
  readonly frame?: Frame;
}

/** An event's listeners at the moment of the warning. */
export interface Listeners {
  /** Undefined for a symbol. */
  readonly event?: string;
  readonly count: number;
  readonly isEventTarget: boolean;
  /** The largest groups, and the last listener's. */
  readonly groups: readonly ListenerGroup[];
}

/** What became of the listeners after the warning. Of several emitters, the fullest counts. */
export interface Growth {
  /** The most that were seen. */
  readonly peak: number;
  /** How many there were at the latest look. Undefined if some emitters were not watched. */
  readonly left?: number;
  /** The emitter has been collected, and its listeners with it. */
  readonly isCollected?: boolean;
  /** The count has not changed for a second, while the program ran on. */
  readonly isSteady?: boolean;
}

/** A longer function is known by its start. */
export const LISTENER_TEXT_LENGTH = 2000;
