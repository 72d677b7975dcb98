// Whether the project can use a release.
import { fieldsOf } from '../../project/manifests';
import { runsOn, type Dependency, type Release } from '../registry/release';
import type { Facts } from './facts';
import { becomesEsmOnly, moduleObstacle } from './moduleKind';
import { peerFitOf } from './peers';

export interface Fit {
  /** Why the project cannot use the release, as a sentence. */
  readonly obstacle?: string;
  /** The user's dependencies that have to move within their ranges, for the peer ranges to fit. */
  readonly peerUpdates: readonly Dependency[];
}

/** By what the registry lists alone, so that it can be asked of every release. */
export async function seemsToFit(release: Release, facts: Facts): Promise<boolean> {
  if (listedObstacle(release, facts) ?? becomesEsmOnly(release, facts)) return false;
  return (await peerFitOf(release, facts)).obstacle === undefined;
}

/** Downloads the release. */
export async function fitOf(listed: Release, facts: Facts): Promise<Fit> {
  const { manifest, files } = await facts.contentsOf(listed);
  const release = { ...listed, manifest };
  const peers = await peerFitOf(release, facts);
  const obstacle = listedObstacle(release, facts) ?? moduleObstacle(release, files, facts) ?? peers.obstacle;
  return { ...peers, obstacle };
}

function listedObstacle({ manifest, listing }: Release, { problem }: Facts): string | undefined {
  const node = problem.nodes.find((each) => !runsOn(manifest, each));
  if (node)
    return `It needs Node ${String(fieldsOf(manifest.engines).node)}, and the run had ${node.replace('v', '')}.`;
  return listing?.isTooNew
    ? `It was published on ${listing.date}, and is younger than your minimum release age.`
    : undefined;
}
