import * as semver from 'semver';
import type { InstalledPackages } from '../../project/installed';
import { declaredKeys } from '../../project/manifests';
import type { Package } from '../../project/packages';
import type { Dependent } from '../managers/dependent';
import { dependenciesOf, type Dependency, type Release } from '../registry/release';

/** A release in a tree of dependencies. It has a `copy` if that is what is installed now. */
export interface Member extends Release {
  readonly copy?: Package;
}

/** The packages that a project has installed, and which depends on which. */
export class InstalledTree {
  private readonly members = new Map<string, Member>();
  private readonly children = new Map<Member, readonly Member[]>();
  private readonly all: readonly Member[];
  readonly directs: readonly Member[];

  constructor(
    private readonly dependent: Dependent,
    private readonly installed: InstalledPackages,
  ) {
    this.directs = declaredKeys(dependent.manifest).flatMap((key) => this.directAt(key) ?? []);
    this.all = this.below(this.directs);
  }

  /** What the user's code gets by that name. */
  directAt(key: string): Member | undefined {
    return this.resolve(this.dependent.folder, key);
  }

  memberOf(copy: Package): Member {
    const { name, version = '', folder } = copy;
    const member = this.members.get(folder) ?? {
      name,
      version,
      copy,
      manifest: this.installed.manifestIn(folder) ?? {},
    };
    this.members.set(folder, member);
    return member;
  }

  /** These and all that they depend on, nearest first. */
  below(starts: readonly Member[]): Member[] {
    const found = new Set(starts);
    for (const member of found) for (const child of this.childrenOf(member)) found.add(child);
    return [...found];
  }

  /** The packages that are installed for another reason than that this one depends on them. */
  besides(member: Member): Member[] {
    const found = new Set(this.directs.filter((direct) => direct !== member));
    for (const each of found)
      for (const child of this.childrenOf(each)) if (child !== member) found.add(child);
    return [...found];
  }

  childrenOf(member: Member): readonly Member[] {
    const children =
      this.children.get(member) ??
      dependenciesOf(member.manifest).flatMap((dependency) => this.childOf(member, dependency) ?? []);
    this.children.set(member, children);
    return children;
  }

  childOf({ copy }: Member, { key }: Dependency): Member | undefined {
    return copy && this.resolve(copy.folder, key);
  }

  named(name: string): Member[] {
    return this.all.filter((member) => member.name === name);
  }

  /** What the lock file would keep for a new release's dependency: the oldest, which is the worst case. */
  satisfying({ name, range = '' }: Dependency): Member | undefined {
    const fitting = this.named(name).filter(({ version }) => semver.satisfies(version, range));
    return fitting.sort((a, b) => semver.compare(a.version, b.version))[0];
  }

  private resolve(from: string, key: string): Member | undefined {
    const copy = this.installed.resolve(from, key);
    return copy && this.memberOf(copy);
  }
}
