// The three ways in which a release can end a warning. Each yields its options, least change first.
import * as semver from 'semver';
import { isDeprecated, isNewer, latestOf, majorLineOf, type Dependency } from '../registry/release';
import { firstPassingLine } from './bisect';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import { fitOf, seemsToFit } from './obstacles';
import { checkKnownRoutes, checkThoroughly, type Outcome, type Proposal } from './outcome';
import { widened, type Scope } from './scope';

/** How often a search starts again after the use has turned up by a new route. */
const MOST_RESTARTS = 4;

/** A change that ends the warning, or that is worth a run. */
export interface Option {
  readonly kind: 'update' | 'upgrade' | 'override';
  readonly release: Member;
  /** The package in the chain that an upgrade or an override replaces. */
  readonly replaces?: Member;
  /** The packages that have to move within their ranges, beside any that the option names. */
  readonly refreshed: readonly string[];
  /** The user's other dependencies that have to do so, for the peer ranges to fit. */
  readonly peerUpdates: readonly Dependency[];
  readonly outcome: Outcome;
  readonly obstacle?: string;
}

export async function* findUpdate(facts: Facts, scope: Scope): AsyncGenerator<Option> {
  const found = await confirmed(facts, scope, (known) => withFewestUpdates(facts, known));
  const option = found && (await updateOption(facts, found.proposal, found.outcome));
  if (option) yield option;
}

export async function updateOption(
  facts: Facts,
  { refreshed }: Proposal,
  outcome: Outcome,
): Promise<Option | undefined> {
  const moved = outcome.members.filter(({ name, copy }) => !copy && refreshed.has(name));
  const [release] = moved;
  if (!release || moved.some(isDeprecated)) return undefined;
  const fits = await Promise.all(moved.map((each) => fitOf(each, facts)));
  const obstacle = fits.find((fit) => fit.obstacle)?.obstacle;
  const peerUpdates = fits.flatMap((fit) => fit.peerUpdates);
  return { kind: 'update', release, refreshed: [...refreshed], peerUpdates, outcome, obstacle };
}

export async function* findUpgrade(facts: Facts, scope: Scope): AsyncGenerator<Option> {
  // A package of the same name as a folder or a repository can be anybody's.
  if (!facts.isFromRegistry(facts.direct)) return;
  const option = await firstReplacement(facts.direct, await laterReleases(facts.direct, facts), facts, scope);
  if (option) yield { ...option, kind: 'upgrade' };
}

/** Starts at the package with the use, and goes outward: a package in between may have dropped that one. */
export async function* findOverride(facts: Facts, scope: Scope): AsyncGenerator<Option> {
  const { chain, outermostUser } = facts;
  for (const installed of chain.slice(1, chain.indexOf(outermostUser) + 1).reverse()) {
    if (!facts.isFromRegistry(installed)) continue;
    const releases = outOfRange(installed, await laterReleases(installed, facts), facts);
    const option = await firstReplacement(installed, releases, facts, scope);
    if (option) yield { ...option, kind: 'override' };
  }
}

/** The releases that no update would take. */
export function outOfRange(installed: Member, releases: readonly Member[], facts: Facts): Member[] {
  const declared = facts.declarationOf(installed);
  const allowed =
    declared && facts.withOverride(declared, facts.chain.slice(0, facts.chain.indexOf(installed))).range;
  return allowed === undefined ? [] : releases.filter(({ version }) => !semver.satisfies(version, allowed));
}

/** Without those that come after the one tagged `latest` in its own major version, which are not yet meant for all. */
export async function laterReleases(installed: Member, { registry }: Facts): Promise<Member[]> {
  const releases = await registry.releasesOf(installed.name);
  const latest = latestOf(releases) ?? installed;
  const isAhead = (release: Member) =>
    majorLineOf(release.version) === majorLineOf(latest.version) && isNewer(release, latest);
  return releases.filter(
    (release) => isNewer(release, installed) && !isDeprecated(release) && !isAhead(release),
  );
}

/** The newest release of the first major version that ends the warning. One that the project can use comes before all others. */
async function firstReplacement(
  installed: Member,
  releases: readonly Member[],
  facts: Facts,
  scope: Scope,
): Promise<Omit<Option, 'kind'> | undefined> {
  const fits = await Promise.all(releases.map((release) => seemsToFit(release, facts)));
  const [fitting, others] = [
    releases.filter((_, index) => fits[index]),
    releases.filter((_, index) => !fits[index]),
  ];

  const found = await confirmed(facts, scope, async (known) => {
    const passes = (release: Member) => ends(facts, known, { installed, release }, known.route);
    const release = (await firstPassingLine(fitting, passes)) ?? (await firstPassingLine(others, passes));
    return release && withFewestUpdates(facts, known, { installed, release });
  });
  const release = found?.proposal.swap?.release;
  if (!release) return undefined;
  const { proposal, outcome } = found;
  return {
    release,
    replaces: installed,
    refreshed: [...proposal.refreshed],
    outcome,
    ...(await fitOf(release, facts)),
  };
}

/** Checks a proposal in full. If the use turns up somewhere new, asks for another that takes that into account. */
async function confirmed(
  facts: Facts,
  first: Scope,
  propose: (scope: Scope) => Promise<Proposal | undefined>,
): Promise<{ proposal: Proposal; outcome: Outcome } | undefined> {
  let scope = first;
  for (let restarts = 0; restarts < MOST_RESTARTS; restarts++) {
    const proposal = await propose(scope);
    if (!proposal) return undefined;
    const outcome = await checkThoroughly(facts, scope, proposal);
    if (outcome.isEnded) return { proposal, outcome };
    scope = widened(scope, outcome.uses);
  }
  return undefined;
}

/** As few updates as end the warning, and as deep in the tree. Undefined if none do. */
async function withFewestUpdates(
  facts: Facts,
  scope: Scope,
  swap?: Proposal['swap'],
): Promise<Proposal | undefined> {
  for (const start of [[], scope.suspects, scope.route]) {
    if (!(await ends(facts, scope, swap, start))) continue;
    let updates = [...start];
    for (const name of start) {
      const fewer = updates.filter((other) => other !== name);
      if (await ends(facts, scope, swap, fewer)) updates = fewer;
    }
    return proposalOf(facts, swap, updates);
  }
  return undefined;
}

async function ends(
  facts: Facts,
  scope: Scope,
  swap: Proposal['swap'],
  updates: Iterable<string>,
): Promise<boolean> {
  return (await checkKnownRoutes(facts, scope, proposalOf(facts, swap, updates))).isEnded;
}

/** No update may move the package that is replaced, nor the parents that an override names. */
export function proposalOf({ chain }: Facts, swap: Proposal['swap'], updates: Iterable<string>): Proposal {
  const held = swap ? chain.slice(0, chain.indexOf(swap.installed) + 1).map(({ name }) => name) : [];
  return { swap, refreshed: new Set([...updates].filter((name) => !held.includes(name))) };
}
