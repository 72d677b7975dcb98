// The three ways in which a release can end a warning, each with the least change that does.
import * as semver from 'semver';
import { firstPassing } from './bisect';
import type { Case } from './case';
import type { Member } from './installedTree';
import type { Judge, Outcome, Plan } from './judge';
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

export async function findUpdate(subject: Case, judge: Judge): Promise<Option | undefined> {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const plan = await withFewestRefreshed({}, judge);
    if (!plan) return undefined;
    const outcome = await judge.examine(plan);
    if (!outcome.isEnded) continue;
    const moved = outcome.members.filter(({ name, copy }) => !copy && plan.refreshed.has(name));
    const [release] = moved;
    if (!release || moved.some(isDeprecated)) return undefined;
    const obstacle = moved.map((each) => obstacleIn(subject, each)).find(Boolean);
    return { kind: 'update', release, refreshed: [...plan.refreshed], outcome, obstacle };
  }
  return undefined;
}

export function findUpgrade(subject: Case, judge: Judge): Promise<Option | undefined> {
  // A package of the same name as a folder or a repository can be anybody's.
  if (!subject.isFromRegistry(subject.direct)) return Promise.resolve(undefined);
  return findRelease('upgrade', subject, judge, subject.direct, () => true);
}

export function findOverride(subject: Case, judge: Judge): Promise<Option | undefined> {
  const { overridden, direct, forcedRanges } = subject;
  const { range } = subject.declarationOf(overridden) ?? {};
  if (range === undefined || overridden === direct) return Promise.resolve(undefined);
  const allowed = forcedRanges.get(overridden.name) ?? range;
  return findRelease(
    'override',
    subject,
    judge,
    overridden,
    ({ version }) => !semver.satisfies(version, allowed),
  );
}

/** The first release of a package that ends the warning. One that the project can use comes before all others. */
async function findRelease(
  kind: 'upgrade' | 'override',
  subject: Case,
  judge: Judge,
  installed: Member,
  isCandidate: (release: Member) => boolean,
): Promise<Option | undefined> {
  const isNewer = ({ version }: Member) =>
    !semver.valid(installed.version) || semver.gt(version, installed.version);
  const releases = await subject.registry.releasesOf(installed.name);
  const candidates = releases.filter(
    (release) => isNewer(release) && !isDeprecated(release) && isCandidate(release),
  );
  const usable = candidates.filter((release) => !obstacleIn(subject, release));
  const unusable = candidates.filter((release) => !usable.includes(release));

  // No update may move the package itself, nor the parents that an override names.
  const held = subject.chain.slice(0, subject.chain.indexOf(installed) + 1).map(({ name }) => name);
  const planFor = (release: Member) => (kind === 'upgrade' ? { direct: release } : { forced: release });
  const passes = async (release: Member) =>
    (await judge.glance({ ...planFor(release), refreshed: without(judge.route, held) })).isEnded;

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const release = (await firstPassing(usable, passes)) ?? (await firstPassing(unusable, passes));
    const plan = release && (await withFewestRefreshed(planFor(release), judge, held));
    if (!plan) return undefined;
    const outcome = await judge.examine(plan);
    if (outcome.isEnded)
      return {
        kind,
        release,
        refreshed: [...plan.refreshed],
        outcome,
        obstacle: obstacleIn(subject, release),
      };
  }
  return undefined;
}

const without = (names: Iterable<string>, unwanted: readonly string[]) =>
  new Set([...names].filter((name) => !unwanted.includes(name)));

/** Completes a plan with as few updates as end the warning, and as deep in the tree. Undefined if none do. */
async function withFewestRefreshed(
  base: Omit<Plan, 'refreshed'>,
  judge: Judge,
  held: readonly string[] = [],
): Promise<Plan | undefined> {
  const ends = async (refreshed: Set<string>) => (await judge.glance({ ...base, refreshed })).isEnded;
  for (const start of [[], judge.suspects, judge.route]) {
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

function obstacleIn({ problem, project, chain, tree }: Case, release: Member): string | undefined {
  const index = chain.findIndex(({ name }) => name === release.name);
  const parent = chain[index - 1];
  const byParent = parent && parent.manifest.type !== 'module' ? parent.name : undefined;
  return obstacleTo(release, {
    nodes: problem.nodes,
    requiredBy: index === 0 && project.isRequired ? 'your code' : byParent,
    installed: chain[index]?.manifest ?? {},
    directVersionOf: (name) => tree.directs.find((each) => each.name === name)?.version,
  });
}
