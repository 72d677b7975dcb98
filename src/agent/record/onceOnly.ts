import { isInNodeModules, isInternal } from '../../protocol/frames';
import { fold, isNodeDeprecation } from '../../protocol/messages';
import { fileOf } from '../observe/callSites';
import { isDeprecateWrapper, type Occurrence } from '../observe/occurrence';
import type { Counter, Tallies } from './tallies';

/** Starts to watch the later callers of what has just warned, and returns whether they will be seen. */
export type WatchCallers = (occurrence: Occurrence, counter: Counter) => boolean;

/** Node raises these for each call, or for each package. */
const REPEATED = ['DEP0128', 'DEP0132', 'DEP0151', 'DEP0154', 'DEP0155', 'DEP0166', 'DEP0168', 'DEP0174'];

/** Decides which warnings may have callers that were not seen. */
export class OnceOnly {
  /** A package may keep a flag of its own, until the same message from it shows that it does not. */
  private readonly suspected = new Map<string, Counter | 'repeats'>();

  constructor(
    private readonly watchCallers: WatchCallers,
    private readonly tallies: Tallies,
  ) {}

  /** For a counter that has not been written yet. */
  classify(occurrence: Occurrence, counter: Counter): void {
    const hasHiddenCallers = isReportedOnce(occurrence)
      ? !this.watchCallers(occurrence, counter)
      : this.mayHaveOwnFlag(occurrence, counter);
    if (hasHiddenCallers) counter.hiddenCallers = 'once';
    if (hasHiddenCallers || occurrence.once) counter.atLeast = true;
  }

  repeated(occurrence: Occurrence, counter: Counter): void {
    if (occurrence.isUnreported) return;
    // The same line can make a deprecated function anew.
    if (occurrence.ctor && isReportedOnce(occurrence)) this.watchCallers(occurrence, counter);
    else if (counter.hiddenCallers) this.mayHaveOwnFlag(occurrence, counter);
  }

  private mayHaveOwnFlag(occurrence: Occurrence, counter: Counter): boolean {
    const { type, code, message, once } = occurrence;
    const isLikeDeprecation = code !== undefined || /deprecat/i.test(`${type} ${message}`);
    if (once || !isLikeDeprecation || !isInNodeModules(raiserOf(occurrence))) return false;
    const key = `${code} ${fold(message)}`;
    const earlier = this.suspected.get(key);
    this.suspected.set(key, earlier ? 'repeats' : counter);
    if (typeof earlier === 'object') this.tallies.setHiddenCallers(earlier, undefined);
    return earlier === undefined;
  }
}

function isReportedOnce(occurrence: Occurrence): boolean {
  const { type, code, isUnreported } = occurrence;
  if (isUnreported) return true;
  if (type === 'ExperimentalWarning') return isInternal(raiserOf(occurrence));
  if (type !== 'DeprecationWarning') return false;
  return isNodeDeprecation(code) ? !REPEATED.includes(code) : isDeprecateWrapper(occurrence);
}

const raiserOf = ({ trimmed, sites: [first] }: Occurrence) =>
  trimmed?.()[0]?.file ?? (first && fileOf(first)) ?? '';
