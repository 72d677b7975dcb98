import { causeEntries, matches, noteEntries } from '../../report/formats/agentAnswers';
import { countLabel, oneLine, plural } from '../../report/words/labels';
import { notesOn } from '../panel/notes';
import { relativePath } from '../preferences';
import { textIn, type Tool } from './tool';

const MOST_UNPLACED = 10;
const NOTHING_RAN = 'Nothing has run yet, so nothing is known. Use nodeWarnings_run.';
const ONLY_WHAT_RAN = 'Only code that ran can raise a warning.';

export const list: Tool = {
  prepare: () => ({ invocationMessage: 'Listing Node’s warnings' }),

  answer(input, { state }) {
    const filter = {
      file: textIn(input, 'file'),
      code: textIn(input, 'code'),
      package: textIn(input, 'package'),
    };
    state.checkEarlierRuns();
    const { view } = state.store;
    const warnings = view.warnings.filter((warning) => matches(warning, filter, relativePath));
    const unplaced = state.unplaced.shown.slice(0, MOST_UNPLACED).map(({ printed, command }) => ({
      programOutput: oneLine(`${printed.code ?? printed.type}: ${printed.message}`),
      printedBy: oneLine(command, 100),
    }));
    const notes = [
      view.state === 'idle' ? NOTHING_RAN : ONLY_WHAT_RAN,
      ...(view.state === 'running' ? ['A run is still going.'] : []),
      ...(view.muted.length > 0 ? [`The user has muted ${plural(view.muted.length, 'warning')}.`] : []),
      ...notesOn(view, state),
    ];
    return {
      total: countLabel(view.warnings, state.unplaced.shown.length),
      matching: warnings.length,
      runs: noteEntries([...new Set([...view.runs.keys()].map(({ label }) => label).reverse())]),
      warnings: causeEntries(warnings, relativePath),
      printedWithoutCapture: unplaced.length > 0 ? unplaced : undefined,
      notSeen: noteEntries(notes),
    };
  },
};
