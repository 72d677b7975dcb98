import * as fs from 'node:fs';
import { inReportOrder } from '../model/grouping';
import { NOTICE_TEXT, oneLine } from '../report/words/labels';
import { isOnlyForNote } from '../model/removal';
import { causeOf } from '../protocol/messages';
import type { FixResult } from '../remedy/fix/types';
import type { Baseline } from '../baseline/file';
import type { CommandReport } from '../report/formats/commandReport';
import { unfinishedFixNote } from './fix/undoCommand';
import { FORMATTERS } from '../report/formats/formats';
import { passGate } from '../baseline/gate';
import { jobSummary } from '../report/formats/github';
import type { Options } from './options';
import type { ProjectFolders } from '../project/folders';
import { remediesOf } from './remedies';
import { readSettings } from './settings';
import { stillRunningNotes } from './stillRunning';
import { summaryOf } from '../report/formats/summary';
import { endOfCheck } from './trial/endOfCheck';
import { watchedIn, type Outcome } from './watch';

const MOST_LOG_LINES = 10;

export interface Ended {
  readonly outcome: Outcome;
  readonly fix?: FixResult;
}

export interface EndedRun extends Ended {
  readonly options: Options;
  readonly project: ProjectFolders;
  readonly baseline: Baseline | undefined;
  readonly version: string;
}

/** Judges the warnings of a command that has ended, and writes the report. Returns the exit code. */
export async function conclude(run: EndedRun): Promise<number> {
  const { options, project, outcome, fix, baseline, version } = run;
  const settings = readSettings(project.root);
  outcome.store.setMutes(settings.mutes);
  const { view } = outcome.store;
  const all = inReportOrder(view.warnings);
  const forNote = all.filter((warning) => isOnlyForNote(warning, options));
  const warnings = all.filter((warning) => !forNote.includes(warning));
  const { exitCode } = outcome;
  const watched = watchedIn(outcome, view.notices, options);
  const gate = passGate({ options, project, baseline, watched, exitCode, warnings, muted: view.muted });
  const check = endOfCheck(run, { ...gate, warnings, watched });
  const failures = [...gate.failures, ...check.failures];
  const remedies = options.remedies ? await remediesOf(warnings, options) : undefined;
  const failedSearches = [...(remedies?.values() ?? [])].flat().filter(({ hasFailed }) => hasFailed);

  const notes = [
    ...watched.notes,
    ...stillRunningNotes(outcome.processes),
    ...[...view.notices].map((notice) => NOTICE_TEXT[notice]()),
    ...[...settings.problems, ...outcome.log.slice(0, MOST_LOG_LINES)].map((line) => oneLine(line, 1000)),
    ...new Set(failedSearches.map(({ evidence }) => oneLine(`Remedies may be missing. ${evidence}`, 1000))),
    ...check.notes,
    ...gate.notes,
    ...[unfinishedFixNote(project) ?? []].flat(),
  ];
  const report = {
    ...gate,
    ...check,
    failures,
    forNote,
    view,
    warnings,
    remedies,
    fix,
    notes,
    settings,
    project,
    version,
    watched,
    exitCode,
  };
  if (options.format === 'github') writeJobSummary(report);
  const isWritten = write(report, options);
  return exitCode || (failures.length > 0 || fix?.ending === 'abandoned' || !isWritten ? 1 : 0);
}

function writeJobSummary(report: CommandReport): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (file) fs.appendFileSync(file, jobSummary(report));
  } catch (error) {
    process.stderr.write(`node-warnings: cannot write the job summary: ${causeOf(error)}\n`);
  }
}

/** A person still gets the summary on stderr when the report is for a program. Returns whether that was written. */
function write(report: CommandReport, { format, output }: Options): boolean {
  const isColoured = process.stderr.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const text = FORMATTERS[format](report, isColoured && output === undefined);
  if (output === undefined) {
    process.stderr.write(text);
    return true;
  }
  process.stderr.write(summaryOf(report, isColoured));
  try {
    fs.writeFileSync(output, text);
    return true;
  } catch (error) {
    process.stderr.write(`node-warnings: cannot write ${output}: ${causeOf(error)}\n`);
    return false;
  }
}
