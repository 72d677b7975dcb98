import { lastingKeyOf } from './lastingKey';
import type { Mute } from './mutes';
import type { Run } from './run';
import { Sources } from './sources';
import { keysForTwin, keysOfTwin } from './twins';
import { useKeyOf, viewOf } from './view';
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

function isAmong(warnings: readonly Warning[]): (warning: Warning) => boolean {
  const keys = new Set(warnings.flatMap((each) => [lastingKeyOf(each), ...keysForTwin(each)]));
  return (warning) => [lastingKeyOf(warning), ...keysOfTwin(warning)].some((key) => keys.has(key));
}

/** What was known before a run. */
export interface Before {
  /** Those of the last run of the same configuration, as only that can show a warning gone. */
  readonly previous: readonly Warning[];
  readonly listed: readonly Warning[];
}

/** `listed` is the list after the run. */
export function changeOf(
  raised: readonly Warning[],
  listed: readonly Warning[],
  before: Before,
  isWhole: boolean,
): RunChange {
  const wasKnown = isAmong([...before.previous, ...before.listed]);
  const isPresent = isAmong(raised);
  const missing = before.previous.filter((warning) => !isPresent(warning));
  // Where only the first caller of a deprecation is seen, it hides the others.
  const hiding = new Set(raised.filter(({ hiddenCallers }) => hiddenCallers).map(kindOf));
  const isProved = (warning: Warning) => isWhole && !hiding.has(kindOf(warning));

  const errors = new Map(listed.filter(({ breakage }) => breakage).map((each) => [useKeyOf(each), each]));
  const asListed = (warning: Warning) =>
    warning.breakage ? warning : (errors.get(useKeyOf(warning)) ?? warning);
  const isKnown = (warning: Warning) => wasKnown(warning) || wasKnown(asListed(warning));
  return {
    new: raised.filter((warning) => !isKnown(warning)).map(asListed),
    gone: missing.filter(isProved),
    unproved: missing.filter((warning) => !isProved(warning)),
    left: raised.filter(isKnown).map(asListed),
  };
}

/** All that a run has raised: what the list shows of it, and what a check's error stands in for there. */
export function raisedIn(run: Run, listed: readonly Warning[], mutes: readonly Mute[]): Warning[] {
  const shown = listed.filter(({ runs }) => runs.includes(run.start));
  const isShown = isAmong(shown);
  return [...shown, ...warningsAsRaised([run], mutes).filter((each) => !isShown(each))];
}
