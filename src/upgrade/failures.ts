// Makes one warning of each cause that fails on the later Node, in the place of what foretold it.
import type { Location } from '../locate/types';
import { fold } from '../protocol/messages';
import type { Report } from '../protocol/runs';
import { isAssertion, isSecondHand } from './errors';
import type { Heard, TrialHost } from './types';

export interface Failure {
  readonly report: Report;
  readonly location: Location;
  /** The errors that it stands for. */
  readonly errors: readonly Report[];
}

export interface Located extends Heard {
  readonly location: Location;
}

export const locateAll = (heard: readonly Heard[], host: TrialHost): Promise<Located[]> =>
  Promise.all(heard.map(async (each) => ({ ...each, location: await host.locate(each.report) })));

export const isRemoval = ({ location }: Failure): boolean => location.breakage?.api !== undefined;

/** The line inside the package or, in the user's own code, the site. */
function lineOf({ inside, site }: Location): string | undefined {
  const place = inside ?? site;
  return place && `${place.file}:${place.line}`;
}

/** A runner may print a package's lines through its source map, so the way into the package counts too. */
function isSamePlace(a: Location, b: Location): boolean {
  const culprit = a.chain.at(-1)?.folder;
  const isSameWayIn = a.site?.file === b.site?.file && a.site?.line === b.site?.line;
  return (
    lineOf(a) === lineOf(b) || (culprit !== undefined && culprit === b.chain.at(-1)?.folder && isSameWayIn)
  );
}

/** `earlier` has the reports of the first run. Assertions come last, as they often only follow from another failure. */
export async function failuresOf(
  errors: readonly Report[],
  earlier: readonly Located[],
  host: TrialHost,
): Promise<Failure[]> {
  const firstHand = errors.filter((error) => !isSecondHand(error));
  const candidates = firstHand.length > 0 ? firstHand : errors;
  const byCause = new Map<string, Failure & { errors: Report[] }>();
  for (const error of [
    ...candidates.filter((each) => !isAssertion(each)),
    ...candidates.filter(isAssertion),
  ]) {
    const failure = await failureOf(error, earlier, host);
    const cause = causeOf(failure);
    const known = byCause.get(cause);
    if (known) known.errors.push(error);
    else byCause.set(cause, { ...failure, errors: [error] });
  }
  return [...byCause.values()];
}

async function failureOf(error: Report, earlier: readonly Located[], host: TrialHost): Promise<Failure> {
  const sighting = isAssertion(error) || isSecondHand(error) ? 'assertion' : 'failure';
  // Each has an origin of its own, by which its warning can be found.
  const origin = { ...error.origin };
  async function located(id?: string): Promise<Failure> {
    const suspicion = { sighting, id, errorName: error.stack.suspicion?.errorName } as const;
    const report = { ...error, origin, stack: { ...error.stack, suspicion } };
    return { report, location: await host.locate(report), errors: [error] };
  }

  const failure = await located();
  const line = lineOf(failure.location);
  if (isRemoval(failure) || line === undefined) return failure;
  // An error need not name the removal, but the first run may have seen one there.
  const foretold = earlier.find(
    ({ location }) => location.breakage && isSamePlace(location, failure.location),
  );
  return foretold ? located(foretold.location.breakage?.id) : failure;
}

/** Many tests reach one failing line. Where only their assertions fail, their messages are all that they have in common. */
function causeOf(failure: Failure): string {
  const { report, location } = failure;
  const isVerdict = report.stack.suspicion?.sighting === 'assertion' && !isRemoval(failure);
  const text = fold(`${report.message}\n${isVerdict ? (report.detail ?? '') : ''}`);
  return isVerdict ? text : (lineOf(location) ?? text);
}

/** Takes back each use that the first run foretold and that has now failed, with Node's own warning of it. */
export function withdrawForetold(failures: readonly Failure[], earlier: readonly Located[]): void {
  for (const { location } of failures) {
    const { breakage, text, chain } = location;
    const culprit = chain.at(-1)?.folder;
    const isFlag = breakage?.api?.startsWith('--') === true;
    const isOneCause = (other: Location) =>
      isFlag ||
      isSamePlace(other, location) ||
      (culprit !== undefined && other.chain.at(-1)?.folder === culprit);
    for (const heard of earlier.filter((each) => isOneCause(each.location))) {
      const other = heard.location.breakage;
      const isNodesOwn = !other && text?.code !== undefined && heard.report.code === text.code;
      if (isNodesOwn || (other && other.id === breakage?.id)) heard.withdraw();
    }
  }
}
