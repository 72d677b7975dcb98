import { causeOf } from '../../protocol/messages';
import { lastMatch, restoreLastMatch } from './lastMatch';

/** Runs our own code inside the program's. It gives undefined if that failed, or if we were at work already. */
export interface Guard {
  <T>(work: () => T): T | undefined;
  /** Whether the code that runs now is ours. */
  isBusy(): boolean;
}

/** No fault of ours reaches the program, and nothing that we cause is recorded. */
export function newGuard(onFault: (cause: string) => void): Guard {
  let busy = false;

  function reportingFaults<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      onFault(causeOf(error));
      return undefined;
    }
  }

  function guard<T>(work: () => T): T | undefined {
    if (busy) return undefined;
    busy = true;
    try {
      const programs = lastMatch();
      try {
        return reportingFaults(work);
      } finally {
        restoreLastMatch(programs);
      }
    } catch {
      // There is nobody left to tell.
      return undefined;
    } finally {
      busy = false;
    }
  }
  return Object.assign(guard, { isBusy: () => busy });
}
