// What has become of a warning since the run that raised it.
import type { Warning } from './warning';

export interface Since {
  /** The version of its package that is installed now, where that is another. Null if none is. */
  readonly packageNow?: string | null;
  /** The journal of the fix that ended it. It is hidden for as long as that fix stands. */
  readonly fixedBy?: string;
  /** The script that proved the last fix, if that did not raise it. */
  readonly notRaisedBy?: string;
}

export const isOnlyReported = ({ runs }: Pick<Warning, 'runs'>): boolean =>
  runs.every(({ source }) => source === 'report');

/** Where several runs have a warning, any other knows more of it than such a one. */
export const isSecondHand = (warning: Warning): boolean =>
  warning.consoleOnly || warning.since?.packageNow !== undefined || isOnlyReported(warning);

/** When it was last seen, if that was before the window was opened. */
export function restoredTimeOf({ runs }: Pick<Warning, 'runs'>): number | undefined {
  const times = runs.filter(({ source }) => source !== 'report').map(({ restoredFrom }) => restoredFrom);
  return times.length > 0 && times.every((time) => time !== undefined) ? Math.max(...times) : undefined;
}
