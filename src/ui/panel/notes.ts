import type { View } from '../../model/view';
import type { Notice } from '../../model/warning';
import { checkLines } from '../../report/words/check';
import { runNotes } from '../../report/words/history';
import { NOTICE_TEXT, plural } from '../../report/words/labels';
import type { UiState } from '../state';

/** What the list leaves out, or could not see. */
export function notesOn(view: View, { unplaced, baselines }: UiState): string[] {
  // Beside warnings, a failure needs no word. Beside none, the empty list would read as all being well.
  const isWorthSaying = (notice: Notice) => notice !== 'runFailed' || view.warnings.length === 0;
  const lines = [
    view.edited > 0 &&
      `${plural(view.edited, 'warning is', 'warnings are')} hidden, as the code has changed. Run again to check.`,
    unplaced.isCut && 'A terminal has printed more warnings than are listed here.',
    ...(view.check ? checkLines(view.check) : []),
    ...[...view.notices].filter(isWorthSaying).map((notice) => NOTICE_TEXT[notice]()),
    ...runNotes(view),
    ...(view.state === 'idle' ? [] : baselines.problems),
  ];
  return lines.filter((line) => line !== false);
}
