import { lastingKeyOf } from './lastingKey';
import type { Mute } from './mutes';
import type { Run } from './run';
import { Sources } from './sources';
import { viewOf } from './view';
import type { Warning } from './warning';

export interface RunChange {
  readonly new: readonly Warning[];
  readonly gone: readonly Warning[];
  /** They were not raised, but this run may not have been able to see them. */
  readonly unproved: readonly Warning[];
  readonly left: readonly Warning[];
}

/** The warnings of runs as they were raised, also those whose calls have been edited since. */
export const warningsAsRaised = (runs: readonly Run[], mutes: readonly Mute[]): readonly Warning[] =>
  viewOf(runs, new Sources(), mutes).warnings;

const kindOf = ({ code, message }: Warning) => code ?? message;

/** `previous` are those of the last run of the same configuration, as only that can show a warning gone. */
export function changeOf(
  raised: readonly Warning[],
  previous: readonly Warning[],
  listed: readonly Warning[],
  isWhole: boolean,
): RunChange {
  const known = new Set([...previous, ...listed].map(lastingKeyOf));
  const present = new Set(raised.map(lastingKeyOf));
  const missing = previous.filter((warning) => !present.has(lastingKeyOf(warning)));
  // Where only the first caller of a deprecation is seen, it hides the others.
  const hiding = new Set(raised.filter(({ hiddenCallers }) => hiddenCallers).map(kindOf));
  const isProved = (warning: Warning) => isWhole && !hiding.has(kindOf(warning));
  return {
    new: raised.filter((warning) => !known.has(lastingKeyOf(warning))),
    gone: missing.filter(isProved),
    unproved: missing.filter((warning) => !isProved(warning)),
    left: raised.filter((warning) => known.has(lastingKeyOf(warning))),
  };
}
