// Whether too many listeners are a leak, and what to do about them.

/** The parts of a warning that the advice depends on. */
export interface LeakFacts {
  readonly message: string;
  readonly leak?: {
    readonly count: number;
    readonly isSpread: boolean;
    readonly isEventTarget: boolean;
    readonly emitter?: string;
  };
  readonly growth?: { readonly peak: number; readonly left?: number; readonly isCollected?: boolean };
}

export type Trend = 'unseen' | 'collected' | 'fell' | 'grew' | 'stayed';

export function trendOf({ leak, growth }: LeakFacts): Trend {
  if (!leak || growth?.left === undefined) return 'unseen';
  if (growth.isCollected) return 'collected';
  // One listener that comes and goes, above ten that stay, is no fall.
  if (growth.left < leak.count && growth.left <= growth.peak / 2) return 'fell';
  return growth.peak > leak.count ? 'grew' : 'stayed';
}

/** Many parties have one each, and the count has not doubled since. */
export const nobodyLeaks = ({ leak, growth }: LeakFacts): boolean =>
  leak !== undefined && leak.isSpread && (growth?.peak ?? 0) < 2 * leak.count;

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
  const advice: Record<Trend, string> = {
    fell: `The listeners were removed again, as after a burst. ${raise}`,
    collected: `The listeners lasted only as long as their emitter. ${removeOrRaise}`,
    grew: 'Listeners pile up, and a higher limit would only hide that. Remove each listener when it is done, or add it only once.',
    stayed: `No more were added, but they were not removed. ${removeOrRaise}`,
    unseen: `What became of the listeners was not seen. ${removeOrRaise}`,
  };
  return advice[trendOf(facts)];
}
