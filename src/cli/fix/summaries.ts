// What the editor is told at the end of a fix or of a check: the closing words, and the run for its list.
import { inReportOrder } from '../../model/grouping';
import { isUnaskedPending, raisedOnlyOn } from '../../model/removal';
import type { ProjectFolders } from '../../project/folders';
import { LIMITS } from '../../protocol/limits';
import { majorOf, type Caveat } from '../../protocol/removals';
import type { FixSummary } from '../../remedy/fix/messages';
import type { FixResult } from '../../remedy/fix/types';
import { summaryOf } from '../../report/formats/fixReport';
import { pinsText, verdictOf, type Verdict } from '../../report/words/trial';
import { savedText } from '../../saved/saving';
import { pinsIn } from '../../upgrade/pins';
import type { Trial } from '../../upgrade/types';
import type { Options } from '../options';
import { watchedIn, type Outcome } from '../watch';

/** A fix that was refused or abandoned says nothing about the editor's list. */
export function summaryOfFix(
  result: FixResult,
  last: Outcome,
  options: Options,
  project: ProjectFolders,
): FixSummary {
  const summary = summaryOf(result);
  if (result.ending !== 'done') return summary;
  const verdict = last.trial && noteVerdict(last.trial, last, options, project);
  const pins = last.trial && verdict?.passes ? pinLines(last.trial, project) : [];
  const ended = result.gone.map(({ key, problem }) => ({
    key,
    packageFolder: problem?.chain.at(-1)?.folder,
  }));
  return {
    ...summary,
    text: [summary.text, verdict?.text, ...pins].filter(Boolean).join(' '),
    proof: { run: runForEditor(last, options), ended },
  };
}

export function summaryOfCheck(
  trial: Trial,
  outcome: Outcome,
  options: Options,
  project: ProjectFolders,
): FixSummary {
  const { text, passes } = noteVerdict(trial, outcome, options, project);
  const proof = { run: runForEditor(outcome, options), ended: [] };
  return { text, hasChanged: false, hasFailed: !passes, proof };
}

/** The editor's list has pending deprecations only if its setting asks for them. */
function runForEditor({ store }: Outcome, options: Options): string {
  return savedText(store.allRuns, LIMITS.keptBytes, (entry) => {
    const warning = { ...entry, ...entry.location, origins: [...entry.origins] };
    return raisedOnlyOn(warning) !== undefined || !isUnaskedPending(warning, options);
  });
}

export function pinLines({ node }: Trial, { root, repository, cwd }: ProjectFolders): string[] {
  return pinsText(pinsIn([cwd, root, repository], majorOf(node.version)), cwd);
}

/** The run keeps it, for the editor's panel. */
function noteVerdict(trial: Trial, outcome: Outcome, options: Options, { cwd }: ProjectFolders): Verdict {
  const { view, allRuns } = outcome.store;
  const { gaps } = watchedIn(outcome, view.notices, options);
  const verdict = verdictOf(trial, inReportOrder(view.warnings), gaps, cwd);
  const isWhole = ['passes', 'flaky', 'fails'].includes(trial.ending);
  const tried = { node: trial.node.path, verdict: [verdict.text, ...trial.notes].join(' '), isWhole };
  for (const run of allRuns)
    run.check = {
      target: majorOf(trial.node.version),
      caveats: run.check?.caveats ?? new Map<string, Caveat>(),
      tried,
    };
  return verdict;
}
