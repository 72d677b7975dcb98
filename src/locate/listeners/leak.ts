// The stack of a listener leak shows who added the last listener. This moves the site and the blame to those that repeat.
import type { Package } from '../../project/packages';
import { addingCodeAt, redirectionAt } from '../../syntax/addingCode';
import { siteAt, type Site } from '../../syntax/sites';
import type { Clues } from '../clues/clues';
import { leadingMention } from '../clues/mentions';
import { chainTo, isIn } from '../frames/frameOrder';
import { placeOf, type SourceFrame } from '../frames/sourceFrames';
import type { Blame, Rule } from '../rules/blame';
import { giverOf, isCalledByUser, lastAdderOf } from './adders';
import { holdingsOf, type Holding } from './holdings';
import { LISTENER_REASONS, rulingIfRemoved, rulingOn, type Addition, type Ruling } from './listenerRules';
import type { Origin } from './origins';
import { isInStandIn } from './standIns';

/** Some of an emitter's listeners, and who added them. */
export interface Holder {
  readonly count: number;
  /** None if it is not known, and several if there is no telling which. */
  readonly places: readonly SourceFrame[];
  /** The part of Node that added them for its caller. */
  readonly feature?: string;
  /** The listener's name, which may be empty. */
  readonly name: string;
}

/** An event's listeners at the moment of the warning. */
export interface Leak {
  /** Undefined for a symbol. */
  readonly event?: string;
  readonly count: number;
  /** The largest first. Of very many, the smallest are left out. */
  readonly holders: readonly Holder[];
  /** Most of the listeners are the only one from their place. */
  readonly isSpread: boolean;
  readonly isEventTarget: boolean;
  /** What the user's code calls the emitter. */
  readonly emitter?: string;
  /** The blame that holds instead if the count falls back. */
  readonly ifRemoved?: Pick<Blame, 'whose' | 'blameRule' | 'blameReason'>;
  /** What an older release, or a run with another count, says of it. A baseline may have accepted any of these. */
  readonly otherAnswers: readonly Pick<Answer, 'whose' | 'chain' | 'site'>[];
  /** Those of the other events, where one warning stands for several. */
  readonly variants?: readonly Leak[];
}

interface Answer extends Blame {
  readonly rule: Rule;
  readonly site?: Site;
  readonly note?: string;
}

/** What to change in the stack's answer. */
type Change = Partial<Answer> & Pick<Leak, 'ifRemoved'>;

/** Two listeners from one place, among many others, are no sign of a leak. */
const LEAST_REPEATS = 3;

const verdictOf = ([blameRule, whose]: Ruling) => ({
  blameRule,
  blameReason: LISTENER_REASONS[blameRule],
  whose,
});
const withNoPackage = (ruling: Ruling) => ({
  ...verdictOf(ruling),
  chain: [],
  raiser: undefined,
  inside: undefined,
});

const UNKNOWN = withNoPackage(['unknownHolder', 'unknown']);
const YOURS = withNoPackage(['yourListeners', 'own']);

/** What to add to the stack's answer, and what to change in it. */
export function leakOf(clues: Clues, byStack: Answer): (Partial<Answer> & { leak: Leak }) | undefined {
  const { listeners } = clues.request.stack;
  if (!listeners) return undefined;
  const { event, count, isEventTarget } = listeners;
  const adder = lastAdderOf(clues);
  const holdings = holdingsOf(clues, listeners, adder);
  const repeated = holdings.filter((each) => each.count > 1).reduce((sum, each) => sum + each.count, 0);
  const isSpread = repeated < count / 2 && holdings.every((each) => each.count < LEAST_REPEATS);
  const { ifRemoved, ...change }: Change = isSpread
    ? withNoPackage(['manyHolders', 'unknown'])
    : (movedAnswer(clues, byStack) ?? answerFor(clues, holdings, adder, byStack));

  const answer = { ...byStack, ...change };
  const answers = [byStack, ...(ifRemoved ? [answer, { ...answer, ...ifRemoved }] : [])];
  const origins = holdings.flatMap((each) => (each.origins.length === 1 ? each.origins : []));
  const shownAdder = hasStandIn(clues) ? adder : blamedAdder(clues, byStack);
  const leak = {
    event,
    count,
    holders: withFeaturesJoined(holdings.flatMap((holding) => holdersOf(holding, shownAdder))),
    isSpread,
    isEventTarget,
    emitter: origins.find(({ frame, emitter }) => frame.kind === 'user' && emitter)?.emitter,
    ifRemoved,
    otherAnswers: answers
      .filter(
        (each) =>
          ifRemoved ||
          each.whose !== answer.whose ||
          each.chain !== answer.chain ||
          each.site !== answer.site,
      )
      .map(({ whose, chain, site }) => ({ whose, chain, site })),
  };
  return { ...change, leak };
}

