// Decides which warnings a baseline accepts. docs/command.md has the same rules.
import type { Warning } from '../model/warning';
import { entryMaker, merged } from './baselineEntries';
import { gistOf, keyOf, type Accepted, type Baseline } from './baselineFile';

export interface Comparison {
  readonly added: ReadonlySet<Warning>;
  /** The entry that accepts each of the others. */
  readonly accepted: ReadonlyMap<Warning, Accepted>;
  readonly gone: readonly Accepted[];
  /** Callers that a version 1 file lacks, and that fail nothing because Node did not report them. */
  readonly excused: ReadonlySet<Warning>;
}

/** An entry of the baseline, and what is left of it as warnings take their places. */
interface Allowance {
  readonly entry: Accepted;
  sites: number;
  readonly calls: string[];
  isUsed: boolean;
}

/** One variant of a warning of this run. */
interface Claim {
  readonly warning: Warning;
  readonly entry: Accepted;
  readonly version: Baseline['version'];
}

/** Whether a claim may take a place in an entry with the same type, code and message. */
type Rule = (claim: Claim, allowance: Allowance) => boolean;

const sameFile: Rule = (claim, { entry }) =>
  claim.entry.file === entry.file && claim.entry.package === entry.package;

const moved: Rule = ({ entry }, allowance) =>
  entry.package === allowance.entry.package && allowance.calls.includes(entry.calls?.[0] ?? '');

const unchanged: Rule = (claim, allowance) => sameFile(claim, allowance) && moved(claim, allowance);

/** Where only the first caller is known, fixing it or changing the order shows one that was there all along. */
const nextInLine: Rule = ({ warning, version }, { isUsed }) =>
  !isUsed && (warning.hiddenCallers !== undefined || version === 1);

/** An edited call and a moved one can want the same place. Either order of the two is fair, so the better counts. */
const ORDERS: readonly (readonly Rule[])[] = [
  [unchanged, sameFile, moved, nextInLine],
  [unchanged, moved, sameFile, nextInLine],
];

export function compare(
  warnings: readonly Warning[],
  muted: readonly Warning[],
  baseline: Baseline,
  root: string,
): Comparison {
  const entriesOf = entryMaker(root);
  const claimsOf = (warning: Warning) =>
    entriesOf(warning).map((entry) => ({ warning, entry, version: baseline.version }));
  const claims = warnings.map(claimsOf);
  const { accepted, unused } = ORDERS.map((rules) => allot(claims, baseline, rules)).reduce((best, other) =>
    other.accepted.size > best.accepted.size ? other : best,
  );

  const left = warnings.filter((warning) => !accepted.has(warning));
  const excused = new Set(left.filter(({ isUnreported }) => baseline.version === 1 && isUnreported));
  const present = new Set([...claims, ...muted.map(claimsOf)].flat().map(({ entry }) => keyOf(entry)));
  return {
    added: new Set(left.filter((warning) => !excused.has(warning))),
    accepted,
    excused,
    gone: unused.filter((entry) => !present.has(keyOf(entry))),
  };
}

/** The variants of a warning have one cause, so it is accepted if any of them is. */
function allot(claimsByWarning: readonly (readonly Claim[])[], baseline: Baseline, rules: readonly Rule[]) {
  const byGist = new Map<string, Allowance[]>();
  for (const entry of merged(baseline.entries)) {
    const allowance = {
      entry,
      sites: entry.sites ?? Infinity,
      calls: [...(entry.calls ?? [])],
      isUsed: false,
    };
    byGist.set(gistOf(entry), [...(byGist.get(gistOf(entry)) ?? []), allowance]);
  }

  const accepted = new Map<Warning, Accepted>();
  for (const rule of rules) {
    for (const claims of claimsByWarning) {
      for (const claim of claims.filter(({ warning }) => !accepted.has(warning))) {
        const allowance = byGist
          .get(gistOf(claim.entry))
          ?.find((each) => each.sites > 0 && rule(claim, each));
        if (!allowance) continue;
        take(allowance, claim);
        accepted.set(claim.warning, allowance.entry);
      }
    }
  }
  const unused = [...byGist.values()].flat().flatMap(({ entry, isUsed }) => (isUsed ? [] : entry));
  return { accepted, unused };
}

function take(allowance: Allowance, { entry }: Claim): void {
  allowance.sites--;
  allowance.isUsed = true;
  const index = allowance.calls.indexOf(entry.calls?.[0] ?? '');
  if (index >= 0) allowance.calls.splice(index, 1);
}

/** The entries for today's warnings. A reason stays with its entry, and follows a call that has moved. */
export function updatedEntries(warnings: readonly Warning[], earlier: Baseline, root: string): Accepted[] {
  const entriesOf = entryMaker(root);
  const { accepted } = compare(warnings, [], earlier, root);
  const reasons = new Map(merged(earlier.entries).map((entry) => [keyOf(entry), entry.reason]));
  const withReasons = (warning: Warning) =>
    entriesOf(warning).map((entry) => ({
      ...entry,
      reason: reasons.get(keyOf(entry)) ?? accepted.get(warning)?.reason,
    }));
  return merged(warnings.flatMap(withReasons));
}
