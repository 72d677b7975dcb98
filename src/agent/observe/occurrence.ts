import type { Frame, Suspicion } from '../../protocol/frames';
import type { Notice, WarningText } from '../../protocol/records';
import type { AnyFunction, CallSite } from './callSites';
import type { Excess } from './listeners';
import type { RepeatCounter } from './repeat';

/** One emission, as a hook saw it. */
export interface Occurrence extends WarningText {
  readonly sites: readonly CallSite[];
  /** The frames in the `stack` of an Error that was passed, or of the call where V8 gives only text. */
  readonly errorStack?: string;
  readonly opened?: readonly Frame[];
  /** For a handler that came late, text with the frames of the error that had rejected its promise. */
  readonly rejection?: string;
  /** The function that `sites` was trimmed at. */
  readonly ctor?: AnyFunction;
  /** The frames that trimming removed. Only a new stack needs them. */
  readonly trimmed?: () => readonly Frame[];
  readonly declaredBy?: string;
  /** The emitter that has too many listeners. Nothing may keep it. */
  readonly excess?: Excess;
  /** Whoever raised it reports each caller only once. */
  readonly once?: boolean;
  /** Node keeps quiet about this call, having warned of an earlier one. */
  readonly isUnreported?: boolean;
  /** It is no warning unless the code at its place shows a use of something that Node removes. */
  readonly suspicion?: Suspicion;
  /** For a place that was found by reading a file, and so has no call site. It comes before `sites`. */
  readonly frames?: readonly Frame[];
  /** For a later call that a breakpoint has seen: sets its "already warned" flag for that function. */
  readonly setWarned?: (warned: boolean) => void;
}

/** Where occurrences go. */
export interface OccurrenceSink {
  /** Returns where to count immediate repeats, if they need no more than counting. */
  record(occurrence: Occurrence): RepeatCounter | undefined;
  notice(notice: Notice): void;
  fault(cause: string): void;
}

export const isDeprecateWrapper = ({ ctor, trimmed }: Occurrence): boolean =>
  ctor !== undefined && trimmed?.().some(({ file }) => file === 'node:internal/util') === true;

/** A hook in front of one of Node's functions has no frame of it. This stands in, and shows that the warning is Node's. */
export const calledIn = (module: string, name: string) => (): Frame[] => [
  { file: `node:${module}`, line: 1, column: 1, name },
];
