// Whether too many listeners are a leak, and what to do about them.

/** The parts of a warning that the advice depends on. */
export interface LeakFacts {
  readonly message: string;
  readonly blameRule?: string;
  readonly leak?: {
    readonly count: number;
    readonly isSpread: boolean;
    readonly isEventTarget: boolean;
    readonly emitter?: string;
  };
  readonly growth?: {
    readonly peak: number;
    readonly left?: number;
    readonly isCollected?: boolean;
    readonly isSteady?: boolean;
  };
}

export type Trend = 'unseen' | 'collected' | 'fell' | 'grew' | 'levelled' | 'stayed';

const hasDoubled = ({ leak, growth }: LeakFacts) =>
  leak !== undefined && (growth?.peak ?? 0) >= 2 * leak.count;

export function trendOf(facts: LeakFacts): Trend {
  const { leak, growth } = facts;
  if (!leak || growth?.left === undefined) return 'unseen';
  if (growth.isCollected) return 'collected';
  // One listener that comes and goes, above ten that stay, is no fall.
  if (growth.left < leak.count && growth.left <= growth.peak / 2) return 'fell';
  if (growth.peak <= leak.count) return 'stayed';
  return growth.isSteady && !hasDoubled(facts) ? 'levelled' : 'grew';
}

/** Many parties have one each, and the count has not doubled since. */
export const nobodyLeaks = (facts: LeakFacts): boolean => facts.leak?.isSpread === true && !hasDoubled(facts);

function raising({ message, leak, growth }: LeakFacts): string {
  const limit = Math.max(growth?.peak ?? 0, leak?.count ?? 0);
  const kind = /listeners added to \[?(\w+)/.exec(message)?.[1] ?? 'emitter';
  const name = kind === 'process' ? kind : leak?.emitter;
  if (leak?.isEventTarget)
    return name
      ? `with events.setMaxListeners(${limit}, ${name})`
      : `of the ${kind} with events.setMaxListeners(${limit}, target)`;
  return name ? `with ${name}.setMaxListeners(${limit})` : `of the ${kind} with setMaxListeners(${limit})`;
}

/** The cause, and then what to do. Undefined where the listeners were not seen. */
export function leakAdvice(facts: LeakFacts): string | undefined {
  if (!facts.leak) return undefined;
  const raise = `Raise the limit ${raising(facts)}.`;
  if (nobodyLeaks(facts)) return `Many places each need a listener. ${raise}`;
  const removeOrRaise = `Remove each listener when it is done or, if all are needed, raise the limit ${raising(facts)}.`;
  const trend = trendOf(facts);
  if (facts.blameRule === 'movedListeners' && trend !== 'fell')
    return 'The listeners sit on another emitter than the one that they were added to. Add one listener, and use it each time.';
  const isRising = hasDoubled(facts) && !facts.growth?.isSteady;
  const advice: Record<Trend, string> = {
    fell: `The listeners were removed again, as after a burst. ${raise}`,
    collected: `The listeners lasted only as long as their emitter. ${removeOrRaise}`,
    grew: isRising
      ? 'Listeners pile up, and a higher limit would only hide that. Remove each listener when it is done, or add it only once.'
      : `More were added, and if more work adds more, it is a leak. ${removeOrRaise}`,
    levelled: `No more were added while the program ran on. If that number is meant, raise the limit ${raising(facts)}, and otherwise remove each listener when it is done.`,
    stayed: `No more were added, but they were not removed. ${removeOrRaise}`,
    unseen: `What became of the listeners was not seen. ${removeOrRaise}`,
  };
  return advice[trend];
}
