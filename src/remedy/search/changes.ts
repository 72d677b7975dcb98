// Has the project's package manager put an option into commands.
import { declaredKeys } from '../../project/manifests';
import { isReference } from '../managers/overrides';
import { installationOf } from '../managers/projectTools';
import { dependenciesAndPeersOf, specOf, type Dependency } from '../registry/release';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import type { Option } from './options';
import { SearchFailure, type Action, type Change, type Command } from '../types';

export function changeFor(option: Option, facts: Facts): Change {
  const { kind, release, replaces, refreshed, peerUpdates, outcome } = option;
  const { dependent, tools } = facts;
  const installation = installationOf(tools, dependent.folder);
  const declared = [
    dependent.dependency,
    ...outcome.members.flatMap(({ manifest }) => dependenciesAndPeersOf(manifest)),
  ];
  const moving = declared.filter(({ name, range }) => range !== undefined && refreshed.includes(name));

  if (!replaces) {
    const actions = updateCommands([...moving, ...peerUpdates], facts);
    return { kind, installation, actions, place: actions.join() };
  }
  // The peers come first, or npm would refuse the release.
  const actions = [
    ...updateCommands(peerUpdates, facts),
    ...(kind === 'upgrade'
      ? tools.manager.upgrade(dependent, release.version)
      : overrideCommands(replaces, release.version, facts)),
    ...updateCommands(moving, facts),
  ];
  return { kind, installation, actions, place: facts.parentOf(replaces)?.name ?? dependent.folder };
}

function updateCommands(moving: readonly Dependency[], facts: Facts): Command[] {
  if (moving.length === 0) return [];
  const { dependent, tree, tools } = facts;
  const isMoving = ({ name }: Member) => moving.some((each) => each.name === name);
  const directKeys = declaredKeys(dependent.manifest).filter((key) => {
    const direct = tree.directAt(key);
    return facts.declaredAs(key)?.range !== undefined && direct && tree.below([direct]).some(isMoving);
  });
  return tools.manager.update({
    dependent,
    moving,
    directKeys: directKeys.length > 0 ? directKeys : [dependent.key],
  });
}

function overrideCommands(replaces: Member, version: string, facts: Facts): Action[] {
  const [parent, dependency] = [facts.parentOf(replaces), replaces].map(
    (member) => member && facts.declarationOf(member),
  );
  if (!parent || !dependency)
    throw new SearchFailure('The parent of the package at fault is not a declared dependency.');
  const own = facts.overrideOf(dependency, facts.chain.slice(0, facts.chain.indexOf(replaces)));
  // A reference follows one of the user's own dependencies, and should go on doing so for other parents.
  const existing = own && (!isReference(own) || own.parents.length > 0) ? own : undefined;
  return facts.tools.manager.override({ parent, dependency, existing, spec: specOf(dependency, version) });
}
