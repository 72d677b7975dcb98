import * as semver from 'semver';
import type { InstalledPackages } from '../../project/installed';
import { declarationIn, dependentOf, type Dependent } from '../managers/dependent';
import { isReference, overrideFor, type Override } from '../managers/overrides';
import type { ProjectTools } from '../managers/projectTools';
import type { Registry } from '../registry/registry';
import {
  dependenciesAndPeersOf,
  dependencyOf,
  releaseLabel,
  type Contents,
  type Dependency,
  type Release,
} from '../registry/release';
import type { Problem } from '../types';
import type { Presence } from './usePatterns';
import { useOf, type Suspicion, type Use } from './use';
import { InstalledTree, type Member } from './installedTree';

/** All that is known about one problem: its packages, its use, and which releases have that. */
export class Facts {
  readonly registry: Registry;
  readonly tree: InstalledTree;
  /** From the user's dependency to the package at fault. */
  readonly chain: readonly Member[];
  readonly direct: Member;
  readonly culprit: Member;
  readonly use: Use;
  /** The other installed packages that have the use: of a module, any under the same dependency; of a call, those nearby. */
  readonly othersWithUse: readonly Member[];
  /** Those of them in which the use is not known to run. */
  readonly mayRaiseNext: readonly Member[];
  private readonly presences = new Map<string, Promise<Presence>>();

  constructor(
    readonly problem: Problem,
    readonly dependent: Dependent,
    readonly tools: ProjectTools,
    private readonly installed: InstalledPackages,
  ) {
    const { chain, inside, trials } = problem;
    this.registry = tools.registry;
    this.tree = new InstalledTree(dependent, installed);
    this.chain = chain.map((copy) => this.tree.memberOf(copy));
    this.direct = this.chain[0] as Member;
    this.culprit = this.chain.at(-1) as Member;

    const name = inside && this.culprit.copy && installed.nameIn(this.culprit.copy, inside.file);
    const use = useOf(
      problem,
      name ? { ...inside, name } : undefined,
      this.installedContentsOf(this.culprit),
    );
    this.use = use;
    const [raisers, mayRaise]: [readonly Member[], readonly Member[]] = use.isLoad
      ? [this.chain, this.tree.below([this.direct])]
      : [[], [...this.chain, ...this.tree.childrenOf(this.culprit)]];
    // Where a run will show which packages raise it next, there is no need to guess.
    this.othersWithUse = (trials ? raisers : mayRaise).filter(
      (other) => other.name !== this.culprit.name && use.isIn(this.installedContentsOf(other)),
    );
    this.mayRaiseNext = this.othersWithUse.filter((other) => !raisers.includes(other));
  }

  /** The first package on the way to the culprit that has the use. No override below it can end the warning. */
  get outermostUser(): Member {
    const raisers = this.othersWithUse.filter((member) => !this.mayRaiseNext.includes(member));
    return this.chain.find((member) => raisers.includes(member)) ?? this.culprit;
  }

  parentOf(member: Member): Member | undefined {
    return this.chain[this.chain.indexOf(member) - 1];
  }

  /** Whether a member of the chain is declared by a range. The name of any other is nothing to ask a registry. */
  isFromRegistry(member: Member): boolean {
    return this.declarationOf(member)?.range !== undefined;
  }

  /** How the user, or its parent in the chain, declares a package. */
  declarationOf(member: Member): Dependency | undefined {
    const parent = this.parentOf(member);
    if (!parent) return this.dependent.dependency;
    return dependenciesAndPeersOf(parent.manifest).find((each) => this.tree.childOf(parent, each) === member);
  }

  /** How the user declares any of their dependencies. */
  declaredAs(key: string): Dependency | undefined {
    const declaration = declarationIn(this.dependent, key) ?? declarationIn(this.tools.root, key);
    return declaration && dependentOf(declaration, this.tools.catalogFile).dependency;
  }

  overrideOf({ key }: Dependency, ancestors: readonly Member[]): Override | undefined {
    const names = ancestors.flatMap(({ name, copy }) => [name, copy?.installedAs ?? name]);
    return overrideFor(this.tools.manager.overrides, key, names);
  }

  /** A dependency with the range that holds for it, which is that of the project's override if it has one. */
  withOverride(dependency: Dependency, ancestors: readonly Member[]): Dependency {
    const override = dependency.range === undefined ? undefined : this.overrideOf(dependency, ancestors);
    if (!override) return dependency;
    const forced = isReference(override)
      ? this.declaredAs(override.spec.slice(1))
      : dependencyOf(dependency.key, override.spec);
    return { ...dependency, range: forced?.range };
  }

  /** The release that the package manager takes for a dependency when no lock file holds it. */
  async newestFor({ name, range }: Dependency): Promise<Release | undefined> {
    if (range === undefined) return undefined;
    const releases = await this.registry.releasesOf(name);
    const inRange = releases.filter(
      ({ version, listing }) => !listing?.isTooNew && semver.satisfies(version, range),
    );
    return this.tools.manager.pick(inRange, this.problem.nodes);
  }

  /** Downloads the release, unless it is installed or has been read before. */
  async contentsOf(member: Member): Promise<Contents> {
    return member.copy ? this.installedContentsOf(member) : this.registry.download(member);
  }

  presenceIn(member: Member, suspicion: Suspicion = 'any use'): Promise<Presence> {
    const key = `${releaseLabel(member)} ${suspicion}`;
    const presence = this.presences.get(key) ?? this.inspect(member, suspicion);
    this.presences.set(key, presence);
    return presence;
  }

  private async inspect(member: Member, suspicion: Suspicion): Promise<Presence> {
    if (releaseLabel(member) === releaseLabel(this.culprit)) return 'present';
    const contents = await this.contentsOf(member);
    if (member.name === this.culprit.name) return this.use.presenceIn(contents);
    return this.use.isIn(contents, suspicion) ? 'present' : 'gone';
  }

  private installedContentsOf({ copy, manifest }: Member): Contents {
    return { manifest, files: copy ? this.installed.filesOf(copy) : { names: [], read: () => undefined } };
  }
}
