// Peer ranges bind both ways: those of a release, and those of other packages on it. npm installs no tree that breaks one.
import * as semver from 'semver';
import { declaredKeys, fieldsOf } from '../../project/manifests';
import { peersOf, releaseLabel, type Dependency, type Release } from '../registry/release';
import type { Facts } from './facts';
import type { Member } from './installedTree';

/** An installed package that does not go with the release. */
interface Conflict {
  readonly other: Member;
  readonly obstacle: string;
  readonly isSettledBy: (update: Release) => boolean;
}

const allows = ({ range }: Dependency, { version }: Release) =>
  range === undefined || semver.satisfies(version, range, { includePrerelease: true });

const writtenRange = ({ manifest }: Release, { key }: Dependency) =>
  String(fieldsOf(manifest.peerDependencies)[key]);

/** A conflict with one of the user's dependencies is no obstacle if an update of that one settles it. */
export async function peerFitOf(
  release: Release,
  facts: Facts,
): Promise<{ obstacle?: string; peerUpdates: Dependency[] }> {
  const peerUpdates: Dependency[] = [];
  for (const { other, obstacle, isSettledBy } of [
    ...unmetPeers(release, facts),
    ...forbiddingPlugins(release, facts),
  ]) {
    const key = declaredKeys(facts.dependent.manifest).find((each) => facts.tree.directAt(each) === other);
    const declared = key === undefined ? undefined : facts.declaredAs(key);
    const update = declared && (await facts.newestFor(facts.withOverride(declared, [])));
    if (!update || !isSettledBy(update)) return { obstacle, peerUpdates: [] };
    peerUpdates.push(declared);
  }
  return { peerUpdates };
}

/** The user's dependencies of which the release needs another version. */
function unmetPeers(release: Release, { tree }: Facts): Conflict[] {
  return peersOf(release.manifest).flatMap((peer) => {
    const other = tree.directs.find(({ name }) => name === peer.name);
    if (!other || allows(peer, other)) return [];
    const obstacle = `It needs ${peer.key} ${writtenRange(release, peer)}, and you have ${other.version}.`;
    return { other, obstacle, isSettledBy: (update: Release) => allows(peer, update) };
  });
}

/** The packages that take the installed release as a peer, and would not take this one. Its own dependencies go with it. */
function forbiddingPlugins(release: Release, { tree, chain }: Facts): Conflict[] {
  const installed = chain.find(({ name }) => name === release.name);
  if (!installed) return [];
  const peerOf = ({ manifest }: Release) => peersOf(manifest).find(({ name }) => name === release.name);
  const isSettledBy = (update: Release) => allows(peerOf(update) ?? { key: '', name: '' }, release);
  return tree.besides(installed).flatMap((other) => {
    const peer = peerOf(other);
    if (!peer || tree.childOf(other, peer) !== installed || !allows(peer, installed) || allows(peer, release))
      return [];
    return {
      other,
      isSettledBy,
      obstacle: `${releaseLabel(other)} needs ${peer.key} ${writtenRange(other, peer)}.`,
    };
  });
}
