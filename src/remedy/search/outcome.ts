// Works out the tree that a change of dependencies would leave, and whether the use is still in it.
import {
  dependenciesAndPeersOf,
  dependenciesOf,
  isNewer,
  releaseLabel,
  type Dependency,
} from '../registry/release';
import type { Suspicion } from './use';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import { scopeOf, type Scope, type Visit } from './scope';

/** Each takes a request to the registry. */
const MOST_LOOKUPS = 12;
const MOST_NEWCOMERS = 8;

/** A change to check. */
export interface Proposal {
  /** A release that takes the place of a package in the chain, whatever its parent asks for. */
  readonly swap?: { readonly installed: Member; readonly release: Member };
  /** The packages that move to the newest release in their range. The lock file holds the others. */
  readonly refreshed: ReadonlySet<string>;
}

export interface Outcome {
  readonly isEnded: boolean;
  /** Where the use still is. */
  readonly uses: readonly Visit[];
  /** The part of the tree that was looked at. */
  readonly members: readonly Member[];
  /** The tree has new packages that were not looked through. */
  readonly isPartial: boolean;
}

/** Looks along the known routes only, which is cheap enough to bisect with. */
export const checkKnownRoutes = (facts: Facts, scope: Scope, proposal: Proposal): Promise<Outcome> =>
  new Walk(facts, scope, proposal, { lookups: 0, newcomers: 0 }).outcome();

/** Also looks through the packages that the change brings in. */
export const checkThoroughly = (facts: Facts, scope: Scope, proposal: Proposal): Promise<Outcome> =>
  new Walk(facts, scope, proposal, { lookups: MOST_LOOKUPS, newcomers: MOST_NEWCOMERS }).outcome();

/** The packages on the known routes after a change. No file is read. */
export function treeAfter(facts: Facts, proposal: Proposal): Promise<Outcome> {
  const { route } = scopeOf(facts, facts.mayRaiseNext);
  return checkKnownRoutes(facts, { route, suspects: new Set() }, proposal);
}

/** One walk down the tree, level by level. Off the known routes, it goes only as far as its budget allows. */
class Walk {
  private readonly seen = new Map<string, Member>();

  constructor(
    private readonly facts: Facts,
    private readonly scope: Scope,
    private readonly proposal: Proposal,
    private readonly budget: { lookups: number; newcomers: number },
  ) {}

  async outcome(): Promise<Outcome> {
    let level: Visit[] = [{ member: await this.root(), trail: [] }];
    let uses: Visit[] = [];
    while (level.length > 0) {
      const visits = this.takeUnseen(level);
      uses = await this.usesAmong(visits);
      if (uses.length > 0) break;
      level = (await Promise.all(visits.map((visit) => this.childrenOf(visit)))).flat();
    }
    const isPartial = this.budget.lookups < 0 || this.budget.newcomers < 0;
    return {
      isEnded: uses.length === 0,
      uses,
      members: [...this.seen.values()],
      isPartial,
    };
  }

  private async root(): Promise<Member> {
    const { facts, proposal } = this;
    if (proposal.swap?.installed === facts.direct) return proposal.swap.release;
    return (
      (await this.resolve(facts.withOverride(facts.dependent.dependency, []), facts.direct)) ?? facts.direct
    );
  }

  private takeUnseen(level: readonly Visit[]): Visit[] {
    const unseen: Visit[] = [];
    for (const visit of level) {
      const label = releaseLabel(visit.member);
      if (!this.seen.has(label)) unseen.push(visit);
      this.seen.set(label, visit.member);
    }
    return unseen;
  }

  private async usesAmong(visits: readonly Visit[]): Promise<Visit[]> {
    const checks = visits.map(async (visit) => {
      const isSuspect = this.scope.suspects.has(visit.member.name);
      const suspicion = isSuspect ? 'any use' : this.suspicionOfNewcomer(visit);
      if (!suspicion || (!isSuspect && !this.spend('newcomers'))) return [];
      const presence = await this.facts.presenceIn(visit.member, suspicion);
      return presence === 'gone' ? [] : [visit];
    });
    return (await Promise.all(checks)).flat();
  }

  /** Returns whether the budget allowed it. */
  private spend(what: 'lookups' | 'newcomers'): boolean {
    return --this.budget[what] >= 0;
  }

  /**
   * Code that leaves a package goes into a new dependency of that package, or into the package that used it.
   * In another new package the same call may well never run, so only a copy counts. A load warns wherever it is.
   */
  private suspicionOfNewcomer({ member, trail }: Visit): Suspicion | undefined {
    const { tree, use } = this.facts;
    const { suspects, route } = this.scope;
    const parent = trail.at(-1);
    if (member.copy) return undefined;
    if (tree.named(member.name).length > 0) return this.hasDropped(member, suspects) ? 'any use' : undefined;
    if (!parent || !route.has(parent.name)) return undefined;
    if (use.isLoad || suspects.has(parent.name)) return 'any use';
    return this.hasDropped(parent, route) ? 'a copy' : undefined;
  }

  /** Whether a release no longer depends on one of these packages, as the installed one does. */
  private hasDropped({ name, manifest }: Member, names: ReadonlySet<string>): boolean {
    const { tree } = this.facts;
    const kept = dependenciesOf(manifest).map((dependency) => dependency.name);
    const before = tree.named(name).flatMap((installed) => tree.childrenOf(installed));
    return before.some((child) => names.has(child.name) && !kept.includes(child.name));
  }

  private async childrenOf(visit: Visit): Promise<Visit[]> {
    const { member } = visit;
    const trail = [...visit.trail, member];
    const followed = dependenciesAndPeersOf(member.manifest).filter(
      (each) =>
        this.scope.route.has(each.name) || (this.isNewDependency(member, each) && this.spend('lookups')),
    );
    const children = await Promise.all(followed.map((dependency) => this.childOf(member, dependency, trail)));
    return children.flatMap((child) => (child ? { member: child, trail } : []));
  }

  /** One that a new release has, and that nothing installed satisfies. */
  private isNewDependency(parent: Member, dependency: Dependency): boolean {
    const isPeer = !dependenciesOf(parent.manifest).some(({ key }) => key === dependency.key);
    return (
      !parent.copy && !isPeer && dependency.range !== undefined && !this.facts.tree.satisfying(dependency)
    );
  }

  private async childOf(
    parent: Member,
    declared: Dependency,
    trail: readonly Member[],
  ): Promise<Member | undefined> {
    const { facts } = this;
    const { swap } = this.proposal;
    if (swap?.release.name === declared.name && facts.parentOf(swap.installed)?.name === parent.name)
      return swap.release;
    const dependency = facts.withOverride(declared, trail);
    return this.resolve(
      dependency,
      facts.tree.childOf(parent, dependency) ?? facts.tree.satisfying(dependency),
    );
  }

  private async resolve(dependency: Dependency, locked: Member | undefined): Promise<Member | undefined> {
    if (locked && !this.proposal.refreshed.has(dependency.name)) return locked;
    const newest = await this.facts.newestFor(dependency);
    return newest && (!locked || isNewer(newest, locked)) ? newest : locked;
  }
}
