// Decides which warnings a baseline accepts. docs/command.md has the same rules.
import { partition } from '../model/grouping';
import type { Warning } from '../model/warning';
import { StandingCalls } from '../project/standingCalls';
import { Allowance, type Claim } from './allowance';
import { entryMaker, merged } from './entries';
import { gistOf, keyOf, type Accepted, type Baseline } from './file';
import { Renames } from './renames';

export interface Comparison {
  readonly added: ReadonlySet<Warning>;
  /** The entry that accepts each of the others. */
  readonly accepted: ReadonlyMap<Warning, Accepted>;
  readonly gone: readonly Accepted[];
  /** Callers that a version 1 file lacks, and that fail nothing because Node did not report them. */
  readonly excused: ReadonlySet<Warning>;
}

export interface Allotment {
  readonly accepted: ReadonlyMap<Claim, Accepted>;
  readonly allowances: readonly Allowance[];
}

/** The place that a claim may take in an entry that says the same, with the call that had it. */
type Rule = (claim: Claim, allowance: Allowance) => { readonly call?: string } | undefined;

const samePackage = (claim: Claim, { entry }: Allowance) => claim.entry.package === entry.package;
const sameFile = (claim: Claim, allowance: Allowance) =>
  claim.entry.file === allowance.entry.file && samePackage(claim, allowance);
const placeOf = (call: string | undefined) => (call === undefined ? undefined : { call });

const unchanged: Rule = (claim, allowance) =>
  sameFile(claim, allowance)
    ? placeOf(allowance.calls.find((call) => call === claim.entry.calls?.[0]))
    : undefined;

const formatted: Rule = (claim, allowance) =>
  sameFile(claim, allowance) ? placeOf(allowance.callOf(claim, allowance.calls)) : undefined;

const edited: Rule = (claim, allowance) =>
  sameFile(claim, allowance) && allowance.sites > allowance.idleCalls.length
    ? { call: allowance.freedCalls[0] }
    : undefined;

const moved: Rule = (claim, allowance) =>
  samePackage(claim, allowance) ? placeOf(allowance.callOf(claim, allowance.freedCalls)) : undefined;

/** Where only the first caller is known, fixing it or changing the order shows one that was there all along. */
const nextInLine =
  (version: Baseline['version']): Rule =>
  ({ warning }, { isUsed }) =>
    !isUsed && (warning.hiddenCallers !== undefined || version === 1) ? {} : undefined;

/** An edited call and a moved one can want the same place. Either order of the two is fair, so the better counts. */
const ORDERS: readonly (readonly Rule[])[] = [
  [unchanged, formatted, edited, moved],
  [unchanged, formatted, moved, edited],
];

export function claimsOf(warnings: readonly Warning[], root: string): Claim[][] {
  const entriesOf = entryMaker(root);
  return warnings.map((warning) => entriesOf(warning).map((entry) => ({ warning, entry })));
}

/** A leak also passes as what an older release, or a run with another count, wrote down for it. */
function claimsToCompare(warnings: readonly Warning[], root: string): Claim[][] {
  const entriesOf = entryMaker(root);
  const formerClaimsOf = (warning: Warning) =>
    (warning.leak?.otherAnswers ?? [])
      .flatMap((answer) => entriesOf({ ...warning, ...answer }))
      .map((entry) => ({ warning, entry }));
  const reassigned = warnings.filter(({ leak }) => leak?.otherAnswers.length);
  const others = warnings.filter(({ leak }) => !leak?.otherAnswers.length);
  const ofReassigned = reassigned.map((warning) => [
    ...claimsOf([warning], root).flat(),
    ...formerClaimsOf(warning),
  ]);
  return [...claimsOf(others, root), ...ofReassigned];
}

export function compare(
  warnings: readonly Warning[],
  muted: readonly Warning[],
  baseline: Baseline,
  root: string,
): Comparison {
  const claims = claimsToCompare(warnings, root);
  const allotment = allot(claims, baseline, root, { firstCallersMaySwap: true });
  const accepted = new Map([...allotment.accepted].map(([{ warning }, entry]) => [warning, entry]));

  const left = warnings.filter((warning) => !accepted.has(warning));
  const excused = new Set(left.filter(({ isUnreported }) => baseline.version === 1 && isUnreported));
  const present = new Set([...claims, ...claimsOf(muted, root)].flat().map(({ entry }) => keyOf(entry)));
  return {
    added: new Set(left.filter((warning) => !excused.has(warning))),
    accepted,
    excused,
    gone: allotment.allowances.flatMap(({ entry, isUsed }) =>
      isUsed || present.has(keyOf(entry)) ? [] : entry,
    ),
  };
}

/** Finds a place for one claim of each group. The variants of a warning have one cause, so they make a group. */
export function allot(
  groups: readonly (readonly Claim[])[],
  baseline: Baseline,
  root: string,
  { firstCallersMaySwap }: { firstCallersMaySwap: boolean },
): Allotment {
  const claims = groups.flat();
  const sitesOf = (some: readonly Claim[]) => some.flatMap(({ warning }) => warning.site ?? []);
  const standing = new StandingCalls(sitesOf(claims));
  const renames = new Renames(root);
  const isRenamed = (earlier: Accepted, { entry }: Claim) =>
    earlier.type === entry.type && earlier.code === entry.code && renames.explains(earlier, entry);
  const claimsByGist = new Map(partition(claims, ({ entry }) => gistOf(entry)));
  const seenSitesOf = (entry: Accepted) =>
    sitesOf(claimsByGist.get(gistOf(entry)) ?? claims.filter((claim) => isRenamed(entry, claim)));

  function allotBy(rules: readonly Rule[]): Allotment {
    const allowances = merged(baseline.entries).map(
      (entry) => new Allowance(entry, root, standing, () => seenSitesOf(entry)),
    );
    const byGist = new Map(partition(allowances, ({ entry }) => gistOf(entry)));
    const withSameMessage = ({ entry }: Claim) => byGist.get(gistOf(entry)) ?? [];
    // An entry that counts no sites stands for one renamed file, and not for any number of them.
    const withRenamedFile = (claim: Claim) =>
      allowances.filter(
        ({ entry, isUsed }) => (entry.sites !== undefined || !isUsed) && isRenamed(entry, claim),
      );

    const accepted = new Map<Claim, Accepted>();
    for (const candidatesOf of [withSameMessage, withRenamedFile]) {
      for (const rule of rules) {
        for (const group of groups) {
          for (const claim of group) {
            if (group.some((each) => accepted.has(each))) break;
            const entry = takePlace(claim, candidatesOf(claim), rule);
            if (entry) accepted.set(claim, entry);
          }
        }
      }
    }
    return { accepted, allowances };
  }

  const lastRules = firstCallersMaySwap ? [nextInLine(baseline.version)] : [];
  return ORDERS.map((rules) => allotBy([...rules, ...lastRules])).reduce((best, other) =>
    other.accepted.size > best.accepted.size ? other : best,
  );
}

function takePlace(claim: Claim, candidates: readonly Allowance[], rule: Rule): Accepted | undefined {
  for (const allowance of candidates) {
    const place = allowance.sites > 0 ? rule(claim, allowance) : undefined;
    if (!place) continue;
    allowance.take(place.call);
    return allowance.entry;
  }
  return undefined;
}
