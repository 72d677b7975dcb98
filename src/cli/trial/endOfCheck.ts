// What `--target` and `--try-node` add to the end of a report.
import type { CommandReport } from '../../report/formats/commandReport';
import { caveatLines, checkText, nothingFoundText } from '../../report/words/check';
import { lastLinesText, verdictOf } from '../../report/words/trial';
import { pinLines } from '../fix/summaries';
import type { Options } from '../options';
import type { Outcome } from '../watch';
import type { ProjectFolders } from '../../project/folders';

type EndOfCheck = Pick<CommandReport, 'trial' | 'notes' | 'failures' | 'lastWords'>;
type Judged = Pick<CommandReport, 'warnings' | 'watched' | 'comparison' | 'failures'>;

interface Checked {
  readonly options: Options;
  readonly project: ProjectFolders;
  readonly outcome: Outcome;
}

export function endOfCheck({ options, project, outcome }: Checked, judged: Judged): EndOfCheck {
  const { trial, store, exitCode } = outcome;
  const { warnings, watched, comparison } = judged;
  const { check, muted } = store.view;
  const caveats = check ? caveatLines(check) : [];
  const { target } = options;
  if (!trial) {
    const hasFound = [...warnings, ...muted].some(({ breakage }) => breakage);
    const isClean = !hasFound && exitCode === 0 && judged.failures.length === 0;
    const notes = target === undefined ? [] : [checkText(target), ...caveats];
    return {
      trial,
      notes,
      failures: [],
      lastWords: target !== undefined && isClean ? [nothingFoundText(target)] : [],
    };
  }

  // A baseline can accept a use that will break, but not a run that fails.
  const counted = warnings.filter(
    (warning) => warning.breakage?.hasCrashed || !comparison?.accepted.has(warning),
  );
  const gaps = options.allowUnwatched && watched.sawProgram ? [] : watched.gaps;
  const verdict = verdictOf(trial, counted, gaps, project.cwd);
  const pins = options.fix && verdict.passes ? pinLines(trial, project) : [];
  return {
    trial: { ...trial, verdict },
    notes: [...caveats, ...trial.notes, ...lastLinesText(trial)],
    failures: verdict.passes ? [] : [verdict.text],
    lastWords: verdict.passes ? [verdict.text, ...pins] : [],
  };
}
