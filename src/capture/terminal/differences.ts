// Why a command may not have done the same when it ran again.

/** What is known of a command's two runs. */
export interface TwoRuns {
  readonly isInNewTerminal: boolean;
  /** What was typed in the first run's terminal between the two. */
  readonly commandsBetween: readonly string[];
  readonly savedFiles: readonly string[];
  readonly exitCodes: readonly [first: number | undefined, second: number | undefined];
}

const MOST_NAMED = 3;

function lastFew(names: readonly string[]): string {
  const shown = names.slice(-MOST_NAMED).join(', ');
  return names.length > MOST_NAMED ? `${shown} and ${names.length - MOST_NAMED} more` : shown;
}

/** Each is a clause of one sentence. */
export function differencesOf(runs: TwoRuns): string[] {
  const { isInNewTerminal, commandsBetween, savedFiles } = runs;
  const [first, second] = runs.exitCodes;
  const hasOtherExit = first !== undefined && second !== undefined && first !== second;
  return [
    isInNewTerminal &&
      'it ran in a new terminal, without the variables and the Node that you chose in the first',
    !isInNewTerminal &&
      commandsBetween.length > 0 &&
      `in between, you ran ${lastFew(commandsBetween.map((line) => `“${line}”`))}`,
    savedFiles.length > 0 && `you saved ${lastFew(savedFiles)}`,
    hasOtherExit && `it exited with ${second}, and not with ${first}`,
  ].filter((clause) => clause !== false);
}
