import { majorLineOf, type Release } from '../registry/release';

/** How many major lines are tried when the newest release has the warning again. */
const LINES_AFTER_RELAPSE = 3;
/** A download is mostly waiting, so several releases are tried at once. */
const PROBES = 3;

type Test = (release: Release) => Promise<boolean>;

/**
 * The newest release of the first major line in which that passes, of a list with the oldest first. A fix is often
 * ported back, or lost again in the next major version, so the nearest line is tried by itself.
 */
export async function firstPassingLine(
  releases: readonly Release[],
  passes: Test,
): Promise<Release | undefined> {
  const [nearest, ...later] = new Map(releases.map((each) => [majorLineOf(each.version), each])).values();
  const ends = [nearest, later.at(-1)].filter((release) => release !== undefined);
  const found = await firstOf(ends, passes);
  if (found) return found === nearest ? nearest : bisect(later, passes);
  return firstOf(later.slice(0, -1).slice(0, LINES_AFTER_RELAPSE), passes);
}

async function firstOf(releases: readonly Release[], passes: Test): Promise<Release | undefined> {
  return releases[(await Promise.all(releases.map(passes))).indexOf(true)];
}

/** The last of the releases is known to pass. */
async function bisect(releases: readonly Release[], passes: Test): Promise<Release | undefined> {
  if (releases.length <= 1) return releases[0];
  const step = Math.ceil(releases.length / (PROBES + 1));
  const probes = releases.slice(0, -1).filter((_, index) => (index + 1) % step === 0);
  const passing = await firstOf(probes, passes);
  const start = step * (passing ? probes.indexOf(passing) : probes.length);
  return bisect(releases.slice(start, start + step), passes);
}
