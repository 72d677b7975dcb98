import * as fs from 'node:fs';
import { bySite } from '../model/grouping';
import { NOTICE_TEXT, oneLine, plural } from '../model/labels';
import { breakingFirst } from '../model/removal';
import { causeOf } from '../protocol/messages';
import { compare, entryMaker } from './baseline';
import { writeBaseline, type Accepted } from './baselineFile';
import type { Findings } from './findings';
import { FORMATTERS } from './formats';
import type { Options } from './options';
import type { ProjectFolders } from '../project/folders';
import { remediesOf } from './remedies';
import { readSettings } from './settings';
import { summaryOf } from './textReport';
import type { Outcome } from './watch';

const MOST_LOG_LINES = 10;
const UNWATCHED = 'No Node process was watched. The command ran none, or replaced NODE_OPTIONS.';

export interface EndedRun {
  readonly options: Options;
  readonly project: ProjectFolders;
  readonly outcome: Outcome;
  readonly baseline: readonly Accepted[] | undefined;
  readonly version: string;
}

/** Judges the warnings of a command that has ended, and writes the report. Returns the exit code. */
export async function conclude(run: EndedRun): Promise<number> {
  const { options, project, outcome, baseline, version } = run;
  const settings = readSettings(project.root);
  outcome.store.setMutes(settings.mutes);
  const { view } = outcome.store;
  const warnings = breakingFirst([...view.warnings].sort(bySite), (warning) => [warning]);
  const isCompared = baseline && outcome.wasWatched && !options.updateBaseline;
  const comparison = isCompared ? compare(warnings, view.muted, baseline, project.root) : undefined;
  const remedies = options.remedies ? await remediesOf(warnings, options) : undefined;
  const failedSearches = [...(remedies?.values() ?? [])].flat().filter(({ hasFailed }) => hasFailed);

  const notes = [
    ...(outcome.wasWatched ? [] : [UNWATCHED]),
    ...[...view.notices].map((notice) => NOTICE_TEXT[notice]()),
    ...[...settings.problems, ...outcome.log.slice(0, MOST_LOG_LINES)].map((line) => oneLine(line, 1000)),
    ...new Set(failedSearches.map(({ evidence }) => oneLine(`Remedies may be missing. ${evidence}`, 1000))),
  ];
  const failures: string[] = [];
  if (baseline && !outcome.wasWatched)
    failures.push('The baseline cannot be checked or written, as nothing was watched.');
  else if (options.updateBaseline) updateBaseline(run, notes, failures);
  if (comparison?.added.size)
    failures.push(`${plural(comparison.added.size, 'warning is', 'warnings are')} not in the baseline.`);
  if (warnings.length > (options.maxWarnings ?? Infinity))
    failures.push(`That is more than --max-warnings ${options.maxWarnings} allows.`);

  const findings = {
    view,
    warnings,
    comparison,
    remedies,
    notes,
    failures,
    settings,
    project,
    version,
    wasWatched: outcome.wasWatched,
  };
  const isWritten = write(findings, options);
  return outcome.exitCode || (failures.length > 0 || !isWritten ? 1 : 0);
}

function updateBaseline({ options, project, outcome }: EndedRun, notes: string[], failures: string[]): void {
  const { baseline: file = '' } = options;
  if (outcome.exitCode !== 0) {
    notes.push(`${file} was not updated, as the command failed.`);
    return;
  }
  try {
    const count = writeBaseline(file, outcome.store.view.warnings.flatMap(entryMaker(project.root)));
    notes.push(`Wrote ${plural(count, 'entry', 'entries')} to ${file}.`);
  } catch (error) {
    failures.push(`${file} was not updated: ${causeOf(error)}`);
  }
}

/** A person still gets the summary on stderr when the report is for a program. Returns whether that was written. */
function write(findings: Findings, { format, output }: Options): boolean {
  const isColoured = process.stderr.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const report = FORMATTERS[format](findings, isColoured && output === undefined);
  if (output === undefined) {
    process.stderr.write(report);
    return true;
  }
  process.stderr.write(summaryOf(findings, isColoured));
  try {
    fs.writeFileSync(output, report);
    return true;
  } catch (error) {
    process.stderr.write(`node-warnings: cannot write ${output}: ${causeOf(error)}\n`);
    return false;
  }
}
