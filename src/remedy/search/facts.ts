import type { InstalledPackages } from '../../project/installed';
import { fieldsOf } from '../../project/manifests';
import type { Dependent } from '../dependent';
import type { ManagerConfig } from '../registry/managerConfig';
import type { Registry } from '../registry/registry';
import { dependenciesAndPeersOf, releaseLabel, type Dependency } from '../release';
import type { Problem } from '../types';
import type { Presence } from '../use/patterns';
import { useOf, type Contents, type Suspicion, type Use } from '../use/use';
import { InstalledTree, type Member } from './installedTree';
import { forcedRanges } from './releases';

/** All that is known about one problem: its packages, its use, and which releases have that. */
export class Facts {
  readonly tree: InstalledTree;
  /** From the user's dependency to the package at fault. */
  readonly chain: readonly Member[];
  readonly direct: Member;
  readonly culprit: Member;
  readonly use: Use;
  /** The installed packages under the same dependency that may raise the warning once the culprit does not. */
  readonly othersWithUse: readonly Member[];
  readonly forcedRanges: ReadonlyMap<string, string>;
  /** The releases of other packages in which the search has come upon the use. */
  readonly carriers: Member[] = [];
  private readonly presences = new Map<string, Promise<Presence>>();

  constructor(
    readonly problem: Problem,
    readonly dependent: Dependent,
    readonly config: ManagerConfig,
    readonly registry: Registry,
    private readonly installed: InstalledPackages,
  ) {
    const { chain, inside } = problem;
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
    const others = this.likelyToRun().filter((each) => each.name !== this.culprit.name);
    this.othersWithUse = others.filter((other) => use.isIn(this.installedContentsOf(other)));

    const { overrides, resolutions, pnpm } = dependent.rootManifest;
    this.forcedRanges =
      dependent.manager === 'npm'
        ? forcedRanges(overrides)
        : forcedRanges(resolutions, fieldsOf(pnpm).overrides, config.pnpm?.overrides);
  }

  /** The package that an override has to replace: the first on the way to the culprit that has the use. */
  get overridden(): Member {
    return this.chain.find((member) => this.isSureToWarn(member)) ?? this.culprit;
  }

  /** The chain is known to be loaded. Another package may never be, and a call may never run. */
  isSureToWarn(member: Member): boolean {
    return this.use.isLoad === true && this.chain.includes(member) && this.othersWithUse.includes(member);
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

  /** Downloads the release, unless it is installed or has been read before. */
  presenceIn(member: Member, suspicion: Suspicion = 'any use'): Promise<Presence> {
    const key = `${releaseLabel(member)} ${suspicion}`;
    const presence = this.presences.get(key) ?? this.inspect(member, suspicion);
    this.presences.set(key, presence);
    return presence;
  }

  private async inspect(member: Member, suspicion: Suspicion): Promise<Presence> {
    if (releaseLabel(member) === releaseLabel(this.culprit)) return 'present';
    const contents = member.copy
      ? this.installedContentsOf(member)
      : { manifest: member.manifest, files: await this.registry.download(member) };
    if (member.name === this.culprit.name) return this.use.presenceIn(contents);
    if (!this.use.isIn(contents, suspicion)) return 'gone';
    this.carriers.push(member);
    return 'present';
  }

  /** Most of a tree is loaded, but the calls that run next are near the one that warned. */
  private likelyToRun(): Member[] {
    const { use, tree, direct, culprit, chain } = this;
    if (use.isLoad) return tree.below([direct]);
    return use.isApi ? [...new Set([...chain, ...tree.childrenOf(culprit)])] : [];
  }

  private installedContentsOf({ copy, manifest }: Member): Contents {
    return { manifest, files: copy ? this.installed.filesOf(copy) : { names: [], read: () => undefined } };
  }
}
