// Puts together the answer to one problem, from the surest remedies to the admission that there is none.
import { changeFor } from './changes';
import { idOf } from './labels';
import { majorLineOf } from '../registry/release';
import { evidenceFor, evidenceForTrying } from './evidence';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import { newestInRange, newestOverride, newestUpgrade } from './newest';
import { findOverride, findUpdate, findUpgrade, type Option } from './options';
import { checkKnownRoutes } from './outcome';
import { scopeOf } from './scope';
import { verdictOn } from './verdict';
import { isCommand, isFailure, SearchFailure, type Change, type Remedy } from '../types';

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

  // An error shows a line, but not what is wrong with it, so reading cannot tell whether a release has mended that.
  const sure = isFailure(facts.problem) ? [] : await sureRemedies(facts);
  const isToBeRun = facts.problem.trials !== undefined;
  if (sure.some(isUsableUpdate) || (sure.some(isUsable) && !isToBeRun)) return inOrder(sure);

  const toTry = (await remediesToTry(facts)).filter(
    (remedy) => !sure.some((other) => isSameChange(remedy, other)),
  );
  if (sure.some(isUsable)) {
    // The user may not allow the sure change, and an update is less of one if the code in question has changed.
    const update = toTry.filter(({ change }) => change?.kind === 'update');
    const isLikely = update.length > 0 && (await hasChangedInRange(facts));
    return inOrder(isLikely ? [...update, ...sure] : [...sure, ...update]);
  }

  const patch = await findPatch();
  const patches = patch ? [withTrial(patch, facts)] : [];
  // A release is better than a patch, but only a run makes it as sure.
  const found = isToBeRun ? [...toTry, ...patches, ...sure] : [...patches, ...toTry, ...sure];
  return inOrder(
    toTry.some(isUsable) || found.some(({ hasFailed }) => hasFailed)
      ? found
      : [...found, await verdictOn(facts, sure.length > 0)],
  );
}

const isSameChange = (a: Remedy, b: Remedy) => idOf(a) === idOf(b) && a.change?.kind === b.change?.kind;

async function remediesToTry(facts: Facts): Promise<Remedy[]> {
  async function remedyBy(find: typeof newestInRange): Promise<Remedy[]> {
    const option = await find(facts);
    if (!option) return [];
    return [
      withTrial({ ...remedyOf(option, facts, evidenceForTrying(option, facts)), kind: 'unknown' }, facts),
    ];
  }
  const finders = [newestInRange, newestUpgrade, newestOverride];
  const lists = finders.map((find) =>
    remedyBy(find).catch((error: unknown) => [failed(facts.culprit.name, error)]),
  );
  return (await Promise.all(lists)).flat();
}

async function hasChangedInRange(facts: Facts): Promise<boolean> {
  const members = (await newestInRange(facts))?.outcome.members ?? [];
  const culprit = members.find(({ name }) => name === facts.culprit.name);
  return !culprit || (await facts.presenceIn(culprit)) !== 'present';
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
  const complete = await searchAllKinds(facts, []);
  const isGoodEnough = complete.some(facts.use.isLoad ? isUsable : isUsableUpdate);
  if (isGoodEnough || facts.mayRaiseNext.length === 0) return complete;
  const partial = await searchAllKinds(facts, facts.mayRaiseNext);
  const isSameKind =
    complete.some(isUsable) && complete.find(isUsable)?.kind === partial.find(isUsable)?.kind;
  return isSameKind || partial.length === 0 ? complete : partial;
}

/** An update makes the other two kinds needless. */
async function searchAllKinds(facts: Facts, spared: readonly Member[]): Promise<Remedy[]> {
  const update = await search(findUpdate, facts, spared);
  if (update.some(isUsable)) return update;
  const larger = await Promise.all([findUpgrade, findOverride].map((find) => search(find, facts, spared)));
  return [...update, ...larger.flat()];
}

/** One kind of search can fail, on a private package say, and leave the others. */
async function search(find: Finder, facts: Facts, spared: readonly Member[]): Promise<Remedy[]> {
  const remedies: Remedy[] = [];
  try {
    for await (const option of find(facts, scopeOf(facts, spared))) {
      remedies.push(withTrial(remedyOf(option, facts, evidenceFor(option, facts, spared)), facts));
      if (remedies.some(isUsable)) break;
    }
  } catch (error) {
    remedies.push(failed(facts.culprit.name, error));
  }
  return remedies;
}

function remedyOf(option: Option, facts: Facts, evidence: string): Remedy {
  const { kind, release, replaces, obstacle } = option;
  const change = changeFor(option, facts);
  return {
    kind,
    package: release.name,
    version: release.version,
    isMajor: replaces !== undefined && majorLineOf(release.version) !== majorLineOf(replaces.version),
    evidence: [evidence, ...editsByHand(change)].join(' '),
    obstacle,
    change,
  };
}

/** Where the package manager has no command for a setting. */
const editsByHand = ({ actions }: Change) =>
  actions.flatMap((action) =>
    isCommand(action) || action.typed
      ? []
      : `Set ${action.keys?.join(' > ')} to ${action.text} in ${action.file} and install, or let --fix do that.`,
  );

/** A change that has been tried and was not kept is one that the project cannot use. */
const withTrial = (remedy: Remedy, { problem }: Facts): Remedy => ({
  ...remedy,
  obstacle: problem.trials?.[idOf(remedy)] ?? remedy.obstacle,
});

/** A tree that has no way to the culprit as it is now would make every release look fixed. */
async function requireRouteToCulprit(facts: Facts): Promise<void> {
  const { direct, culprit, mayRaiseNext } = facts;
  const scope = scopeOf(facts, mayRaiseNext);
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
