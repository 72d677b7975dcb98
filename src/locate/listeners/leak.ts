// The stack of a listener leak shows who added the last listener. This moves the site and the blame to those that repeat.
import type { Package } from '../../project/packages';
import { siteAt, type Site } from '../../syntax/sites';
import type { Clues } from '../clues/clues';
import { leadingMention } from '../clues/mentions';
import { chainTo, isIn } from '../frames/frameOrder';
import { placeOf, type SourceFrame } from '../frames/sourceFrames';
import type { Blame, Rule } from '../rules/blame';
import { holdingsOf, type Holding } from './holdings';
import type { Origin } from './origins';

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
  readonly count: number;
  /** The largest first. Of very many, the smallest are left out. */
  readonly holders: readonly Holder[];
  /** Most of the listeners are the only one from their place. */
  readonly isSpread: boolean;
  readonly isEventTarget: boolean;
  /** What the user's code calls the emitter. */
  readonly emitter?: string;
  /** What the stack alone says, where that is not the answer. An older baseline has accepted this. */
  readonly byStack?: Pick<Answer, 'whose' | 'chain' | 'site'>;
}

interface Answer extends Blame {
  readonly rule: Rule;
  readonly site?: Site;
  readonly note?: string;
}

/** Two listeners from one place, among many others, are no sign of a leak. */
const LEAST_REPEATS = 3;

/** docs/whose-line.md has these rules, under "Listener leaks". */
const LISTENER_REASONS = {
  manyHolders:
    'At the warning, the listeners came from many places, and none of those had added more than two.',
  yourListeners: 'Your code added the listeners that repeat.',
  yourCallbacks: 'The listeners that repeat are this package’s wrappers of functions that it was given.',
  packagesListeners: 'This package added the listeners that repeat.',
  unknownHolder:
    'The stack shows only who added the last listener. Who added those that repeat is not known.',
};

const blame = (
  blameRule: keyof typeof LISTENER_REASONS,
  whose: Blame['whose'],
  chain: readonly Package[],
) => ({
  blameRule,
  blameReason: LISTENER_REASONS[blameRule],
  whose,
  chain,
  raiser: undefined,
  inside: undefined,
});

/** What to add to the stack's answer, and what to change in it. */
export function leakOf(clues: Clues, byStack: Answer): (Partial<Answer> & { leak: Leak }) | undefined {
  const { listeners } = clues.request.stack;
  if (!listeners) return undefined;
  const { count, isEventTarget } = listeners;
  const holdings = holdingsOf(clues, listeners);
  const repeated = holdings.filter((each) => each.count > 1).reduce((sum, each) => sum + each.count, 0);
  const isSpread = repeated < count / 2 && holdings.every((each) => each.count < LEAST_REPEATS);
  const answer = isSpread ? blame('manyHolders', 'unknown', []) : answerFor(clues, holdings, byStack);

  const { whose, chain, site } = byStack;
  const origins = holdings.flatMap((each) => (each.origins.length === 1 ? each.origins : []));
  const leak = {
    count,
    holders: holdings.map((holding) => holderOf(clues, holding, byStack)),
    isSpread,
    isEventTarget,
    emitter: origins.find(({ frame, emitter }) => frame.kind === 'user' && emitter)?.emitter,
    byStack: answer && { whose, chain, site },
  };
  return { ...answer, leak };
}

/** Undefined where the stack is right, as it added one of the listeners that repeat. */
function answerFor(clues: Clues, holdings: readonly Holding[], byStack: Answer): Partial<Answer> | undefined {
  const unknown = blame('unknownHolder', 'unknown', []);
  const [largest] = holdings;
  const last = holdings.find(({ isLast }) => isLast);
  if (!largest) return unknown;
  if (last && last.count > 1 && 2 * last.count > largest.count) {
    const owners = new Set(last.origins.map(({ frame }) => frame.package?.name));
    if (owners.size > 1) return unknown;
    // The stack gives no line in a file that a loader compiled with a map out of reach.
    const [only, other] = last.origins;
    return byStack.rule === 'compiled' && only && !other ? usersAnswer(clues, only) : undefined;
  }

  const repeating = largest.origins.filter(({ runsOnce }) => !runsOnce);
  const [origin, another] = repeating.length > 0 ? repeating : largest.origins;
  const total = holdings.reduce((sum, { count }) => sum + count, 0);
  const share = largest.count / total;
  const standsOut = share > 1 / 2 || (share >= 1 / 3 && largest.count >= LEAST_REPEATS);
  if (!origin || another || !standsOut) return unknown;
  const { package: owner } = origin.frame;
  return (owner ? packagesAnswer(clues, origin, owner, byStack) : usersAnswer(clues, origin)) ?? unknown;
}

function usersAnswer(clues: Clues, { frame }: Origin): Partial<Answer> | undefined {
  const file = frame.kind === 'user' && !frame.changed ? clues.fileAsRun(frame) : undefined;
  if (!file) return undefined;
  return {
    ...blame('yourListeners', 'own', []),
    rule: 'listener',
    site: siteAt(file, frame),
    note: frame.note,
  };
}

function packagesAnswer(
  clues: Clues,
  { frame, isWrapper, evidence }: Origin,
  owner: Package,
  byStack: Answer,
): Partial<Answer> | undefined {
  const { files } = clues.project;
  const onStack = clues.inside.find((each) => isIn(each, owner));
  const callers = onStack ? chainTo(clues.inside, onStack) : [owner];
  const imported = leadingMention(files, clues.imports, clues.evidenceWith(callers));
  const leading = imported ?? leadingMention(files, clues.declarations, clues.evidenceWith(callers));
  const chain = leading?.chain ?? callers;
  // A wrapper's owner is whoever gave it the function, and that is known only if the user imports the package.
  if (isWrapper && (evidence === 'written' || imported?.chain.length !== 1)) return undefined;

  // Passing an error on to a callback is part of the package's own work.
  const isUsersCallback = isWrapper && clues.request.stack.listeners?.event !== 'error';
  const verdict = isUsersCallback
    ? blame('yourCallbacks', 'feature', chain)
    : blame('packagesListeners', 'package', chain);
  const answer = { ...verdict, inside: placeOf(frame) };
  if (!leading || (onStack && byStack.rule === 'frame')) return answer;
  return {
    ...answer,
    rule: imported ? 'import' : 'dependency',
    site: leading.mention.site(),
    note: undefined,
  };
}

function holderOf(clues: Clues, { count, name, isLast, origins, feature }: Holding, byStack: Answer): Holder {
  const isSeenAdded = origins.length > 0 && origins.every(({ evidence }) => evidence !== 'written');
  const adder = isLast && !isSeenAdded ? lastAdder(clues, byStack) : undefined;
  const places = adder ? [adder] : origins.map(({ frame }) => frame);
  return { count, name, places, feature: feature?.label };
}

function lastAdder({ callers }: Clues, { whose, chain }: Answer): SourceFrame | undefined {
  return whose === 'own' || whose === 'feature'
    ? callers.find(({ kind }) => kind === 'user')
    : callers.find((frame) => isIn(frame, chain.at(-1)));
}
