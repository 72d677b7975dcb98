// Says what a search found, and what that rests on.
import { latestOf, releaseLabel, type Release } from '../registry/release';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import type { Option } from './options';
import type { Standard } from './scope';

const listOf = (releases: readonly Release[]) => releases.slice(0, 3).map(releaseLabel).join(', ');
const paragraph = (...sentences: unknown[]) => sentences.filter((each) => typeof each === 'string').join(' ');

export function evidenceFor(option: Option, facts: Facts, { spared, acceptsChange }: Standard): string {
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
    if (!told && outcome.deferrer)
      return `${releaseLabel(outcome.deferrer)} no longer loads ${culprit.name} as it starts, but only a run can tell whether that ends the warning.`;
    if (!told) return `${releaseLabel(release)} no longer depends on ${culprit.name}.`;
    const which =
      told.name === release.name
        ? releaseLabel(told)
        : `${releaseLabel(release)} takes ${releaseLabel(told)}, which`;
    return acceptsChange
      ? `${which} has changed ${use.label} or the code around it, but only a run can tell whether that ends the warning.`
      : `${which} no longer has ${use.label} in its code.`;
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

/** For when no release will do. It is not sure if a newer release may have ended the warning in a way that does not show. */
export async function evidenceAgainst(
  facts: Facts,
  hasUnusable: boolean,
): Promise<{ isSure: boolean; evidence: string }> {
  const { culprit, direct, use, registry, carriers } = facts;
  const lastReleases = await Promise.all(
    [...new Set([culprit, direct])].map((member) => lastReleaseOf(member, facts)),
  );
  const last =
    (facts.isFromRegistry(culprit) && latestOf(await registry.releasesOf(culprit.name))) || culprit;
  const presence = await facts.presenceIn(last);
  const carrier = facts.outermostUser === culprit ? carriers.find(({ copy }) => !copy) : facts.outermostUser;
  const reason = carrier ? `${releaseLabel(carrier)} has it too` : 'it is not one that can be offered';
  const finding = {
    present: `${releaseLabel(last)} still has ${use.label}.`,
    changed: `${releaseLabel(last)} has changed ${use.label}, but may still warn.`,
    gone: !hasUnusable && `${releaseLabel(last)} does not have ${use.label}, but ${reason}.`,
  }[presence];

  const mayBeMendedElsewhere = facts.mayBeMendedElsewhere && last.version !== culprit.version;
  const isSure = presence === 'gone' || (presence === 'present' && !mayBeMendedElsewhere);
  const verdict = hasUnusable ? 'No release that this project can use ends it.' : 'No release ends it.';
  const doubt = presence === 'present' && !isSure && 'A fix elsewhere in its code would not show.';
  return { isSure, evidence: paragraph(isSure && verdict, finding, doubt, ...lastReleases) };
}

async function lastReleaseOf(member: Member, facts: Facts): Promise<string> {
  if (!facts.isFromRegistry(member)) return `${member.name} does not come from a registry.`;
  const last = latestOf(await facts.registry.releasesOf(member.name));
  if (!last) return `The registry has no release of ${member.name}.`;
  const date = last.listing?.date;
  const notice = last.manifest.deprecated;
  return paragraph(
    `The last release of ${last.name} is ${last.version}${date ? `, of ${date}` : ''}.`,
    typeof notice === 'string' && notice !== '' && `It is deprecated: “${notice.slice(0, 300)}”`,
  );
}
