// Puts together the answer to one problem, from the surest remedies to the admission that there is none.
import { stepsFor } from './change/steps';
import { majorLineOf } from './release';
import { evidenceAgainst, evidenceFor, type Standard } from './search/evidence';
import type { Facts } from './search/facts';
import type { Member } from './search/installedTree';
import { findOverride, findUpdate, findUpgrade, type Option } from './search/options';
import { PlanChecker } from './search/planChecker';
import { SearchFailure, type Remedy } from './types';

const isUsable = ({ obstacle }: Remedy) => obstacle === undefined;

export function failed(name: string, error: unknown): Remedy {
  const evidence = error instanceof SearchFailure ? error.message : `The search failed: ${String(error)}`;
  return { kind: 'unknown', package: name, evidence, hasFailed: true };
}

export async function answerTo(facts: Facts, findPatch: () => Remedy | undefined): Promise<Remedy[]> {
  const { culprit, othersWithUse } = facts;
  const searches = new Searches(facts);
  await searches.prepare();

  const spared = othersWithUse.filter((member) => !facts.isSureToWarn(member));
  const sure = await sureRemedies(facts, searches, spared);
  const unusable = sure.filter((remedy) => !isUsable(remedy));
  const answer = (remedies: readonly Remedy[]) => [
    ...remedies,
    ...searches.failures.slice(0, 1),
    ...unusable,
  ];
  if (sure.some(isUsable)) return answer(sure.filter(isUsable));

  const guess = (await searches.run({ spared, acceptsChange: true })).find(isUsable);
  const rest = [findPatch(), guess].filter((remedy) => remedy !== undefined);
  if (guess || searches.failures.length > 0) return answer(rest);

  const { isSure, evidence } = await evidenceAgainst(facts, unusable.length > 0);
  return answer([...rest, { kind: isSure ? 'none' : 'unknown', package: culprit.name, evidence }]);
}

/** Those that clear every package with the use, or else all but the `spared`, whose use may never run. */
async function sureRemedies(facts: Facts, searches: Searches, spared: readonly Member[]): Promise<Remedy[]> {
  const complete = await searches.run({ spared: [], acceptsChange: false });
  if (spared.length === 0 || (facts.use.isLoad && complete.some(isUsable))) return complete;
  const partial = await searches.run({ spared, acceptsChange: false });
  // Such a call is worth a later release, but not a larger kind of change.
  return complete.length === 0 || sizeOf(partial) < sizeOf(complete) ? partial : complete;
}

/** Ranks the first usable remedy by how much it changes. */
function sizeOf(remedies: readonly Remedy[]): number {
  const first = remedies.find(isUsable);
  if (!first) return Infinity;
  return ['update', 'upgrade', 'override'].indexOf(first.kind) + (first.isMajor ? 0.5 : 0);
}

/** One kind of search can fail, on a private package say, and leave the others. */
class Searches {
  readonly failures: Remedy[] = [];

  constructor(private readonly facts: Facts) {}

  /** A tree that has no way to the culprit as it is now would make every release look fixed. */
  async prepare(): Promise<void> {
    const { chain, culprit, direct, registry } = this.facts;
    const { isEnded } = await new PlanChecker(this.facts, [culprit]).checkKnownRoutes({
      refreshed: new Set(),
    });
    if (isEnded)
      throw new SearchFailure(
        `${direct.name} calls ${culprit.name}, but no declared dependency leads from one to the other.`,
      );
    // These lists are needed one after another, so they are fetched together. A failure shows when one is used.
    for (const member of chain)
      if (this.facts.isFromRegistry(member)) registry.releasesOf(member.name).catch(() => undefined);
  }

  /** An update makes the other two kinds needless. */
  async run(standard: Standard): Promise<Remedy[]> {
    const { facts } = this;
    const { culprit, othersWithUse } = facts;
    const suspects = [culprit, ...othersWithUse.filter((member) => !standard.spared.includes(member))];
    const checker = new PlanChecker(facts, suspects, standard.acceptsChange);
    const attempt = (find: typeof findUpdate) =>
      find(facts, checker).catch((error: unknown) => void this.failures.push(failed(culprit.name, error)));

    const update = await attempt(findUpdate);
    const others =
      update && !update.obstacle ? [] : await Promise.all([findUpgrade, findOverride].map(attempt));
    return [update, ...others].flatMap((option) => (option ? remedyOf(option, facts, standard) : []));
  }
}

function remedyOf(option: Option, facts: Facts, standard: Standard): Remedy {
  const { kind, release, obstacle } = option;
  const installed = kind === 'upgrade' ? facts.direct : facts.overridden;
  return {
    kind: standard.acceptsChange ? 'unknown' : kind,
    package: release.name,
    version: release.version,
    isMajor: kind !== 'update' && majorLineOf(release.version) !== majorLineOf(installed.version),
    evidence: evidenceFor(option, facts, standard),
    obstacle,
    change: { cwd: facts.dependent.root, steps: stepsFor(option, facts) },
  };
}
