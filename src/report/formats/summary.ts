// The last lines of every report. They are what a CI log shows, so they end on what the reader must do.
import { oneLine, plural } from '../words/labels';
import { raisedOnlyOn } from '../../model/removal';
import { entryText } from '../../baseline/labels';
import type { CommandReport } from './commandReport';
import { closingLinesOfFix } from './fixReport';
import { tallyText } from '../../baseline/gaps';

const STYLES = { dim: 2, underline: 4, error: 31, warning: 33, information: 36, hint: 36 };

export const painter = (isColoured: boolean) => (style: keyof typeof STYLES, text: string) =>
  isColoured ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;

/** The total, and then why the exit code is 1. */
export function closingLines(report: CommandReport): string[] {
  const { warnings, forNote, view, comparison, failures, watched, exitCode } = report;
  const accepted = warnings.length - (comparison?.added.size ?? warnings.length);
  const onlyLater = forNote.filter((warning) => raisedOnlyOn(warning) !== undefined).length;
  const pending = forNote.length - onlyLater;
  const more = [
    accepted > 0 && `${plural(accepted, 'is', 'are')} accepted by the baseline`,
    view.muted.length > 0 && `${view.muted.length} muted`,
    onlyLater > 0 && `${onlyLater} more only on the later Node`,
    pending > 0 && `${plural(pending, 'pending deprecation')}, which --pending-deprecation lists`,
    exitCode !== 0 &&
      warnings.length === 0 &&
      `the command failed with exit code ${exitCode}, so some of its code may not have run`,
  ];
  return [
    `node-warnings: ${[tallyText(watched, warnings.length), ...more].filter(Boolean).join('; ')}.`,
    ...failures,
  ];
}

export function summaryOf(report: CommandReport, isColoured: boolean): string {
  const { comparison, notes, fix } = report;
  const paint = painter(isColoured);
  const [total, ...failures] = closingLines(report);
  const gone = comparison?.gone.map((entry) => `Gone since the baseline: ${entryText(entry)}`) ?? [];
  const lines = [
    ...gone,
    ...notes,
    total,
    ...(fix ? closingLinesOfFix(fix) : []),
    ...failures.map((failure) => paint('error', failure)),
    ...report.lastWords,
  ];
  return lines.map((line) => `${line}\n`).join('');
}

/** Accepted warnings are only counted, but whoever wrote a reason wants it read. */
export function reasonLines({ comparison }: CommandReport): string[] {
  const entries = [...new Set(comparison?.accepted.values())];
  return entries.flatMap((entry) =>
    entry.reason ? `Accepted: ${entryText(entry)}: ${oneLine(entry.reason, 1000)}` : [],
  );
}
