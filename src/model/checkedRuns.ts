// A plain run cannot see what a check for a later Node has found. So those errors stay until a later check ends them.
import { Run } from './run';

const keyForErrorsOf = (key: string) => `${key}\nerrors of a check`;

/** What stays of the runs that a new one replaces. */
export function errorsThatStay(replaced: readonly Run[]): Run[] {
  return replaced.flatMap(({ start, check, entries, seenAt }) => {
    const errors = check ? [...entries.values()].filter(({ location }) => location.breakage) : [];
    if (errors.length === 0) return [];
    const kept = new Run({ ...start, key: keyForErrorsOf(start.key) }, undefined);
    Object.assign(kept, { check, seenAt, ended: true } satisfies Partial<Run>);
    for (const entry of errors) kept.add(entry);
    return kept;
  });
}

/** A check that failed may not have come as far as the earlier one. */
export const isEndedBy = (earlier: Run, { check, notices, start }: Run): boolean =>
  check !== undefined && !notices.has('runFailed') && earlier.start.key === keyForErrorsOf(start.key);