const hasStandIn = ({ callers: [innermost] }: Clues) => innermost !== undefined && isInStandIn(innermost);

/** For a package that has replaced `on`, and puts its callers' listeners on an emitter of its own. */
function movedAnswer(clues: Clues, byStack: Answer): Change | undefined {
  const { inside } = clues;
  const frame = inside.find((each) => each.package && !isInStandIn(each));
  const file = frame && clues.fileAsRun(frame);
  const redirection = file && redirectionAt(file, frame);
  if (!frame?.package || !redirection) return undefined;
  // Node's `once` and `pipe` remove what they add, so the caller has not forgotten to.
  const isRemovedByNode = inside[inside.indexOf(frame) + 1]?.kind === 'node';
  const whose = redirection === 'half' && isRemovedByNode ? 'package' : 'unknown';
  return { ...placeIn(clues, frame, frame.package, byStack), ...verdictOf(['movedListeners', whose]) };
}

function answerFor(
  clues: Clues,
  holdings: readonly Holding[],
  adder: SourceFrame | undefined,
  byStack: Answer,
): Change {
  const [largest] = holdings;
  const last = holdings.find(({ isLast }) => isLast);
  if (!largest) return UNKNOWN;
  if (last && last.count > 1 && 2 * last.count > largest.count)
    return stacksAnswer(clues, last, adder, byStack);

  const repeating = largest.origins.filter(({ runsOnce }) => !runsOnce);
  const [origin, another] = repeating.length > 0 ? repeating : largest.origins;
  const total = holdings.reduce((sum, { count }) => sum + count, 0);
  const share = largest.count / total;
  const standsOut = share > 1 / 2 || (share >= 1 / 3 && largest.count >= LEAST_REPEATS);
  if (!origin || another || !standsOut) return UNKNOWN;
  const { package: owner } = origin.frame;
  return (owner ? packagesAnswer(clues, origin, owner, byStack) : usersAnswer(clues, origin)) ?? UNKNOWN;
}

/** Where the stack has added one of the listeners that repeat. */
function stacksAnswer(clues: Clues, last: Holding, adder: SourceFrame | undefined, byStack: Answer): Change {
  const owners = new Set(last.origins.map(({ frame }) => frame.package?.name));
  if (owners.size > 1) return UNKNOWN;
  // The stack gives no line in a file that a loader compiled with a map out of reach.
  const [only, other] = last.origins;
  const usersLine = byStack.rule === 'compiled' && only && !other && usersAnswer(clues, only);
  if (usersLine) return usersLine;

  const isPastStandIn = hasStandIn(clues);
  if (!adder?.package) return isPastStandIn ? (adder ? YOURS : UNKNOWN) : {};
  const isBlamed = byStack.whose === 'package' && isIn(adder, byStack.chain.at(-1));
  if (!isBlamed && !isPastStandIn) return {};

  const addition = additionAt(clues, adder, last.origins);
  const ruling = rulingOn(addition);
  const isAtFault = ruling[1] === 'package';
  const raiser = clues.callers[0]?.package;
  const place = isPastStandIn ? { ...placeIn(clues, adder, adder.package, byStack), raiser } : {};
  if (isAtFault && last.hasRivals) return { ...place, ...verdictOf(['unknownHolder', 'unknown']) };
  // The stack's own rule says more, unless it has taken the adding call for a caller that named the event.
  const keepsRule =
    isAtFault && !isPastStandIn && !(byStack.blameRule === 'givenEvent' && addition.namesEvent);
  return { ...place, ...(keepsRule ? {} : verdictOf(ruling)), ifRemoved: verdictIfRemoved(addition, ruling) };
}

