// What is kept of a listener leak when warnings merge or their lines move.
import { trendOf } from '../guidance/leaks';
import type { Leak } from '../locate/listeners/leak';
import type { Growth } from '../protocol/listeners';
import { fold } from '../protocol/messages';
import type { SourceFrame, Warning } from './warning';

/** Of several emitters, the one that has the most left. */
export function fullest(growths: Iterable<Growth>): Growth | undefined {
  const weightOf = ({ left = Infinity, isCollected }: Growth) => (isCollected ? -1 : left);
  return [...growths].sort((a, b) => weightOf(b) - weightOf(a) || b.peak - a.peak)[0];
}

/** For two warnings that become one. Variants are about other events, so the one whose message is shown counts. */
export function leakOfBoth(shown: Warning, other: Warning): Pick<Warning, 'leak' | 'growth'> {
  const isSameEvent = other.leak !== undefined && fold(shown.message) === fold(other.message);
  const growths = [shown.growth, other.growth].flatMap((growth) => growth ?? []);
  const isOtherFuller = isSameEvent && (!shown.leak || fullest(growths) !== shown.growth);
  const { leak, growth } = isOtherFuller ? other : shown;
  const all = [shown.leak, other.leak].flatMap((each) => (each ? [each, ...(each.variants ?? [])] : []));
  const variants = [...new Map(all.map((each) => [each.event, each])).values()].filter(
    ({ event }) => event !== leak?.event,
  );
  return { leak: leak && variants.length > 0 ? { ...leak, variants } : leak, growth };
}

/** A package whose listeners were removed again is not at fault. That is seen only after the warning has been located. */
export function withFinalBlame(warning: Warning): Warning {
  const ifRemoved = warning.leak?.ifRemoved;
  return ifRemoved && trendOf(warning) === 'fell' ? { ...warning, ...ifRemoved } : warning;
}

export function withPlaces(
  leak: Leak | undefined,
  move: (place: SourceFrame) => SourceFrame,
): Leak | undefined {
  return (
    leak && { ...leak, holders: leak.holders.map((each) => ({ ...each, places: each.places.map(move) })) }
  );
}
