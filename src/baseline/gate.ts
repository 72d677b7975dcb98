import { oneLine, plural } from '../protocol/plainText';
import type { Warning } from '../model/warning';
import type { ProjectFolders } from '../project/folders';
import { causeOf } from '../protocol/messages';
import { compare, type Comparison } from './compare';
import type { Baseline } from './file';
import { changeBaseline } from './store';
import { extended, rewritten } from './update';
import { entryText, placeText } from './labels';
import { isGate, type GateOptions } from './gateOptions';
import type { Watched } from './gaps';

export interface GatedRun {
  readonly options: GateOptions;
  readonly project: ProjectFolders;
  readonly baseline: Baseline | undefined;
  readonly watched: Watched;
  readonly exitCode: number;
  readonly warnings: readonly Warning[];
  readonly muted: readonly Warning[];
}

export interface GateResult {
  readonly comparison: Comparison | undefined;
  readonly notes: readonly string[];
  /** The one that names a place is last. */
  readonly failures: readonly string[];
}

/** Holds a run against its maximum and its baseline, or writes the baseline from it. */
export function passGate(run: GatedRun): GateResult {
  const { options, project, baseline, watched, warnings, muted } = run;
  // The verdict on a later Node names the gaps itself.
  const unseen = isGate(options) && options.tryNode === undefined ? failureOfGaps(run) : undefined;
  const isOverMaximum = warnings.length > (options.maxWarnings ?? Infinity);
  const update = options.updateBaseline && !unseen ? updateBaseline(run) : {};
  const isCompared = baseline && watched.processes > 0 && !options.updateBaseline;
  const comparison = isCompared ? compare(warnings, muted, baseline, project.root) : undefined;

  const notes = [...(update.notes ?? []), comparison && baseline?.version === 1 && versionNote(comparison)];
  const failures = [
    update.failure,
    isOverMaximum && `That is more than --max-warnings ${options.maxWarnings} allows.`,
    unseen,
    comparison ? additionsIn(comparison, project) : !options.updateBaseline && breakagesIn(run),
  ];
  const isText = (line: unknown) => typeof line === 'string';
  return { comparison, notes: notes.filter(isText), failures: failures.filter(isText) };
}

function failureOfGaps({ options, watched }: GatedRun): string | undefined {
  if (watched.gaps.length === 0 || (options.allowUnwatched && watched.sawProgram)) return undefined;
  const subject =
    options.baseline === undefined ? 'The run cannot pass' : 'The baseline cannot be checked or written';
  const wayOut = watched.sawProgram ? ' Mend that, or accept it with --allow-unwatched.' : '';
  return `${subject}, as ${watched.gaps.join(', and ')}.${wayOut}`;
}

function additionsIn({ added }: Comparison, project: ProjectFolders): string | undefined {
  return namingFirst(
    [...added],
    `${plural(added.size, 'warning is', 'warnings are')} not in the baseline`,
    project,
  );
}

function breakagesIn({ options: { target }, warnings, project }: GatedRun): string | undefined {
  const breaking = target === undefined ? [] : warnings.filter(({ breakage }) => breakage);
  return namingFirst(breaking, `${plural(breaking.length, 'use')} will break on Node ${target}`, project);
}

function namingFirst(
  [first, second]: readonly Warning[],
  failure: string,
  { cwd }: ProjectFolders,
): string | undefined {
  if (!first) return undefined;
  const name = oneLine(first.breakage?.api ?? first.code ?? first.type, 60);
  return `${failure}${second ? '. The first is' : ':'} ${name} at ${oneLine(placeText(first, cwd))}`;
}

function versionNote({ excused }: Comparison): string {
  const passed =
    excused.size > 0 ? ` It let ${plural(excused.size, 'caller')} pass that Node did not report.` : '';
  return `The baseline has version 1, which does not count calls.${passed} Run once with --update-baseline to hold every caller to it.`;
}

function updateBaseline(run: GatedRun): { notes?: string[]; failure?: string } {
  const { baseline: file = '', updateBaseline: how } = run.options;
  if (run.exitCode !== 0) return { notes: [`${file} was not updated, as the command failed.`] };
  const update = how === 'add' ? extended : rewritten;
  try {
    const { written, copy } = changeBaseline(file, how, (earlier) =>
      update(run.warnings, earlier, run.project.root),
    );
    const notes = [
      ...written.kept.map((entry) => `Kept for its reason, though it did not occur: ${entryText(entry)}`),
      ...(copy ? [`Not all of ${file} could be carried over, so its old text is in ${copy}.`] : []),
      `Wrote ${plural(written.entries.length, 'entry', 'entries')} to ${file}.`,
    ];
    return { notes };
  } catch (error) {
    return { failure: `${file} was not updated: ${causeOf(error)}` };
  }
}
