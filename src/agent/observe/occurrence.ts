import type { Frame } from '../../protocol/frames';
import type { Notice, WarningText } from '../../protocol/records';
import type { AnyFunction, CallSite } from './callSites';

/** One emission, as a hook saw it. */
export interface Occurrence extends WarningText {
  readonly sites: readonly CallSite[];
  /** The frames in the `stack` of an Error that was passed. */
  readonly errorStack?: string;
  readonly opened?: readonly Frame[];
  /** The function that `sites` was trimmed at. */
  readonly ctor?: AnyFunction;
  /** The frames that trimming removed. Only a new stack needs them. */
  readonly trimmed?: () => readonly Frame[];
  readonly declaredBy?: string;
  /** Whoever raised it reports it only once. */
  readonly once?: boolean;
  /** For a later call that Node keeps quiet about: sets its "already warned" flag for that function. */
  readonly setWarned?: (warned: boolean) => void;
}

/** Where occurrences go. */
export interface OccurrenceSink {
  record(occurrence: Occurrence): void;
  /** Counts it if it repeats the last occurrence, which needs only the first few frames. Returns whether it did. */
  recordRepeat(text: WarningText, sitesUpTo: (depth: number) => readonly CallSite[]): boolean;
  notice(notice: Notice): void;
  fault(cause: string): void;
}

export const isDeprecateWrapper = ({ ctor, trimmed }: Occurrence): boolean =>
  ctor !== undefined && trimmed?.().some(({ file }) => file === 'node:internal/util') === true;
