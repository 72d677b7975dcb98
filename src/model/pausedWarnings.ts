import type { Location } from '../locate/types';
import { fold } from '../protocol/messages';
import type { WarningText } from '../protocol/records';
import { placeKey } from './run';
import { isVariantOf } from './variants';

/** The warnings at which one run has paused. Repeats and variants are the same warning, as in the list. */
export class PausedWarnings {
  private readonly byPlace = new Map<string, { message: string; raisedAt?: string }[]>();

  /** Returns false if the run has paused at it before. */
  add({ type, code, message }: WarningText, location: Location): boolean {
    const { raisedAt } = location;
    const key = [type, code, placeKey(location)].join('\n');
    const earlier = this.byPlace.get(key) ?? [];
    const isKnown = earlier.some(
      (other) =>
        fold(other.message) === fold(message) ||
        (raisedAt !== undefined && other.raisedAt === raisedAt && isVariantOf(message, other.message)),
    );
    if (!isKnown) this.byPlace.set(key, [...earlier, { message, raisedAt }]);
    return !isKnown;
  }
}
