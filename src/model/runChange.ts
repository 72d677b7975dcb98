import { lastingKeyOf } from './lastingKey';
import type { Mute } from './mutes';
import type { Run } from './run';
import { Sources } from './sources';
import { viewOf } from './view';
import type { Warning } from './warning';

export interface RunChange {
  readonly new: readonly Warning[];
  readonly gone: readonly Warning[];
  readonly left: readonly Warning[];
}

/** The warnings of runs as they were raised, also those whose calls have been edited since. */
export const warningsAsRaised = (runs: readonly Run[], mutes: readonly Mute[]): readonly Warning[] =>
  viewOf(runs, new Sources(), mutes).warnings;

/** `previous` are those of the last run of the same configuration, as only that can show a warning gone. */
export function changeOf(
  raised: readonly Warning[],
  previous: readonly Warning[],
  listed: readonly Warning[],
): RunChange {
  const known = new Set([...previous, ...listed].map(lastingKeyOf));
  const present = new Set(raised.map(lastingKeyOf));
  return {
    new: raised.filter((warning) => !known.has(lastingKeyOf(warning))),
    gone: previous.filter((warning) => !present.has(lastingKeyOf(warning))),
    left: raised.filter((warning) => known.has(lastingKeyOf(warning))),
  };
}
