import type { RunStart } from '../protocol/runs';
import type { View } from './view';
import { culpritOf, type Warning } from './warning';
import { firstLine, fold } from '../protocol/messages';

type Text = Pick<Warning, 'type' | 'code' | 'message'>;

export const gistOf = (message: string): string => fold(firstLine(message.trim())).trim();

/** The warnings that say the same as one that was printed, or that an earlier run raised. Muted ones count. */
export function warningsLike({ type, code, message }: Text, { warnings, muted }: View): Warning[] {
  const gist = gistOf(message);
  return [...warnings, ...muted].filter(
    (other) =>
      other.type === type &&
      other.code === code &&
      (other.variants ?? [other.message]).some((each) => gistOf(each) === gist),
  );
}

export type Verdict =
  { readonly kind: 'gone' } | { readonly kind: 'remains' | 'elsewhere'; readonly warning: Warning };

/** What a later run says of a warning from inside a package. Undefined while it is too early to tell. */
export function verdictOn(before: Warning, run: RunStart, view: View): Verdict | undefined {
  const again = warningsLike(before, view).filter(({ runs }) => runs.includes(run));
  const same = again.find((each) => culpritOf(each)?.name === culpritOf(before)?.name);
  if (same) return { kind: 'remains', warning: same };
  if (!view.runs.get(run)?.isComplete) return undefined;
  return again[0] ? { kind: 'elsewhere', warning: again[0] } : { kind: 'gone' };
}