function additionAt(clues: Clues, frame: SourceFrame, origins: readonly Origin[]): Addition {
  const file = clues.fileAsRun(frame);
  const code = file && addingCodeAt(file, frame);
  const isOnStack = clues.inside.includes(frame);
  const isUsersCall = isCalledByUser(clues, frame);
  const giver = !isOnStack && code?.isInCallback && !code.isInPromise ? 'own' : giverOf(clues, frame);
  // Passing an error on to a callback is part of the package's own work.
  const wrapsCallback =
    origins.some(({ isWrapper }) => isWrapper) && clues.request.stack.listeners?.event !== 'error';
  const isUsersWrapped =
    wrapsCallback && (!isOnStack || (isUsersCall && giver !== 'own' && !code?.isInPromise));
  // A function as short as `() => {}` has no origin.
  const isUsersArgument = code?.addsParameter === true && clues.inside.at(-1) === frame;
  const isUsersFunction =
    origins.length > 0 ? origins.every((origin) => origin.frame.kind === 'user') : isUsersArgument;
  return { ...code, giver, isUsersCall, isUsersCallback: isUsersWrapped || (isUsersCall && isUsersFunction) };
}

function verdictIfRemoved(addition: Addition, [, whose]: Ruling): Leak['ifRemoved'] {
  const ruling = whose === 'feature' ? undefined : rulingIfRemoved(addition);
  return ruling && verdictOf(ruling);
}

function usersAnswer(clues: Clues, { frame }: Origin): Change | undefined {
  const file = frame.kind === 'user' && !frame.changed ? clues.fileAsRun(frame) : undefined;
  if (!file) return undefined;
  return {
    ...YOURS,
    rule: 'listener',
    site: siteAt(file, frame),
    note: frame.note,
  };
}

function packagesAnswer(clues: Clues, origin: Origin, owner: Package, byStack: Answer): Change | undefined {
  const { frame, isWrapper, evidence } = origin;
  // A wrapper's owner is whoever gave it the function, and that is known only if the user imports the package.
  const isImported = clues.imports.some((each) => isIn(frame, each.package));
  if (isWrapper && (evidence === 'written' || !isImported)) return undefined;
  const addition = additionAt(clues, frame, [origin]);
  const ruling = rulingOn(addition);
  return {
    ...placeIn(clues, frame, owner, byStack),
    ...verdictOf(ruling),
    ifRemoved: verdictIfRemoved(addition, ruling),
  };
}

/** The way to a package's line: the user's call of it if that is on the stack, or else what leads to it. */
function placeIn(clues: Clues, frame: SourceFrame, owner: Package, byStack: Answer): Change {
  const { files } = clues.project;
  const onStack = clues.inside.find((each) => isIn(each, owner));
  const callers = onStack ? chainTo(clues.inside, onStack) : [owner];
  const evidence = clues.evidenceWith(callers);
  const imported = leadingMention(files, clues.imports, evidence);
  const leading = imported ?? leadingMention(files, clues.declarations, evidence);
  const place = { chain: leading?.chain ?? callers, raiser: undefined, inside: placeOf(frame) };
  if (!leading || (onStack && ['frame', 'async'].includes(byStack.rule))) return place;
  return {
    ...place,
    rule: imported ? 'import' : 'dependency',
    site: leading.mention.site(),
    note: undefined,
  };
}

function holdersOf(holding: Holding, adder: SourceFrame | undefined): Holder[] {
  const { count, name, isLast, origins, feature, hasRivals } = holding;
  const isSeenAdded = origins.length > 0 && origins.every(({ evidence }) => evidence !== 'written');
  const places = adder && isLast && !isSeenAdded ? [adder] : origins.map(({ frame }) => frame);
  const holder = { count, name, places, feature: feature?.label };
  return hasRivals
    ? [
        { ...holder, count: count - 1, places: [] },
        { ...holder, count: 1 },
      ]
    : [holder];
}

/** One part of Node can have several listeners of its own on an event. */
function withFeaturesJoined(holders: readonly Holder[]): Holder[] {
  const joined = new Map<unknown, Holder>();
  for (const holder of holders) {
    const key = (holder.places.length === 0 && holder.feature) || holder;
    const known = joined.get(key);
    joined.set(key, known ? { ...known, count: known.count + holder.count, name: '' } : holder);
  }
  return [...joined.values()].sort((a, b) => b.count - a.count);
}

function blamedAdder({ callers }: Clues, { whose, chain }: Answer): SourceFrame | undefined {
  return whose === 'own' || whose === 'feature'
    ? callers.find(({ kind }) => kind === 'user')
    : callers.find((frame) => isIn(frame, chain.at(-1)));
}
