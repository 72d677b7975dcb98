import { describeRule } from '../guidance/advice';
import { headline, plain } from '../model/labels';
import { removedIn } from '../model/removal';
import { sarifLog } from '../model/sarif';
import type { Package, Warning } from '../model/warning';
import { commandOf } from '../remedy/change/shell';
import type { Remedy } from '../remedy/types';
import { adviceOn, type Findings } from './findings';
import type { Format } from './options';
import { relativeTo } from '../project/paths';
import { excerptOf, summaryOf, textReport } from './textReport';

const JSON_VERSION = 1;
const ANNOTATIONS = { error: 'error', warning: 'warning', information: 'notice', hint: 'notice' };

export const FORMATTERS: Record<Format, (findings: Findings, isColoured: boolean) => string> = {
  text: textReport,
  json: jsonReport,
  sarif: sarifReport,
  github: annotations,
};

const asJson = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;
const nameAndVersion = ({ name, version }: Package) => ({ name, version: version ?? null });

/** docs/command.md describes each field. */
function jsonReport({
  warnings,
  project,
  settings,
  comparison,
  remedies,
  notes,
  failures,
  wasWatched,
}: Findings): string {
  const remedyEntryOf = ({ kind, package: name, version, change, evidence, isMajor, obstacle }: Remedy) => ({
    kind,
    package: name,
    version: version ?? null,
    command: (change && commandOf(change, project.cwd)) ?? null,
    evidence: obstacle ? `${obstacle} ${evidence}` : evidence,
    major: isMajor ?? false,
    obstacle: obstacle ?? null,
    patch: change?.patch ?? null,
  });
  const entryOf = (warning: Warning) => {
    const { type, code, message, detail, variants, count, atLeast, whose, chain, raiser, site, rule } =
      warning;
    return {
      type,
      code: code ?? null,
      message,
      detail: detail ?? null,
      variants: variants ?? [message],
      count,
      atLeast: atLeast ?? false,
      severity: settings.severityOf(warning),
      removedIn: removedIn(warning) ?? null,
      whose,
      chain: chain.map(nameAndVersion),
      raisedBy: raiser ? nameAndVersion(raiser) : null,
      site: site ? { file: relativeTo(project.cwd, site.file), line: site.line, column: site.column } : null,
      excerpt: site ? excerptOf(site) : null,
      rule,
      blameRule: warning.blameRule,
      advice: adviceOn(warning),
      docs: settings.docsOf(warning) ?? null,
      new: comparison?.added.has(warning) ?? null,
      remedies: remedies && (remedies.get(warning) ?? []).map(remedyEntryOf),
    };
  };
  return asJson({
    version: JSON_VERSION,
    warnings: warnings.map(entryOf),
    watched: wasWatched,
    gone: comparison?.gone ?? [],
    notes,
    failures,
  });
}

/** GitHub ignores suppressions, so muted warnings are left out. */
function sarifReport({ view, warnings, project, settings, version, notes, failures }: Findings): string {
  const options = {
    ...settings,
    version,
    roots: [project.root],
    describeRule,
    notes: [...notes, ...failures],
  };
  return asJson(sarifLog({ ...view, warnings, muted: [] }, options));
}

/** GitHub's workflow commands. Escaping keeps a message from ending its own command, or starting another. */
function annotations(findings: Findings): string {
  const { warnings, project, settings, comparison } = findings;
  const escaped = (text: string, characters: RegExp) => plain(text).replace(characters, encodeURIComponent);
  const lineOf = (warning: Warning) => {
    const { site, code, type } = warning;
    const file = site && relativeTo(process.env.GITHUB_WORKSPACE ?? project.root, site.file);
    const properties = Object.entries({
      file,
      line: site?.line,
      col: site?.column,
      endColumn: site?.endColumn,
      title: code ?? type,
    })
      .flatMap(([key, value]) => (value === undefined ? [] : `${key}=${escaped(String(value), /[%\n:,]/g)}`))
      .join(',');
    const level = comparison?.added.has(warning) ? 'error' : ANNOTATIONS[settings.severityOf(warning)];
    const text = [headline(warning), ...adviceOn(warning), settings.docsOf(warning)]
      .filter(Boolean)
      .join('\n');
    return `::${level} ${properties}::${escaped(text, /[%\n]/g)}\n`;
  };
  // The command's last line may not have ended, and a workflow command has to start one.
  return `\n${warnings.map(lineOf).join('')}${summaryOf(findings, false)}`;
}
