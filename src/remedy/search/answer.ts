// Puts together the answer to one problem, from the surest remedies to the admission that there is none.
import { changeFor } from './changes';
import { idOf } from './labels';
import { majorLineOf } from '../registry/release';
import { evidenceAgainst, evidenceFor } from './evidence';
import type { Facts } from './facts';
import { findOverride, findUpdate, findUpgrade, type Option } from './options';
import { checkKnownRoutes } from './outcome';
import { scopeOf, type Standard } from './scope';
import { SearchFailure, type Remedy } from '../types';

type Finder = typeof findUpdate;

const isUsable = ({ change, obstacle }: Remedy) => change !== undefined && obstacle === undefined;
const isUsableUpdate = (remedy: Remedy) => isUsable(remedy) && remedy.kind === 'update';

export function failed(name: string, error: unknown): Remedy {
  const evidence = error instanceof SearchFailure ? error.message : `The search failed: ${String(error)}`;
  return { kind: 'unknown', package: name, evidence, hasFailed: true };
}

export async function answerTo(
  facts: Facts,
  findPatch: () => Promise<Remedy | undefined>,
): Promise<Remedy[]> {
  await requireRouteToCulprit(facts);
  prefetchChain(facts);
  const guessing = { spared: facts.mayRaiseNext, acceptsChange: true };

  const sure = await sureRemedies(facts);
  if (sure.some(isUsable)) {
    // Where a run will tell, an update that may work is worth trying before a larger change that does.
    const triesUpdateFirst = facts.problem.trials !== undefined && !sure.some(isUsableUpdate);
    const update = triesUpdateFirst ? await search(findUpdate, facts, guessing) : [];
    return inOrder([...update.filter(isUsable), ...sure]);
  }

  const guess = (await searchAllKinds(facts, guessing)).find(isUsable);
  const patch = await findPatch();
  const found = [patch && withTrial(patch, facts), guess, ...sure].filter((remedy) => remedy !== undefined);
  if (guess || sure.some(({ hasFailed }) => hasFailed)) return inOrder(found);

  const { isSure, evidence } = await evidenceAgainst(facts, sure.length > 0);
  return inOrder([...found, { kind: isSure ? 'none' : 'unknown', package: facts.culprit.name, evidence }]);
}

/** What can be done, then why nothing or no more can, and last what the project cannot use. */
function inOrder(remedies: readonly Remedy[]): Remedy[] {
  const verdict = remedies.find(({ change }) => !change);
  return [
    ...remedies.filter(isUsable),
    ...(verdict ? [verdict] : []),
    ...remedies.filter(({ obstacle }) => obstacle),
  ];
}

/**
 * Those that also clear the packages that may raise the warning next. If none does, those that leave them.
 * A load is likely to run, but another call may never, and so is not worth a larger kind of change.
 */
async function sureRemedies(facts: Facts): Promise<Remedy[]> {
  const complete = await searchAllKinds(facts, { spared: [], acceptsChange: false });
  const isGoodEnough = complete.some(facts.use.isLoad ? isUsable : isUsableUpdate);
  if (isGoodEnough || facts.mayRaiseNext.length === 0) return complete;
  const partial = await searchAllKinds(facts, { spared: facts.mayRaiseNext, acceptsChange: false });
  const isSameKind =
    complete.some(isUsable) && complete.find(isUsable)?.kind === partial.find(isUsable)?.kind;
  return isSameKind || partial.length === 0 ? complete : partial;
}

/** An update makes the other two kinds needless. */
async function searchAllKinds(facts: Facts, standard: Standard): Promise<Remedy[]> {
  const update = await search(findUpdate, facts, standard);
  if (update.some(isUsable)) return update;
  const larger = await Promise.all([findUpgrade, findOverride].map((find) => search(find, facts, standard)));
  return [...update, ...larger.flat()];
}

/** One kind of search can fail, on a private package say, and leave the others. */
async function search(find: Finder, facts: Facts, standard: Standard): Promise<Remedy[]> {
  const remedies: Remedy[] = [];
  try {
    for await (const option of find(facts, scopeOf(facts, standard))) {
      remedies.push(withTrial(remedyOf(option, facts, standard), facts));
      if (remedies.some(isUsable)) break;
    }
  } catch (error) {
    remedies.push(failed(facts.culprit.name, error));
  }
  return remedies;
}

function remedyOf(option: Option, facts: Facts, standard: Standard): Remedy {
  const { kind, release, replaces, obstacle } = option;
  return {
    kind: standard.acceptsChange ? 'unknown' : kind,
    package: release.name,
    version: release.version,
    isMajor: replaces !== undefined && majorLineOf(release.version) !== majorLineOf(replaces.version),
    evidence: evidenceFor(option, facts, standard),
    obstacle,
    change: changeFor(option, facts),
  };
}

/** A change that has been tried and was not kept is one that the project cannot use. */
const withTrial = (remedy: Remedy, { problem }: Facts): Remedy => ({
  ...remedy,
  obstacle: problem.trials?.[idOf(remedy)] ?? remedy.obstacle,
});

/** A tree that has no way to the culprit as it is now would make every release look fixed. */
async function requireRouteToCulprit(facts: Facts): Promise<void> {
  const { direct, culprit, mayRaiseNext } = facts;
  const scope = scopeOf(facts, { spared: mayRaiseNext, acceptsChange: false });
  if ((await checkKnownRoutes(facts, scope, { refreshed: new Set() })).isEnded)
    throw new SearchFailure(
      `${direct.name} calls ${culprit.name}, but no declared dependency leads from one to the other.`,
    );
}

/** These lists are needed one after another, so they are fetched together. A failure shows when one is used. */
function prefetchChain(facts: Facts): void {
  for (const member of facts.chain.filter((each) => facts.isFromRegistry(each)))
    facts.registry.releasesOf(member.name).catch(() => undefined);
}
