// Says what a search found, and what that rests on.
import { releaseLabel, type Release } from '../registry/release';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import type { Option } from './options';

const listOf = (releases: readonly Release[]) => releases.slice(0, 3).map(releaseLabel).join(', ');
const paragraph = (...sentences: unknown[]) => sentences.filter((each) => typeof each === 'string').join(' ');

export function evidenceFor(option: Option, facts: Facts, spared: readonly Member[]): string {
  const { kind, release, replaces, peerUpdates, outcome } = option;
  const { culprit, use, othersWithUse, tree, direct } = facts;
  const hadUse = othersWithUse.some(({ name }) => name === release.name);
  const told = hadUse ? release : outcome.members.find(({ name }) => name === culprit.name);
  const cleared = outcome.members.filter(
    ({ name }) =>
      name !== told?.name &&
      [culprit, ...othersWithUse].some((each) => each.name === name && !spared.includes(each)),
  );
  const otherUsers = tree.directs.filter((each) => each !== direct && tree.below([each]).includes(culprit));
  const parent = replaces && facts.parentOf(replaces);

  const finding = () => {
    if (!told) return `${releaseLabel(release)} no longer depends on ${culprit.name}.`;
    const which =
      told.name === release.name
        ? releaseLabel(told)
        : `${releaseLabel(release)} takes ${releaseLabel(told)}, which`;
    return `${which} no longer has ${use.label} in its code.`;
  };
  return paragraph(
    kind === 'override' && parent && `${releaseLabel(parent)} was not tested with this release.`,
    finding(),
    peerUpdates.length > 0 &&
      `For the peer ranges to fit, ${peerUpdates.map(({ key }) => key).join(', ')} is updated too.`,
    cleared.length > 0 && `The same use is gone from ${listOf(cleared)}.`,
    spared.length > 0 && `The same use is in ${listOf(spared)}, and may raise the warning next.`,
    kind !== 'update' &&
      otherUsers.length > 0 &&
      `${releaseLabel(culprit)} stays installed for ${listOf(otherUsers)}.`,
    outcome.isPartial && 'Not all of its new dependencies were looked through.',
  );
}

/** For a change that reading could not settle. */
export function evidenceForTrying({ kind, release, replaces, outcome }: Option, facts: Facts): string {
  const parent = kind === 'override' && replaces && facts.parentOf(replaces);
  const brought = outcome.members.filter(({ copy, name }) => !copy && name !== release.name);
  return paragraph(
    parent && `${releaseLabel(parent)} was not tested with this release.`,
    `${releaseLabel(release)} is the newest release ${kind === 'update' ? 'within the declared ranges' : 'to try'}${brought.length > 0 ? `, and comes with ${listOf(brought)}` : ''}.`,
    'Only a run can tell whether that ends the warning.',
  );
}
