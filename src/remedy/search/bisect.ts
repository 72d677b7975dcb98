import { majorLineOf, type Release } from '../registry/release';

/** How many major lines are tried when the newest release has the warning again. */
const LINES_AFTER_RELAPSE = 3;
/** A download is mostly waiting, so several releases are tried at once. */
const PROBES = 3;

type Test = (release: Release) => Promise<boolean>;

/**
 * The first release that passes, of a list with the oldest first. A fix is often ported back, or lost again in
 * the next major version. So this finds the first major line whose last release passes, and then looks within it.
 */
export async function firstPassing(releases: readonly Release[], passes: Test): Promise<Release | undefined> {
  const lineOf = ({ version }: Release) => majorLineOf(version);
  const lastOfEachLine = [...new Map(releases.map((release) => [lineOf(release), release])).values()];
  const last = await firstPassingLine(lastOfEachLine, passes);
  return (
    last &&
    bisect(
      releases.filter((release) => lineOf(release) === lineOf(last)),
      passes,
    )
  );
}

async function firstPassingLine(
  [nearest, ...later]: readonly Release[],
  passes: Test,
): Promise<Release | undefined> {
  const newest = later.at(-1);
  const found = await firstOf(
    [nearest, newest].filter((release) => release !== undefined),
    passes,
  );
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
