// What can be said when reading has found no release that ends a warning.
import { isNewer, latestOf, releaseLabel, type Release } from '../registry/release';
import type { Remedy } from '../types';
import type { Facts } from './facts';
import type { Member } from './installedTree';

interface Newest {
  readonly member: Member;
  /** Undefined if no registry has the package. */
  readonly release?: Release;
}

/** "None" needs proof: the newest release of each package on the way is installed, or a run with it has warned too. */
export async function verdictOn(facts: Facts, hasUnusable: boolean): Promise<Remedy> {
  const { chain, culprit, direct, problem } = facts;
  const newest = await Promise.all(chain.map((member) => newestOf(member, facts)));
  const isProved = ({ member, release }: Newest) =>
    release !== undefined &&
    (!isNewer(release, member) || problem.warnedWith?.includes(releaseLabel(release)) === true);
  const untried = newest.flatMap((each) => (isProved(each) ? [] : (each.release ?? [])));
  const isSure = newest.every(isProved);

  const sentences = [
    isSure
      ? 'No release ends it.'
      : `A release that ends it${hasUnusable ? ', and that this project can use,' : ''} was not found by reading.`,
    ...(untried.length > 0 ? [`No run has tried ${untried.map(releaseLabel).join(', ')}.`] : []),
    ...newest
      .filter(({ member, release }) => !release || member === culprit || member === direct)
      .map(factsOn),
  ];
  return { kind: isSure ? 'none' : 'unknown', package: culprit.name, evidence: sentences.join(' ') };
}

async function newestOf(member: Member, facts: Facts): Promise<Newest> {
  const releases = facts.isFromRegistry(member) ? await facts.registry.releasesOf(member.name) : [];
  return { member, release: latestOf(releases) };
}

function factsOn({ member, release }: Newest): string {
  if (!release) return `${member.name} does not come from a registry.`;
  const date = release.listing?.date;
  const notice = release.manifest.deprecated;
  const deprecation =
    typeof notice === 'string' && notice ? ` It is deprecated: “${notice.slice(0, 300)}”` : '';
  return `The last release of ${release.name} is ${release.version}${date ? `, of ${date}` : ''}.${deprecation}`;
}
