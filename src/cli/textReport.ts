import { partition } from '../model/grouping';
import { headline, longCount, oneLine, plain, plural, variantsLabel, WHY } from '../model/labels';
import { breakingFirst } from '../model/removal';
import type { Site, Warning } from '../model/warning';
import { splitLines } from '../protocol/text';
import { isInsidePackage } from '../remedy/ask';
import { commandOf } from '../remedy/change/shell';
import { titleOf } from '../remedy/labels';
import type { Remedy } from '../remedy/types';
import { adviceOn, type Findings } from './findings';
import { relativeTo } from '../project/paths';

const REMEDIES_HINT =
  'Add --remedies to find the change of dependencies that ends a warning inside a package.';
const EXCERPT_REACH = 60;
const STYLES = { dim: 2, underline: 4, error: 31, warning: 33, information: 36, hint: 36 };

const painter = (isColoured: boolean) => (style: keyof typeof STYLES, text: string) =>
  isColoured ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;

const linesBySnapshot = new WeakMap<object, readonly string[]>();

/** The site's line or, of a long one, the part around it. */
export function excerptOf({ snapshot, line, column }: Site): string {
  const lines = linesBySnapshot.get(snapshot) ?? splitLines(snapshot.text);
  linesBySnapshot.set(snapshot, lines);
  const start = Math.max(0, column - 1 - EXCERPT_REACH);
  return oneLine(
    `${start > 0 ? '…' : ''}${lines[line - 1]?.slice(start, start + 4 * EXCERPT_REACH) ?? ''}`,
    2 * EXCERPT_REACH,
  );
}

export function textReport(findings: Findings, isColoured: boolean): string {
  const { warnings, project, settings, comparison, remedies } = findings;
  const paint = painter(isColoured);

  function remedyText(remedy: Remedy): string {
    const { kind, obstacle, evidence, change } = remedy;
    const command = change && commandOf(change, project.cwd);
    const lines = [
      oneLine(`${obstacle ? 'Not for this project' : 'Remedy'}: ${titleOf(remedy)}`),
      paint('dim', `  ${oneLine(`${obstacle ?? ''} ${evidence}`, 2000)}`),
      command && `  $ ${plain(command)}`,
      kind === 'none' &&
        paint('dim', '  Report it to the package, or add it to nodeWarnings.mute or to your baseline.'),
    ];
    return lines.flatMap((line) => (line ? `      ${line}\n` : [])).join('');
  }

  function entryOf(warning: Warning): string {
    const { site, code, count, rule, note } = warning;
    const severity = settings.severityOf(warning);
    const head = [
      site && paint('dim', `${site.line}:${site.column}`),
      paint(severity, severity),
      comparison?.added.has(warning) && paint('error', 'new'),
      `${code ? `[${oneLine(code)}] ` : ''}${oneLine(headline({ ...warning, variants: undefined }), 5000)}`,
    ];
    const details = [
      site ? `> ${excerptOf(site)}` : (note ?? WHY[rule]),
      variantsLabel(warning),
      count > 1 && `Raised ${longCount(warning)}.`,
      ...adviceOn(warning),
      settings.docsOf(warning),
    ];
    const below = details.flatMap((text) => (text ? `      ${paint('dim', oneLine(text, 2000))}\n` : []));
    const found = remedies?.get(warning)?.map(remedyText) ?? [];
    return `  ${head.filter(Boolean).join('  ')}\n${[...below, ...found].join('')}`;
  }

  const byFile = partition(warnings, ({ site }) => (site ? relativeTo(project.cwd, site.file) : ''));
  const sections = breakingFirst(byFile, ([, members]) => members).map(
    ([file, members]) =>
      `\n${paint('underline', plain(file) || 'No location')}\n${members.map(entryOf).join('')}`,
  );
  const hint = !remedies && warnings.some(isInsidePackage) ? `${paint('dim', REMEDIES_HINT)}\n` : '';
  return `${sections.join('')}${sections.length > 0 ? '\n' : ''}${hint}${summaryOf(findings, isColoured)}`;
}

/** The closing lines. */
export function summaryOf(
  { warnings, view, comparison, notes, failures, wasWatched }: Findings,
  isColoured: boolean,
): string {
  const paint = painter(isColoured);
  const gone = comparison?.gone.map(({ type, code, message, file, package: owner }) => {
    const where = file ?? owner;
    return `Gone since the baseline: ${oneLine(`${code ?? type} ${message}${where ? ` (${where})` : ''}`, 1500)}`;
  });
  const total = warnings.length > 0 ? plural(warnings.length, 'warning') : 'no warnings';
  const muted = view.muted.length > 0 ? `, ${view.muted.length} muted` : '';
  const lines = [
    ...(gone ?? []),
    ...notes,
    wasWatched && `node-warnings: ${total}${muted}.`,
    ...failures.map((failure) => paint('error', failure)),
  ];
  return lines.flatMap((line) => (line ? `${line}\n` : [])).join('');
}
