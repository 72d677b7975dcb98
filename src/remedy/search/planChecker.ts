// Works out the tree that a change of dependencies would leave, and whether the use is still in it.
import * as semver from 'semver';
import { dependenciesAndPeersOf, dependenciesOf, releaseLabel, type Dependency } from '../release';
import type { Suspicion } from '../use/use';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import { pick } from './releases';

/** Each takes a run of npm. */
const MOST_LOOKUPS = 12;
const MOST_NEWCOMERS = 8;

export interface Plan {
  /** The release of the user's dependency. With none, it is resolved as any other. */
  readonly direct?: Member;
  /** A release of the package at fault that is forced on its parent. */
  readonly forced?: Member;
  /** The packages that move to the newest release in their range. The lock file holds the others. */
  readonly refreshed: ReadonlySet<string>;
}

export interface Outcome {
  readonly isEnded: boolean;
  /** The part of the tree that was looked at. */
  readonly members: readonly Member[];
  /** The tree has new packages that were not looked through. */
  readonly isPartial: boolean;
}

/** A member of the tree, and those that lead to it. */
interface Visit {
  readonly member: Member;
  readonly trail: readonly Member[];
}

/** Checks plans against one problem. It learns new routes to the use as it goes. */
export class PlanChecker {
  /** The packages whose files are read. */
  readonly suspects: Set<string>;
  /** Those, and the packages that are known to lead to them, outer ones first. */
  readonly route: Set<string>;

  /** With `acceptsChange`, a use that has taken another form counts as ended. */
  constructor(
    private readonly facts: Facts,
    suspects: readonly Member[],
    private readonly acceptsChange = false,
  ) {
    const { tree, direct, chain } = facts;
    const members = tree.below([direct]);
    this.suspects = new Set(suspects.map(({ name }) => name));
    const route = new Set([...chain.map(({ name }) => name), ...this.suspects]);
    for (let size = 0; size !== route.size;) {
      size = route.size;
      for (const member of members)
        if (tree.childrenOf(member).some(({ name }) => route.has(name))) route.add(member.name);
    }
    this.route = new Set([...members, ...chain].map(({ name }) => name).filter((name) => route.has(name)));
  }

  /** Looks along the known routes only, which is cheap enough to bisect with. */
  checkKnownRoutes(plan: Plan): Promise<Outcome> {
    return this.walk(plan, false);
  }

  /** Also looks through what the change brings in. A use that it finds there makes its way a known route. */
  checkThoroughly(plan: Plan): Promise<Outcome> {
    return this.walk(plan, true);
  }

  private async walk(plan: Plan, isThorough: boolean): Promise<Outcome> {
    const { dependent, direct } = this.facts;
    const seen = new Map<string, Member>();
    const budget = { lookups: MOST_LOOKUPS, newcomers: MOST_NEWCOMERS };
    const outcome = (isEnded: boolean) => ({
      isEnded,
      members: [...seen.values()],
      isPartial: budget.lookups < 0 || budget.newcomers < 0,
    });

    const isFollowed = (parent: Member, dependency: Dependency) => {
      if (this.route.has(dependency.name)) return true;
      const isPeer = !dependenciesOf(parent.manifest).some(({ key }) => key === dependency.key);
      const isNew =
        !parent.copy && !isPeer && dependency.range !== undefined && !this.facts.tree.satisfying(dependency);
      return isThorough && isNew && --budget.lookups >= 0;
    };
    const keepsUse = async (visit: Visit) => {
      if (this.suspects.has(visit.member.name)) return this.hasUse(visit, 'any use');
      const suspicion = isThorough ? this.suspicionOf(visit) : undefined;
      return suspicion !== undefined && --budget.newcomers >= 0 && this.hasUse(visit, suspicion);
    };

    const root = plan.direct ?? (await this.resolve(dependent.dependency, direct, plan)) ?? direct;
    let level: Visit[] = [{ member: root, trail: [] }];
    while (level.length > 0) {
      const distinct = new Map(level.map((visit) => [releaseLabel(visit.member), visit]));
      const fresh = [...distinct].flatMap(([label, visit]) => (seen.has(label) ? [] : visit));
      for (const { member } of fresh) seen.set(releaseLabel(member), member);
      const kept = await Promise.all(fresh.map(keepsUse));
      if (kept.includes(true)) return outcome(false);
      level = (await Promise.all(fresh.map((visit) => this.childrenOf(visit, plan, isFollowed)))).flat();
    }
    return outcome(true);
  }

  private async hasUse({ member, trail }: Visit, suspicion: Suspicion): Promise<boolean> {
    const presence = await this.facts.presenceIn(member, suspicion);
    if (presence === 'gone' || (presence === 'changed' && this.acceptsChange)) return false;
    this.suspects.add(member.name);
    for (const { name } of [...trail, member]) this.route.add(name);
    return true;
  }

  /**
   * Code that leaves a package goes into a new dependency of that package, or into the package that used it.
   * In another new package the same call may well never run, so only a copy counts. A load warns wherever it is.
   */
  private suspicionOf({ member, trail }: Visit): Suspicion | undefined {
    const { tree, use } = this.facts;
    const parent = trail.at(-1);
    if (member.copy) return undefined;
    if (tree.named(member.name).length > 0)
      return this.hasDropped(member, this.suspects) ? 'any use' : undefined;
    if (!parent || !this.route.has(parent.name)) return undefined;
    if (use.isLoad || this.suspects.has(parent.name)) return 'any use';
    return this.hasDropped(parent, this.route) ? 'a copy' : undefined;
  }

  /** Whether a release no longer depends on one of these packages, as the installed one does. */
  private hasDropped({ name, manifest }: Member, names: ReadonlySet<string>): boolean {
    const { tree } = this.facts;
    const kept = dependenciesOf(manifest).map((dependency) => dependency.name);
    const before = tree.named(name).flatMap((installed) => tree.childrenOf(installed));
    return before.some((child) => names.has(child.name) && !kept.includes(child.name));
  }

  private async childrenOf(
    { member, trail }: Visit,
    plan: Plan,
    isFollowed: (parent: Member, dependency: Dependency) => boolean,
  ): Promise<Visit[]> {
    const { tree, overridden } = this.facts;
    const followed = dependenciesAndPeersOf(member.manifest).filter((dependency) =>
      isFollowed(member, dependency),
    );
    const children = followed.map(async (dependency) => {
      const isForced =
        dependency.name === plan.forced?.name && member.name === this.facts.parentOf(overridden)?.name;
      if (isForced) return plan.forced;
      const range = this.facts.forcedRanges.get(dependency.key) ?? dependency.range;
      const wanted = { ...dependency, range: dependency.range && range };
      return this.resolve(wanted, tree.childOf(member, wanted) ?? tree.satisfying(wanted), plan);
    });
    return (await Promise.all(children)).flatMap((child) =>
      child ? { member: child, trail: [...trail, member] } : [],
    );
  }

  private async resolve(
    { name, range }: Dependency,
    locked: Member | undefined,
    plan: Plan,
  ): Promise<Member | undefined> {
    if (range === undefined || (locked && !plan.refreshed.has(name))) return locked;
    const { registry, dependent, problem } = this.facts;
    const newest = pick(await registry.releasesOf(name), range, dependent.manager, problem.nodes);
    const isNewer =
      newest && (!locked || !semver.valid(locked.version) || semver.gt(newest.version, locked.version));
    return isNewer ? newest : locked;
  }
}
