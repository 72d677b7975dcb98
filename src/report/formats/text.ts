import { placeText } from '../../baseline/labels';
import { causesOf, type Cause } from '../../model/causes';
import { excerptOf } from '../../model/excerpts';
import { partition } from '../../model/grouping';
import {
  firstFew,
  headline,
  longCount,
  oneLine,
  plain,
  plural,
  totalOf,
  variantsLabel,
  whyText,
} from '../words/labels';
import { holdersWithPaths } from '../words/leaks';
import { breakingFirst, raisedOnlyOn } from '../../model/removal';
import type { Warning } from '../../model/warning';
import { isInsidePackage } from '../../remedy/search/ask';
import { commandOf } from '../../remedy/managers/commandLine';
import { titleOf } from '../../remedy/search/labels';
import type { Remedy } from '../../remedy/types';
import { adviceOn, type CommandReport } from './commandReport';
import { fixText } from './fixReport';
import { painter, reasonLines, summaryOf } from './summary';
import { relativeTo } from '../../project/paths';

const REMEDIES_HINT =
  'Add --remedies to find the change of dependencies that ends a warning inside a package, or --fix to make it.';
const ONLY_LATER = 'Only the later Node raises these warnings, and they fail nothing:';
const COUNTED = 'What breaks, and the warnings of today’s Node:';
const MOST_PLACES = 4;

export function textReport(report: CommandReport, isColoured: boolean): string {
  const { warnings, project, settings, comparison, remedies, fix } = report;
  if (fix && fix.ending !== 'refused') return fixText(fix, project.cwd) + summaryOf(report, isColoured);
  const paint = painter(isColoured);

  function remedyText(remedy: Remedy): string {
    const { obstacle, evidence, change, hasFailed } = remedy;
    const command = change && commandOf(change, project.cwd);
    const lines = [
      oneLine(`${obstacle ? 'Not for this project: ' : change ? 'Remedy: ' : ''}${titleOf(remedy)}`),
      paint('dim', `  ${oneLine(`${obstacle ?? ''} ${evidence}`, 2000)}`),
      command && `  $ ${plain(command)}`,
      !change &&
        !hasFailed &&
        paint('dim', '  Report it to the package, or add it to nodeWarnings.mute or to your baseline.'),
    ];
    return lines.flatMap((line) => (line ? `      ${line}\n` : [])).join('');
  }

  /** What has been said of one call need not be said again of the next. */
  const said = new Set<string>();
  function unlessSaid(lines: readonly (string | undefined)[]): readonly (string | undefined)[] {
    return said.size < said.add(lines.join('\n')).size ? lines : [];
  }

  function entryOf([warning, ...others]: Cause): string {
    const { site, code, note } = warning;
    const total = totalOf([warning, ...others]);
    const places = others.map((other) => placeText(other, project.cwd));
    const severity = settings.severityOf(warning);
    const head = [
      site && paint('dim', `${site.line}:${site.column}`),
      paint(severity, severity),
      comparison?.added.has(warning) && paint('error', 'new'),
      `${code ? `[${oneLine(code)}] ` : ''}${oneLine(headline({ ...warning, variants: undefined }), 5000)}`,
    ];
    const details = [
      site ? `> ${excerptOf(site)}` : (note ?? whyText(warning)),
      ...(warning.story ?? []).map(
        ({ file, line, label }) => `${relativeTo(project.cwd, file)}:${line}: ${label}`,
      ),
      variantsLabel(warning),
      holdersWithPaths(warning, (file) => relativeTo(project.cwd, file)),
      places.length > 0 &&
        `${plural(places.length, 'more line leads', 'more lines lead')} to it: ${firstFew(places, MOST_PLACES)}.`,
      total.count > 1 && `Raised ${longCount(total)}.`,
      ...unlessSaid([...adviceOn(warning), settings.docsOf(warning)]),
    ];
    const below = details.flatMap((text) => (text ? `      ${paint('dim', oneLine(text, 2000))}\n` : []));
    const found = remedies?.get(warning)?.map(remedyText) ?? [];
    return `  ${head.filter(Boolean).join('  ')}\n${[...below, ...found].join('')}`;
  }

  function sectionsOf(listed: readonly Warning[]): string[] {
    const byFile = partition(causesOf(listed), ([{ site }]) =>
      site ? relativeTo(project.cwd, site.file) : '',
    );
    return breakingFirst(byFile, ([, members]) => members.flat()).map(
      ([file, members]) =>
        `\n${paint('underline', plain(file) || 'No location')}\n${members.map(entryOf).join('')}`,
    );
  }

  // Accepted warnings are only counted, unless their remedies were asked for. Then the new ones come last.
  const isNew = (warning: Warning) => comparison?.added.has(warning) ?? true;
  const lists = [remedies ? warnings.filter((warning) => !isNew(warning)) : [], warnings.filter(isNew)];
  const counted = lists.flatMap(sectionsOf);
  const later = sectionsOf(report.forNote.filter((warning) => raisedOnlyOn(warning) !== undefined));
  const sections = later.length > 0 ? [...titled(ONLY_LATER, later), ...titled(COUNTED, counted)] : counted;
  const reasons = reasonLines(report).map((line) => `${paint('dim', line)}\n`);
  const hint =
    !remedies && !fix && lists.flat().some(isInsidePackage) ? `${paint('dim', REMEDIES_HINT)}\n` : '';
  const gap = sections.length > 0 ? '\n' : '';
  return [...reasons, ...sections, gap, hint, summaryOf(report, isColoured)].join('');
}

function titled(title: string, sections: readonly string[]): string[] {
  return sections.length > 0 ? [`\n${title}\n`, ...sections] : [];
}
