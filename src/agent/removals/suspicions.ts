import type { Suspicion } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { REMOVAL_TYPE, type Removal } from '../../protocol/removals';
import { CallCounter } from '../callers/callCounter';
import type { Guard } from '../observe/guard';
import { calledIn, type Occurrence } from '../observe/occurrence';
import type { Recorder } from '../record/recorder';

export interface RemovalsHost {
  readonly recorder: Recorder;
  readonly guard: Guard;
}

type Place = Pick<Occurrence, 'sites' | 'frames'>;

/** The reader gives it its words, if the code at its place bears it out. */
export function suspected(
  row: Removal,
  sighting: Suspicion['sighting'],
  place: Place,
  reads?: Suspicion['reads'],
): Occurrence {
  const suspicion = { sighting, id: row.id, reads };
  return {
    type: REMOVAL_TYPE,
    message: `${row.id} (${sighting})`,
    ...place,
    suspicion,
    trimmed: calledIn('removed', ''),
  };
}

export const newUseCounter = (host: RemovalsHost): CallCounter =>
  new CallCounter({ ...host, budget: LIMITS.removalUses, whenCut: 'removalsCut' }, 'uses');
