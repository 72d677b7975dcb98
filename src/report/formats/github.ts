// GitHub's workflow commands, and its job summary.
import { placeText } from '../../baseline/labels';
import { headline, oneLine, plain, summaryLine } from '../words/labels';
import { holdersWithPaths } from '../words/leaks';
import { codeSpan } from './markdown';
import type { Warning } from '../../model/warning';
import { relativeTo } from '../../project/paths';
import { adviceOn, newFirst, type CommandReport } from './commandReport';
import { closingLines, summaryOf } from './summary';

const LEVELS = { error: 'error', warning: 'warning', information: 'notice', hint: 'notice' };
/** GitHub drops a summary of more than 1 MiB. */
const SUMMARY_BYTES = 900_000;

/** Escaping keeps a message from ending its own command, or starting another. */
const escaped = (text: string, characters: RegExp) => plain(text).replace(characters, encodeURIComponent);

/** GitHub shows ten of each level, and its log shows their text alone. So new ones go first, and each names its place. */
export function annotations(report: CommandReport): string {
  const { project, settings, comparison } = report;
  const lineOf = (warning: Warning) => {
    const { site, code, type } = warning;
    const properties = Object.entries({
      file: site && relativeTo(project.repository, site.file),
      line: site?.line,
      col: site?.column,
      endColumn: site?.endColumn,
      title: code ?? type,
    })
      .flatMap(([key, value]) => (value === undefined ? [] : `${key}=${escaped(String(value), /[%\n:,]/g)}`))
      .join(',');
    const level = comparison?.added.has(warning) ? 'error' : LEVELS[settings.severityOf(warning)];
    const reason = comparison?.accepted.get(warning)?.reason;
    const text = [
      `${site ? `${placeText(warning, project.repository)}: ` : ''}${headline(warning)}`,
      holdersWithPaths(warning, (file) => relativeTo(project.repository, file)),
      reason && `Accepted: ${reason}`,
      ...adviceOn(warning),
      settings.docsOf(warning),
    ];
    return `::${level} ${properties}::${escaped(text.filter(Boolean).join('\n'), /[%\n]/g)}\n`;
  };
  // The command's last line may not have ended, and a workflow command has to start one.
  return `\n${newFirst(report).map(lineOf).join('')}${summaryOf(report, false)}`;
}

/** The whole list, as Markdown. Text from the program stands in code spans. */
export function jobSummary(report: CommandReport): string {
  const { project, comparison } = report;
  const itemOf = (warning: Warning) => {
    const reason = comparison?.accepted.get(warning)?.reason;
    const holders = holdersWithPaths(warning, (file) => relativeTo(project.repository, file));
    const parts = [
      comparison?.added.has(warning) && '**new**',
      codeSpan(placeText(warning, project.repository)),
      codeSpan(`${warning.code ? `[${warning.code}] ` : ''}${summaryLine(warning)}`),
      holders && codeSpan(holders),
      reason && `accepted: ${codeSpan(oneLine(reason))}`,
    ];
    return `- ${parts.filter(Boolean).join(' ')}\n`;
  };
  const items = newFirst(report).map(itemOf);
  let room = SUMMARY_BYTES;
  const shown = items.filter((item) => (room -= Buffer.byteLength(item)) > 0);
  const cut = shown.length < items.length ? `\n${items.length - shown.length} more do not fit here.\n` : '';
  const closing = [...closingLines(report), ...report.notes].map((line) => `${codeSpan(line)}\n\n`);
  return `\n### Node warnings\n\n${closing.join('')}${shown.join('')}${cut}`;
}
