import type { View } from '../../model/view';
import { checkLines } from '../../report/words/check';
import { runNotes } from '../../report/words/history';
import { NOTICE_TEXT, plural } from '../../report/words/labels';
import type { UiState } from '../state';

/** What the list leaves out, or could not see. */
export function notesOn(view: View, { unplaced, baselines }: UiState): string[] {
  const lines = [
    view.edited > 0 &&
      `${plural(view.edited, 'warning is', 'warnings are')} hidden, as the code has changed. Run again to check.`,
    unplaced.isCut && 'A terminal has printed more warnings than are listed here.',
    ...(view.check ? checkLines(view.check) : []),
    ...[...view.notices].map((notice) => NOTICE_TEXT[notice]()),
    ...runNotes(view),
    ...(view.state === 'idle' ? [] : baselines.problems),
  ];
  return lines.filter((line) => line !== false);
}
