// The three ways in which a release can end a warning, each with the least change that does.
import * as semver from 'semver';
import { firstPassing } from './bisect';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import type { Outcome, Plan, PlanChecker } from './planChecker';
import { isDeprecated, obstacleTo } from './releases';

/** How often a search starts again after the use has turned up by a new route. */
const MOST_ROUNDS = 4;

/** A change that ends the warning. */
export interface Option {
  readonly kind: 'update' | 'upgrade' | 'override';
  readonly release: Member;
  /** The packages that have to move within their ranges, beside any that the option names. */
  readonly refreshed: readonly string[];
  readonly outcome: Outcome;
  readonly obstacle?: string;
}

export async function findUpdate(facts: Facts, checker: PlanChecker): Promise<Option | undefined> {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const plan = await withFewestRefreshed({}, checker);
    if (!plan) return undefined;
    const outcome = await checker.checkThoroughly(plan);
    if (!outcome.isEnded) continue;
    const moved = outcome.members.filter(({ name, copy }) => !copy && plan.refreshed.has(name));
    const [release] = moved;
    if (!release || moved.some(isDeprecated)) return undefined;
    const obstacle = moved.map((each) => obstacleIn(facts, each)).find(Boolean);
    return { kind: 'update', release, refreshed: [...plan.refreshed], outcome, obstacle };
  }
  return undefined;
}

export function findUpgrade(facts: Facts, checker: PlanChecker): Promise<Option | undefined> {
  // A package of the same name as a folder or a repository can be anybody's.
  if (!facts.isFromRegistry(facts.direct)) return Promise.resolve(undefined);
  return findRelease('upgrade', facts, checker, facts.direct, () => true);
}

export function findOverride(facts: Facts, checker: PlanChecker): Promise<Option | undefined> {
  const { overridden, direct, forcedRanges } = facts;
  const { range } = facts.declarationOf(overridden) ?? {};
  if (range === undefined || overridden === direct) return Promise.resolve(undefined);
  const allowed = forcedRanges.get(overridden.name) ?? range;
  return findRelease(
    'override',
    facts,
    checker,
    overridden,
    ({ version }) => !semver.satisfies(version, allowed),
  );
}

/** The first release of a package that ends the warning. One that the project can use comes before all others. */
async function findRelease(
  kind: 'upgrade' | 'override',
  facts: Facts,
  checker: PlanChecker,
  installed: Member,
  isCandidate: (release: Member) => boolean,
): Promise<Option | undefined> {
  const isNewer = ({ version }: Member) =>
    !semver.valid(installed.version) || semver.gt(version, installed.version);
  const releases = await facts.registry.releasesOf(installed.name);
  const candidates = releases.filter(
    (release) => isNewer(release) && !isDeprecated(release) && isCandidate(release),
  );
  const usable = candidates.filter((release) => !obstacleIn(facts, release));
  const unusable = candidates.filter((release) => !usable.includes(release));

  // No update may move the package itself, nor the parents that an override names.
  const held = facts.chain.slice(0, facts.chain.indexOf(installed) + 1).map(({ name }) => name);
  const planFor = (release: Member) => (kind === 'upgrade' ? { direct: release } : { forced: release });
  const passes = async (release: Member) =>
    (await checker.checkKnownRoutes({ ...planFor(release), refreshed: without(checker.route, held) }))
      .isEnded;

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const release = (await firstPassing(usable, passes)) ?? (await firstPassing(unusable, passes));
    const plan = release && (await withFewestRefreshed(planFor(release), checker, held));
    if (!plan) return undefined;
    const outcome = await checker.checkThoroughly(plan);
    if (outcome.isEnded)
      return {
        kind,
        release,
        refreshed: [...plan.refreshed],
        outcome,
        obstacle: obstacleIn(facts, release),
      };
  }
  return undefined;
}

const without = (names: Iterable<string>, unwanted: readonly string[]) =>
  new Set([...names].filter((name) => !unwanted.includes(name)));

/** Completes a plan with as few updates as end the warning, and as deep in the tree. Undefined if none do. */
async function withFewestRefreshed(
  base: Omit<Plan, 'refreshed'>,
  checker: PlanChecker,
  held: readonly string[] = [],
): Promise<Plan | undefined> {
  const ends = async (refreshed: Set<string>) =>
    (await checker.checkKnownRoutes({ ...base, refreshed })).isEnded;
  for (const start of [[], checker.suspects, checker.route]) {
    let refreshed = without(start, held);
    if (!(await ends(refreshed))) continue;
    for (const name of refreshed) {
      const fewer = without(refreshed, [name]);
      if (await ends(fewer)) refreshed = fewer;
    }
    return { ...base, refreshed };
  }
  return undefined;
}

function obstacleIn({ problem, dependent, chain, tree }: Facts, release: Member): string | undefined {
  const index = chain.findIndex(({ name }) => name === release.name);
  const parent = chain[index - 1];
  const byParent = parent && parent.manifest.type !== 'module' ? parent.name : undefined;
  return obstacleTo(release, {
    nodes: problem.nodes,
    requiredBy: index === 0 && dependent.isRequired ? 'your code' : byParent,
    installed: chain[index]?.manifest ?? {},
    directVersionOf: (name) => tree.directs.find((each) => each.name === name)?.version,
  });
}
