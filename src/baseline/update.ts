// What --update-baseline and --add-to-baseline make of a run and of the entries that were there.
import * as path from 'node:path';
import type { Warning } from '../model/warning';
import { StandingCalls } from '../project/standingCalls';
import { allot, claimsOf } from './compare';
import type { Allowance } from './allowance';
import { merged, united } from './entries';
import { keyOf, type Accepted, type Baseline } from './file';

export interface Update extends Baseline {
  /** The entries that did not occur, and stay because they have a reason. */
  readonly kept: readonly Accepted[];
}

/** The entries for today's warnings, and those that have a reason. */
export function rewritten(warnings: readonly Warning[], earlier: Baseline, root: string): Update {
  const { today, allowances } = entriesOfRun(warnings, earlier, root, { firstCallersMaySwap: true });
  const present = new Set(today.map(keyOf));
  const hasOccurred = ({ entry, isUsed }: Allowance) => isUsed || present.has(keyOf(entry));
  const withReason = allowances.filter(({ entry }) => entry.reason);
  const kept = withReason.filter((allowance) => !hasOccurred(allowance)).map(({ entry }) => entry);
  const idleParts = withReason.filter(hasOccurred).flatMap(({ entry, sites, idleCalls }) => {
    const calls = idleCalls.slice(0, sites);
    return calls.length > 0 ? { ...entry, sites: calls.length, calls } : [];
  });
  return { version: 2, entries: merged([...today, ...idleParts, ...kept]), kept };
}

/** The entries that were there, and today's. A run that is only a part of the whole cannot end version 1. */
export function extended(warnings: readonly Warning[], earlier: Baseline, root: string): Update {
  const { today, allowances } = entriesOfRun(warnings, earlier, root, { firstCallersMaySwap: false });
  const rest = allowances.flatMap(({ entry, isUsed, sites, calls }) => {
    if (!isUsed || entry.sites === undefined) return entry;
    return sites > 0 ? { ...entry, sites, calls } : [];
  });
  const entries = united(merged([...today, ...rest]), withAllCopies(today, root));
  return { version: earlier.version, entries, kept: [] };
}

/** A reason stays with its entry, and follows a call that has moved. Each variant has an entry, and so takes a place. */
function entriesOfRun(
  warnings: readonly Warning[],
  earlier: Baseline,
  root: string,
  options: { firstCallersMaySwap: boolean },
) {
  const claims = claimsOf(warnings, root).flat();
  const singly = claims.map((claim) => [claim]);
  const { accepted, allowances } = allot(singly, earlier, root, options);
  const reasons = new Map(allowances.map(({ entry }) => [keyOf(entry), entry.reason]));
  const followed = merged(claims.map((claim) => ({ ...claim.entry, reason: accepted.get(claim)?.reason })));
  const stayed = followed.map((entry) => ({ ...entry, reason: reasons.get(keyOf(entry)) }));
  return { today: united(stayed, followed), allowances };
}

/** Two shards may each run one of two calls that read the same, and neither can tell which the other has added. */
function withAllCopies(entries: readonly Accepted[], root: string): Accepted[] {
  const standing = new StandingCalls([]);
  return entries.flatMap((entry) => {
    const { file } = entry;
    if (file === undefined) return [];
    const copiesOf = (call: string) =>
      Array<string>(standing.count(call, path.resolve(root, file))).fill(call);
    const calls = [...new Set(entry.calls)].flatMap(copiesOf);
    return { ...entry, sites: calls.length, calls };
  });
}
