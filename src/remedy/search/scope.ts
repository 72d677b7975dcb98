// The part of a tree in which a search looks for the use.
import type { Facts } from './facts';
import type { Member } from './installedTree';

export interface Scope {
  /** The packages whose files are read. */
  readonly suspects: ReadonlySet<string>;
  /** Those, and the packages that are known to lead to them, outer ones first. */
  readonly route: ReadonlySet<string>;
}

/** A member of a tree, and those that lead to it. */
export interface Visit {
  readonly member: Member;
  readonly trail: readonly Member[];
}

const namesOf = (members: readonly Member[]) => members.map(({ name }) => name);

/** `spared` are the other packages with the same use that a change need not clear. */
export function scopeOf(facts: Facts, spared: readonly Member[]): Scope {
  const { tree, direct, chain, culprit, othersWithUse } = facts;
  const suspects = namesOf([culprit, ...othersWithUse.filter((member) => !spared.includes(member))]);
  const members = tree.below([direct]);
  const onRoute = new Set([...namesOf(chain), ...suspects]);
  // A set's loop also reaches what is added on the way, here the parents of parents.
  for (const name of onRoute)
    for (const parent of members)
      if (namesOf(tree.childrenOf(parent)).includes(name)) onRoute.add(parent.name);
  const route = namesOf([...members, ...chain]).filter((name) => onRoute.has(name));
  return { suspects: new Set(suspects), route: new Set(route) };
}

/** With the packages in which the use has turned up, and the ways to them. */
export const widened = ({ suspects, route }: Scope, uses: readonly Visit[]): Scope => ({
  suspects: new Set([...suspects, ...uses.map(({ member }) => member.name)]),
  route: new Set([...route, ...uses.flatMap(({ member, trail }) => namesOf([...trail, member]))]),
});
